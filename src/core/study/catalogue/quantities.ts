// The quantities of a scene: those of its equation, then those of its method, then those of every solve.

import { equationFor } from "../../equations/equation";
import { PROBLEMS } from "../../equations/registry";
import { GENERAL, JUMPS, type Quantity, when } from "../../physics/quantities";
import type { Scene } from "../scene/load";
import { methodOf, setupOf } from "./choices";
import { offeredFor } from "./offered";
import { METHODS, type MethodType, methodEntry } from "./registry";

const ofEquation = (type: string) => equationFor({ type }).quantities;

function ofMethod(type: string): Quantity[] {
  const { quantities = [], broken } = methodEntry(type as MethodType);
  return [...quantities, ...(broken ? when(broken, ...JUMPS) : [])];
}

/** A path may be listed more than once. Its later listings then amend the first. */
export function quantitiesOf(scene: Scene): Quantity[] {
  const { problem, method } = scene;
  const setup = setupOf(scene);
  const applying = (all: Quantity[], options: Record<string, unknown>) =>
    all.filter(({ applies }) => applies?.(options, setup) ?? true);
  return [...applying(ofEquation(problem.type), problem), ...applying(ofMethod(method.type), method), ...GENERAL];
}

/** What the status bar shows for a scene, or Compare for several. Each quantity stands where it was last listed. */
export function labelledQuantities(...scenes: Scene[]): Quantity[] {
  const byPath = new Map<string, Quantity>();
  for (const quantity of scenes.flatMap(quantitiesOf)) {
    const earlier = byPath.get(quantity.path);
    byPath.delete(quantity.path);
    byPath.set(quantity.path, { ...earlier, ...quantity });
  }
  return [...byPath.values()].filter(({ label }) => label);
}

const byAxis = (quantities: Quantity[]) =>
  new Map(quantities.flatMap((quantity) => (quantity.axis ? [[quantity.path, quantity]] : [])));

/** Everything that some sweep can plot, by its path. */
export const PLOTTABLE = byAxis([
  ...Object.keys(PROBLEMS).flatMap(ofEquation),
  ...Object.keys(METHODS).flatMap(ofMethod),
  ...GENERAL,
]);

/** What a sweep of a scene can plot, with any of the methods for its problem. */
export function plottableFor(scene: Scene): Map<string, Quantity> {
  const methods = [scene.method, ...offeredFor(scene).map(methodOf)];
  const own = methods.flatMap((method) => quantitiesOf({ ...scene, method }));
  return byAxis([...own.filter((quantity) => !GENERAL.includes(quantity)), ...GENERAL]);
}
