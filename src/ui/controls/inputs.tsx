import {
  type ComponentProps,
  createContext,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
  useContext,
  useEffect,
  useId,
  useRef,
  useState,
} from "react";
import { create } from "zustand";
import { valueAt } from "../../core/scene/paths";
import { type Path, pathText, type RefusalData } from "../../core/scene/refusal";
import type { Scene } from "../../core/study/catalogue/registry";
import { currentScene, setValue, useScene } from "../../store/editing/scene";
import { notifyIfRefused, useSession } from "../../store/session";
import { withNumbersTypeset } from "../../store/wording/powers";
import { followPress } from "../press";

// Explanations. A dialog has room for them, but a side bar shows each one only when it is asked for.

export const HelpOnRequest = createContext(false);

/** Returns the properties of the button that asks for some help, if it needs asking for, and the help where it shows. */
function useHelp(help: ReactNode) {
  const onRequest = useContext(HelpOnRequest) && Boolean(help);
  const [asked, setAsked] = useState(false);
  const button = {
    "aria-expanded": asked,
    title: typeof help === "string" && !asked ? help : undefined,
    onClick: () => setAsked(!asked),
  };
  return [onRequest && button, help && (asked || !onRequest) && <p className="help">{help}</p>] as const;
}

/** A control under its name. A click on the name shows its line of explanation. */
export function Labelled({ label, help, children }: { label: string; help?: string; children: ReactNode }) {
  const [asking, shown] = useHelp(help);
  return (
    <div className="control">
      <div className="line">
        {asking ? (
          <button type="button" className="name" {...asking}>
            {label}
          </button>
        ) : (
          <span className="name">{label}</span>
        )}
        {children}
      </div>
      {shown}
    </div>
  );
}

/** A question mark that follows a control with no name to click, such as a switch or a row of buttons. */
export function Explained({ help, children }: { help: ReactNode; children: ReactNode }) {
  const [asking, shown] = useHelp(help);
  return (
    <div className="control">
      <div className="row">
        {children}
        {asking && (
          <button type="button" className="query" aria-label="Explain" {...asking}>
            ?
          </button>
        )}
      </div>
      {shown}
    </div>
  );
}

/** Makes a change, or says why not. */
export type Commit<T> = (value: T) => RefusalData | undefined;

/** A number where the text is one, and otherwise the text, as an expression. */
export const valueFrom = (text: string): number | string =>
  text.trim() && Number.isFinite(Number(text)) ? Number(text) : text.trim();

/** A value as text that can be typed again: 1e4 rather than 10000. */
export function textOf(given: unknown): string {
  // A last digit of rounding, as in 3.0000000000000004e-9, would push the exponent out of sight.
  const value = typeof given === "number" ? Number(given.toPrecision(15)) : given;
  const extreme = typeof value === "number" && value !== 0 && (Math.abs(value) >= 1e4 || Math.abs(value) < 1e-3);
  const power = extreme ? value.toExponential().replace("+", "") : "";
  return power && power.length <= String(value).length ? power : String(value);
}

/** A comma may group thousands or start the decimals, and a wrong guess would be wrong by a factor of a thousand. */
function commaRefusal(text: string): RefusalData | undefined {
  if (!/^[-+]?[\d.]*(,[\d.]+)+(e[-+]?\d+)?$/i.test(text.trim())) return undefined;
  const message = `"${text.trim()}" has a comma. Write decimals with a point, and thousands with nothing between them.`;
  return { message, path: [] };
}

/** How many fields in dialogs hold text that was refused. */
const useRefusedFields = create(() => ({ count: 0 }));

/** Whether a dialog's button should wait, because a field there does not show the value that would be used. */
export const useFormBlocked = (): boolean => useRefusedFields(({ count }) => count > 0);

const dialogAround = (field: Element | null) => field?.closest<HTMLElement>("[role=dialog]");

// A dialog hears Escape before its fields do, and leaves alone what has been handled.
globalThis.addEventListener?.(
  "keydown",
  (event) => event.key === "Escape" && (event.target as Element).matches?.("[data-commits]") && event.preventDefault(),
  { capture: true },
);

interface TextProps {
  label: string;
  value: unknown;
  commit: Commit<number | string>;
  className?: string;
}

