import { useRef } from "react";
import type { Control, NumberControl as NumberDescription } from "../../core/scene/options";
import { counted } from "../../core/scene/wording";
import { sourcePlace } from "../../store/editing/posing";
import { revived } from "../../store/editing/returning";
import { currentScene } from "../../store/editing/scene";
import { notifyIfRefused } from "../../store/session";
import { AccuracyControl } from "./AccuracyControl";
import {
  Button,
  Check,
  type Commit,
  Explained,
  Labelled,
  logarithmicStops,
  NumberControl,
  PairControl,
  SelectControl,
  TextControl,
  Toggle,
  textOf,
  valueFrom,
  wholeStops,
} from "./inputs";

interface Props<Described> {
  control: Described;
  value: unknown;
  commit: Commit<unknown>;
}

function stopsOf({ kind, range, step = 0.25 }: NumberDescription): number[] {
  if (kind !== "linear") return kind === "integer" ? wholeStops(...range) : logarithmicStops(...range);
  return wholeStops(Math.round(range[0] / step), Math.round(range[1] / step)).map((k) =>
    Number((k * step).toPrecision(12)),
  );
}

function NumberOption({ control, value, commit }: Props<NumberDescription>) {
  const { label, help, words = {} } = control;
  const stops = stopsOf(control);
  const lastNumber = useRef(stops[Math.floor(stops.length / 3)]);
  if (typeof value === "number") lastNumber.current = value;
  const toggles = Object.entries(words).map(([word, text]) => (
    <Toggle
      key={word}
      pressed={value === word}
      title={`${label}: ${word}`}
      set={(on) => notifyIfRefused(commit(on ? word : lastNumber.current))}
    >
      {text}
    </Toggle>
  ));
  return (
    <NumberControl label={label} help={help} stops={stops} value={value as number | string} commit={commit}>
      {toggles.length > 0 && <span className="words">{toggles}</span>}
    </NumberControl>
  );
}

function PointOption({ control, value, commit }: Props<Control>) {
  const set = (on: boolean) =>
    notifyIfRefused(commit(on ? revived(["problem", "point"], sourcePlace(currentScene())) : undefined));
  return (
    <div className="control">
      <Check label={control.label} checked={value !== undefined} set={set} />
      {Array.isArray(value) && (
        <PairControl label="Source at" help="Or drag its mark on a picture." value={value} commit={commit} />
      )}
    </div>
  );
}

/** The control for one option of a problem or method, from its description in the registry. */
export function OptionControl({ control, value, commit }: Props<Control>) {
  const { label, help } = control;
  const shared = { label, help, value: value as string, commit };
  const take = (chosen: unknown) => notifyIfRefused(commit(chosen));
  switch (control.kind) {
    case "integer":
    case "linear":
    case "logarithmic":
      return <NumberOption control={control} value={value} commit={commit} />;
    case "accuracy":
      return <AccuracyControl control={control} value={value} />;
    case "choice":
      return <SelectControl {...shared} choices={control.choices} commit={take} />;
    case "switch":
      return (
        <Explained help={help}>
          <Check label={label} checked={value as boolean} set={take} />
        </Explained>
      );
    case "formulas":
      return <PairControl {...shared} value={value as unknown[]} />;
    case "numbers": {
      const listIn = (text: unknown) =>
        String(text)
          .split(/[\s,;]+/)
          .filter(Boolean)
          .map(valueFrom);
      const text = (value as unknown[]).map(textOf).join(", ");
      return <TextControl {...shared} value={text} commit={(typed) => commit(listIn(typed))} />;
    }
    case "point":
      return <PointOption control={control} value={value} commit={commit} />;
    case "parameter": {
      const names = [...Object.keys(currentScene().parameters), value || []].flat().map((name) => [name, name]);
      return <SelectControl {...shared} choices={Object.fromEntries([["", "Automatic"], ...names])} commit={take} />;
    }
    case "overrides": {
      const { length } = value as unknown[];
      return length === 0 ? null : (
        <Labelled label={label} help={help}>
          <Button run={() => commit([])}>Clear {counted(length, "override")}</Button>
        </Labelled>
      );
    }
    default:
      return (
        <TextControl
          {...shared}
          value={value ?? ""}
          commit={(typed) => commit(control.optional && typed === "" ? undefined : typed)}
        />
      );
  }
}
