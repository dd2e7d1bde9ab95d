// Forecasts of the memory and the work that the mixed schemes take.
import { type Cost, cellsOf, factorCost, modelCost, type Sizes, times, total } from "../../cost";

/** The cost of `solves` solves on a × b fine squares. A square has three edges, of which a separator takes one. An LU factor is two triangles. */
export function hybridCost(a: number, b: number, solves: number): Cost {
  const factor = times(3, factorCost(a, b));
  return total(factor, { bytes: 900 * a * b, work: a * b * (40_000 + 3000 * solves) + solves * factor.bytes });
}

/** The cost of the triangles, with their pieces and interfaces. */
export const fluidCost = (sizes: Sizes): Cost => times(8, modelCost(sizes));

export function fineMixedCost(sizes: Sizes): Cost {
  const [a, b] = sizes.coarse.map((count) => count * sizes.refine);
  return total(fluidCost(sizes), hybridCost(a, b, sizes.transport?.steps ?? 1));
}

/** The memory for `count` functions on every coarse cell. */
export const functionBytes = (sizes: Sizes, count: number): number => 64 * cellsOf(sizes) * sizes.refine ** 2 * count;