/** Commits on Enter or on leaving. What is refused stays as typed, with the reason below it. */
export function TextInput({ label, value, commit, className }: TextProps) {
  const id = useId();
  const field = useRef<HTMLInputElement>(null);
  const shown = textOf(value);
  const [typed, setTyped] = useState<{ text: string; over: string; scene: unknown; refusal?: RefusalData }>();
  const standing = useScene(({ scene }) => scene === typed?.scene);
  const draft = standing && typed?.over === shown ? typed : undefined;
  const submit = () => {
    const refusal = draft && draft.text !== shown ? commit(valueFrom(draft.text)) : undefined;
    // Commas are allowed in a field that holds a list.
    const comma = draft && !shown.includes(",") ? commaRefusal(draft.text) : undefined;
    setTyped(draft && refusal && { ...draft, refusal: comma ?? refusal });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const command = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : undefined;
    if (event.key === "Enter" || command === "s") submit();
    if (event.key === "Escape") {
      setTyped(undefined);
      // The next Escape is then the dialog's.
      if (!draft) dialogAround(field.current)?.focus();
    }
    // The browser's own undo would bring back old text without committing it. With nothing typed, the app's takes over.
    if (command === "z" && !event.shiftKey && draft) {
      event.preventDefault();
      setTyped(undefined);
    }
  };
  const refusal = draft?.refusal;
  const refused = refusal !== undefined;
  useEffect(() => {
    if (!refused || !dialogAround(field.current)) return undefined;
    useRefusedFields.setState(({ count }) => ({ count: count + 1 }));
    return () => useRefusedFields.setState(({ count }) => ({ count: count - 1 }));
  }, [refused]);
  return (
    <>
      <input
        ref={field}
        data-commits
        className={className}
        // A narrow field grows, since a number that has lost its exponent is another number.
        style={className === "short" ? { minWidth: `calc(${Math.min(shown.length, 10)}ch + 0.8em)` } : undefined}
        aria-label={label}
        aria-invalid={refused}
        aria-describedby={refusal && id}
        value={draft?.text ?? shown}
        spellCheck={false}
        autoCapitalize="off"
        autoComplete="off"
        onChange={({ target, nativeEvent }) => {
          // The browser's menu, or its undo from elsewhere on the page, can reach this field too.
          if ((nativeEvent as InputEvent).inputType?.startsWith("history")) setTyped(undefined);
          else setTyped({ text: target.value, over: shown, scene: currentScene(), refusal });
        }}
        onBlur={submit}
        onKeyDown={onKeyDown}
      />
      {refusal && (
        <Fault
          id={id}
          text={withNumbersTypeset(
            refusal.path.length ? refusal.message.replace(`${pathText(refusal.path)}:`, `${label}:`) : refusal.message,
          )}
        />
      )}
    </>
  );
}

interface RangeProps {
  label: string;
  valueText: string;
  /** The number of positions, and the present one. */
  count: number;
  index: number;
  set(index: number): unknown;
}

/**
 * A slider that a scroll never moves. Browsers move a slider as soon as it is touched, so a finger's first value waits.
 */
export function Range({ label, valueText, count, index, set }: RangeProps) {
  const latest = useRef(set);
  latest.current = set;
  const held = useRef<{ waiting?: number }>(undefined);
  const press = ({ nativeEvent, currentTarget }: PointerEvent<HTMLElement>) => {
    if (nativeEvent.button !== 0) return;
    held.current = nativeEvent.pointerType === "mouse" ? undefined : {};
    const letGo = () => {
      const waiting = held.current?.waiting;
      held.current = undefined;
      if (waiting !== undefined) latest.current(waiting);
    };
    // A slider goes on reporting after a cancelled press, so it is not heard until it is pressed again.
    const cancel = () => {
      held.current = {};
    };
    const release = () => {
      letGo();
      // A clicker sends arrow keys, which would move a slider that kept the focus.
      if (useSession.getState().presentation === "projector") currentTarget.blur();
    };
    followPress(nativeEvent, currentTarget, { drag: letGo, release, cancel });
  };
  return (
    <input
      type="range"
      aria-label={label}
      aria-valuetext={valueText}
      min={0}
      max={count - 1}
      value={index}
      onPointerDown={press}
      onKeyDown={({ key }) => {
        if (key !== "Escape") held.current = undefined;
      }}
      onBlur={() => {
        held.current = undefined;
      }}
      onChange={({ target }) => {
        if (held.current) held.current.waiting = target.valueAsNumber;
        else set(target.valueAsNumber);
      }}
    />
  );
}

interface SliderProps {
  label: string;
  /** The values that the slider steps through. */
  stops: number[];
  value: number;
  commit: Commit<number>;
}

export function Slider({ label, stops, value, commit }: SliderProps) {
  const nearest = stops.reduce(
    (best, stop, k) => (Math.abs(stop - value) < Math.abs(stops[best] - value) ? k : best),
    0,
  );
  return (
    <Range
      label={`${label} slider`}
      valueText={textOf(value)}
      count={stops.length}
      index={nearest}
      set={(index) => notifyIfRefused(commit(stops[index]))}
    />
  );
}

export const wholeStops = (least: number, most: number): number[] =>
  Array.from({ length: most - least + 1 }, (_, k) => least + k);

