import { useRef } from "react";
import type { Value } from "../../core/scene/expression";
import type { Control, NumberControl as NumberDescription } from "../../core/scene/options";
import { counted } from "../../core/scene/wording";
import { useScene } from "../../store/editing/scene";
import { notifyIfRefused } from "../../store/session";
import { Explained } from "./Help";
import {
  Button,
  Check,
  type Commit,
  Labelled,
  logarithmicStops,
  NumberControl,
  Select,
  TextInput,
  Toggle,
  textOf,
  valueFrom,
  wholeStops,
} from "./inputs";
import { PairControl } from "./MeshControls";
import { PointControl } from "./WaveFields";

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

function ParameterOption({ control: { label, help }, value, commit }: Props<Control>) {
  const names = Object.keys(useScene(({ scene }) => scene.parameters));
  const choices = Object.fromEntries([
    ["", "Automatic"],
    ...[...names, value || []].flat().map((name) => [name, name]),
  ]);
  return (
    <Labelled label={label} help={help}>
      <Select
        label={label}
        value={value as string}
        choices={choices}
        commit={(name) => notifyIfRefused(commit(name))}
      />
    </Labelled>
  );
}

/** The control for one option of a problem or method, from its description in the registry. */
export function OptionControl({ control, value, commit }: Props<Control>) {
  const { label, help } = control;
  switch (control.kind) {
    case "integer":
    case "linear":
    case "logarithmic":
      return <NumberOption control={control} value={value} commit={commit} />;
    case "choice":
      return (
        <Labelled label={label} help={help}>
          <Select
            label={label}
            value={value as string}
            choices={control.choices}
            commit={(choice) => notifyIfRefused(commit(choice))}
          />
        </Labelled>
      );
    case "switch":
      return (
        <Explained help={help}>
          <Check label={label} checked={value as boolean} set={(on) => notifyIfRefused(commit(on))} />
        </Explained>
      );
    case "formulas": {
      const pair = value as unknown[];
      return (
        <PairControl
          label={label}
          help={help}
          path={[]}
          values={pair}
          commit={([d], typed) => commit(pair.with(d as number, typed))}
        />
      );
    }
    case "numbers":
      return (
        <Labelled label={label} help={help}>
          <TextInput
            label={label}
            value={(value as unknown[]).map(textOf).join(", ")}
            commit={(text) =>
              commit(
                String(text)
                  .split(/[\s,;]+/)
                  .filter(Boolean)
                  .map(valueFrom),
              )
            }
          />
        </Labelled>
      );
    case "point":
      return <PointControl control={control} value={value as Value[] | undefined} commit={commit} />;
    case "parameter":
      return <ParameterOption control={control} value={value} commit={commit} />;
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
        <Labelled label={label} help={help}>
          <TextInput
            label={label}
            value={value ?? ""}
            commit={(typed) => commit(control.optional && typed === "" ? undefined : typed)}
          />
        </Labelled>
      );
  }
}
