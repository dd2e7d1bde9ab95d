import { type ReactNode, useId, useState } from "react";
import { pathText, type RefusalData } from "../../core/scene/refusal";
import { beginGesture, endGesture, useScene } from "../../store/scene";
import { notifyIfRefused } from "../../store/session";

/** Makes a change, or says why not. */
export type Commit<T> = (value: T) => RefusalData | undefined;

/** A number where the text is one, and otherwise the text, as an expression. */
export const valueFrom = (text: string): number | string =>
  text.trim() && Number.isFinite(Number(text)) ? Number(text) : text.trim();

/** Plain enough to type again: 1e4 rather than 10000. */
export function textOf(given: unknown): string {
  // A last digit of rounding, as in 3.0000000000000004e-9, would push the exponent out of sight.
  const value = typeof given === "number" ? Number(given.toPrecision(15)) : given;
  const extreme = typeof value === "number" && value !== 0 && (Math.abs(value) >= 1e4 || Math.abs(value) < 1e-3);
  const power = extreme ? value.toExponential().replace("+", "") : "";
  return power && power.length <= String(value).length ? power : String(value);
}

interface TextProps {
  label: string;
  value: unknown;
  commit: Commit<number | string>;
  className?: string;
}

/** Commits on Enter or on leaving. What is refused stays as typed, with the reason below it. */
export function TextInput({ label, value, commit, className }: TextProps) {
  const id = useId();
  const shown = textOf(value);
  const [typed, setTyped] = useState<{ text: string; over: string; scene: unknown; refusal?: RefusalData }>();
  const scene = useScene((state) => state.scene);
  const draft = typed?.over === shown && typed.scene === scene ? typed : undefined;
  const submit = () => {
    const refusal = draft && draft.text !== shown ? commit(valueFrom(draft.text)) : undefined;
    setTyped(draft && refusal && { ...draft, refusal });
  };
  const refusal = draft?.refusal;
  return (
    <>
      <input
        className={className}
        // A narrow field grows, since a number that has lost its exponent is another number.
        style={className === "short" ? { minWidth: `calc(${Math.min(shown.length, 10)}ch + 0.8em)` } : undefined}
        aria-label={label}
        aria-invalid={refusal !== undefined}
        aria-describedby={refusal && id}
        value={draft?.text ?? shown}
        spellCheck={false}
        autoCapitalize="off"
        autoComplete="off"
        onChange={(event) => setTyped({ text: event.target.value, over: shown, scene, refusal })}
        onBlur={submit}
        onKeyDown={({ key }) => (key === "Enter" ? submit() : key === "Escape" && setTyped(undefined))}
      />
      {refusal && (
        <p id={id} className="fault" role="alert">
          {refusal.message.replace(`${pathText(refusal.path)}:`, `${label}:`)}
        </p>
      )}
    </>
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
    <input
      type="range"
      aria-label={`${label} slider`}
      aria-valuetext={textOf(value)}
      min={0}
      max={stops.length - 1}
      value={nearest}
      onPointerDown={() => {
        beginGesture();
        const released = new AbortController();
        released.signal.onabort = endGesture;
        for (const type of ["pointerup", "pointercancel"])
          addEventListener(type, () => released.abort(), { signal: released.signal });
      }}
      onChange={(event) => notifyIfRefused(commit(stops[event.target.valueAsNumber]))}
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

export function Toggle({
  pressed,
  set,
  title,
  children,
}: {
  pressed: boolean;
  set(pressed: boolean): unknown;
  title?: string;
  children: ReactNode;
}) {
  return (
    <button type="button" aria-pressed={pressed} title={title} onClick={() => set(!pressed)}>
      {children}
    </button>
  );
}

/** A row of buttons of which one is pressed. */
export function Segments<T extends string>({ label, value, choices, commit }: SelectProps<T>) {
  return (
    <fieldset className="segments" aria-label={label}>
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

export function Button({
  run,
  className,
  children,
  ...rest
}: {
  run(): unknown;
  className?: string;
  children: ReactNode;
  disabled?: boolean;
  title?: string;
  "aria-label"?: string;
}) {
  return (
    <button type="button" className={className} onClick={() => run()} {...rest}>
      {children}
    </button>
  );
}

/** A labelled control with its one line of explanation. */
export function Labelled({ label, help, children }: { label: string; help?: string; children: ReactNode }) {
  return (
    <div className="control">
      <div className="line">
        <span className="name">{label}</span>
        {children}
      </div>
      {help && <p className="help">{help}</p>}
    </div>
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

export function Fault({ text }: { text: string }) {
  return (
    <p className="fault" role="alert">
      {text}
    </p>
  );
}
