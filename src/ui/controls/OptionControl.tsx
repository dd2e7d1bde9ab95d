import { useRef } from "react";
import type { Control, NumberControl as NumberDescription } from "../../core/scene/options";
import { counted } from "../../core/scene/wording";
import { notifyIfRefused } from "../../store/session";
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
  wholeStops,
} from "./inputs";
import { PairControl } from "./MeshControls";

interface Props<Described> {
  control: Described;
  value: unknown;
  commit: Commit<unknown>;
}

function NumberOption({ control: { kind, label, help, range, words = {} }, value, commit }: Props<NumberDescription>) {
  const stops =
    kind === "integer"
      ? wholeStops(...range)
      : kind === "linear"
        ? wholeStops(4 * range[0], 4 * range[1]).map((k) => k / 4)
        : logarithmicStops(...range);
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
        <div className="control">
          <Check label={label} checked={value as boolean} set={(on) => notifyIfRefused(commit(on))} />
          {help && <p className="help">{help}</p>}
        </div>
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
          <TextInput label={label} value={value} commit={commit} />
        </Labelled>
      );
  }
}
