import { useRef } from "react";
import type { Control, NumberControl as NumberDescription } from "../../core/scene/options";
import { counted } from "../../core/scene/wording";
import { notifyIfRefused } from "../../store/session";
import {
  Button,
  type Commit,
  Labelled,
  logarithmicStops,
  NumberControl,
  Select,
  TextInput,
  Toggle,
  wholeStops,
} from "./inputs";

interface Props<Described> {
  control: Described;
  value: unknown;
  commit: Commit<unknown>;
}

function NumberOption({ control: { kind, label, help, range, words = {} }, value, commit }: Props<NumberDescription>) {
  const stops = kind === "integer" ? wholeStops(...range) : logarithmicStops(...range);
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
