// Forecasts of the memory and the work that the fine schemes of transport take.
import { type Cost, cellsOf, factorCost, modelCost, nodesPerCell, type Sizes, times, total } from "../cost";

/** The unknowns of a coarse cell at one level, and the levels of a slab. */
export function slabSizes(sizes: Sizes, broken: boolean) {
  const steps = (sizes.levels ?? 2) - 1;
  const nodes = broken ? 4 * sizes.refine ** 2 : nodesPerCell(sizes);
  return { nodes, levels: broken ? 2 * steps : steps + 1, slabs: (sizes.transport?.steps ?? 1) / steps };
}

/** The loads and the time levels of a run, and a mesh whose cells have nodes of their own. */
export function marchCost(sizes: Sizes, broken: boolean): Cost {
  const { nodes, levels, slabs } = slabSizes(sizes, broken);
  const values = cellsOf(sizes) * nodes * levels;
  return total({ bytes: 60 * values, work: 600 * slabs * values }, times(broken ? 6 : 0, modelCost(sizes)));
}

/** An LU factor with two unknowns per node for each pair of levels. */
export function fineSlabsCost(sizes: Sizes, broken: boolean): Cost {
  const { levels, slabs } = slabSizes(sizes, broken);
  const [nx, ny] = sizes.coarse.map((count) => count * (sizes.refine + 1));
  const one = times(2, factorCost([nx, ny], broken ? 4 : 2));
  const { bytes, work } = times(broken ? 1 : Math.ceil(levels / 2), one);
  const sweeps = 3 * slabs * (levels / 2) * one.bytes;
  return total({ bytes: bytes + one.bytes, work: 4 * work + sweeps }, marchCost(sizes, broken));
}

/** The cost of `solves` solves on a × b fine squares. A square has three edges, of which a separator takes one. An LU factor is two triangles. */
export function hybridCost(a: number, b: number, solves: number): Cost {
  const factor = times(3, factorCost([a, b]));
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

/** The cost of the explicit steps of a run on the fine mesh. */
export function upwindCost(sizes: Sizes, limiter: string): Cost {
  const cells = cellsOf(sizes) * sizes.refine ** 2;
  return { bytes: 300 * cells, work: (sizes.transport?.explicitSteps ?? 0) * cells * (limiter === "none" ? 60 : 400) };
}
