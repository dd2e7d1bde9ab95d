import { useState } from "react";
import { withValue } from "../../core/scene/paths";
import type { Scene } from "../../core/study/scene/load";
import { trainingFor } from "../../store/editing/returning";
import { edit } from "../../store/editing/scene";
import { notify } from "../../store/session";
import { inPlainWords } from "../../store/wording/complaints";
import { bound, Cross, logarithmicStops, NumberControl, TextControl, valueFrom, wholeStops } from "./inputs";

const FINE_DIGITS = [1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9];

/** Steps around a value: over decades if it looks like a contrast, and finely otherwise. */
function stopsAround(value: number): number[] {
  if (value >= 100) return logarithmicStops(1, Math.max(1e8, value), [1, 3]);
  if (value > 0) return logarithmicStops(value / 5, value * 5, FINE_DIGITS);
  return wholeStops(-20, 20).map((k) => Number(((k * (-value || 0.5)) / 10).toPrecision(3)));
}

/** Round steps from the least of some values to the greatest, and the values themselves. */
function stopsThrough(values: number[]): number[] {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const step = logarithmicStops((most - least) / 125, (most - least) / 40)[0];
  const even = () =>
    wholeStops(0, Math.floor((most - least) / step)).map((k) =>
      Number(((Math.ceil(least / step) + k) * step).toPrecision(12)),
    );
  const between = least > 0 && most >= 100 * least ? logarithmicStops(least, most, FINE_DIGITS) : even();
  return [...new Set([...values, ...between.filter((stop) => stop < most)])].sort((a, b) => a - b);
}

export function ParameterControl({ scene, name }: { scene: Scene; name: string }) {
  const value = scene.parameters[name];
  // The stops stay put while the slider moves, and follow a typed value that leaves them.
  const [stops, setStops] = useState(() => stopsAround(value));
  const around = stopsAround(value);
  if ((value < stops[0] || value > stops[stops.length - 1]) && String(around) !== String(stops)) setStops(around);
  const training = trainingFor(scene, name);
  const remove = () => {
    const refusal = edit((before) => ({
      ...before,
      parameters: Object.fromEntries(Object.entries(before.parameters).filter(([other]) => other !== name)),
    }));
    if (refusal) notify(`${name} is still in use. ${inPlainWords(refusal, scene)}`);
  };
  return (
    <NumberControl
      label={name}
      help={training && "It spans the training values. Moving it redoes only the online stage."}
      stops={training ? stopsThrough(training) : stops}
      {...bound(scene, "parameters", name)}
    >
      <Cross className="remove" label={`Remove ${name}`} run={remove} />
    </NumberControl>
  );
}

export function NewParameter() {
  const commit = (text: number | string) => {
    const [name, value = "1"] = String(text).split("=");
    return edit((scene) => withValue(scene, ["parameters", name.trim()], valueFrom(value)));
  };
  return (
    <TextControl
      label="New parameter"
      help="As eps = 0.05. It can stand in any expression or size."
      value=""
      commit={commit}
    />
  );
}