export function logarithmicStops(least: number, most: number, digits = [1, 2, 5]): number[] {
  const exponents = wholeStops(Math.floor(Math.log10(least)), Math.ceil(Math.log10(most)));
  return exponents
    .flatMap((exponent) => digits.map((digit) => Number(`${digit}e${exponent}`)))
    .filter((stop) => stop >= least && stop <= most);
}

interface SelectProps<T extends string> {
  label: string;
  className?: string;
  value: T;
  choices: Partial<Record<NoInfer<T>, string>>;
  commit(value: NoInfer<T>): unknown;
}

export function Select<T extends string>({ label, value, choices, commit }: SelectProps<T>) {
  return (
    <select aria-label={label} value={value} onChange={(event) => commit(event.target.value as T)}>
      {Object.entries<string | undefined>(choices).map(([choice, text]) => (
        <option key={choice} value={choice}>
          {text}
        </option>
      ))}
    </select>
  );
}

type ButtonProps = ComponentProps<"button">;

export const Button = ({ run, ...rest }: { run(): unknown } & ButtonProps) => (
  <button type="button" onClick={() => run()} {...rest} />
);

export const Toggle = ({
  pressed,
  set,
  ...rest
}: { pressed: boolean; set(pressed: boolean): unknown } & ButtonProps) => (
  <Button aria-pressed={pressed} run={() => set(!pressed)} {...rest} />
);

/** A cross that closes or removes what `label` names. */
export const Cross = ({ label, className = "", ...rest }: { label: string; run(): unknown } & ButtonProps) => (
  <Button className={`quiet ${className}`} aria-label={label} {...rest}>
    ×
  </Button>
);

/** A row of buttons of which one is pressed. */
export function Segments<T extends string>({ label, value, choices, commit, className = "" }: SelectProps<T>) {
  return (
    <fieldset className={`segments ${className}`} aria-label={label}>
      {Object.entries<string | undefined>(choices).map(([choice, text]) => (
        <Toggle key={choice} pressed={choice === value} set={() => commit(choice as T)}>
          {text}
        </Toggle>
      ))}
    </fieldset>
  );
}

export function Check({ label, checked, set }: { label: string; checked: boolean; set(checked: boolean): void }) {
  return (
    <label className="check">
      <input type="checkbox" checked={checked} onChange={(event) => set(event.target.checked)} />
      {label}
    </label>
  );
}

interface NumberProps extends Omit<SliderProps, "value" | "commit"> {
  help?: string;
  value: number | string;
  commit: Commit<number | string>;
  children?: ReactNode;
}

/** A slider for the usual values, and a field for any other. */
export function NumberControl({ label, help, stops, value, commit, children }: NumberProps) {
  return (
    <Labelled label={label} help={help}>
      <Slider
        label={label}
        stops={stops}
        value={typeof value === "number" ? value : stops[Math.floor(stops.length / 3)]}
        commit={commit}
      />
      <TextInput className="short" label={label} value={value} commit={commit} />
      {children}
    </Labelled>
  );
}

/** An input under its label. `name` is what a screen reader calls the input, if not that. */
const labelled =
  <Props extends { label: string }>(Input: (props: Props) => ReactNode) =>
  (props: Props & { name?: string; help?: string }) => (
    <Labelled label={props.label} help={props.help}>
      <Input {...props} label={props.name ?? props.label} />
    </Labelled>
  );

export const TextControl = labelled(TextInput);
export const SelectControl = labelled(Select);
export const SegmentsControl = labelled(Segments);

interface PairProps<Pair> {
  label: string;
  help?: string;
  value: Pair;
  /** `d` is the entry that was typed. It has not been validated. */
  commit(pair: Pair, d: number): RefusalData | undefined;
}

export function PairControl<Pair extends unknown[]>({ label, help, value, commit }: PairProps<Pair>) {
  return (
    <Labelled label={label} help={help}>
      {[...value.keys()].map((d) => (
        <TextInput
          key={d}
          label={`${label} ${d + 1}`}
          value={value[d]}
          commit={(typed) => commit(value.with(d, typed) as Pair, d)}
        />
      ))}
    </Labelled>
  );
}

/** The value at a path of the scene, and the commit that sets it. */
export const bound = <T,>(scene: Scene, ...path: Path) => ({
  value: valueAt(scene, path) as T,
  commit: (value: unknown) => setValue(path, value),
});

/** A binding like `bound`, whose value is left out while its field is empty. */
export const optional = (scene: Scene, ...path: Path) => ({
  value: valueAt(scene, path) ?? "",
  commit: (value: unknown) => setValue(path, value === "" ? undefined : value),
});

export const Fault = ({ text, id }: { text?: string; id?: string }) =>
  text ? (
    <p id={id} className="fault" role="alert">
      {text}
    </p>
  ) : null;
