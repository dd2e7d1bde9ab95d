// What a sweep can plot, with names fit for an axis.
import type { Quantity } from "../../core/physics/quantities";
import { PLOTTABLE, plottableFor } from "../../core/study/catalogue/quantities";
import type { Scene } from "../../core/study/scene/load";
import type { Summary } from "../../core/study/summary";
import { quantityText } from "../figures";

const axesOf = (quantities: Map<string, Quantity>): Record<string, string> =>
  Object.fromEntries(Array.from(quantities, ([path, { axis = path }]) => [path, axis]));

export const RESULTS = axesOf(PLOTTABLE);
export const resultsFor = (scene: Scene) => axesOf(plottableFor(scene));

/** A stored sweep may plot any number of the summary, also one that no entry lists. */
export const quantityAt = (path: string): Quantity =>
  PLOTTABLE.get(path) ?? { path, format: path.startsWith("errors.") ? "error" : undefined };

export const resultText = (column: string, value: number, result?: Pick<Summary, "warnings">): string =>
  quantityText(quantityAt(column), value, result, 4);

/** A result that was chosen for another problem gives way to this one's first. */
export function resultFor(scene: Scene | undefined, column: string): string {
  const own = scene ? plottableFor(scene) : PLOTTABLE;
  return PLOTTABLE.has(column) && !own.has(column) ? [...own.keys()][0] : column;
}
