// The choice between Cholesky and multigrid, which the forecast and the solve share.

import { mediumMoves } from "../physics/medium/changing";
import type { Forms } from "../physics/operator";
import { type ProblemScene, timeOf } from "../physics/posed";
import { productOf } from "../scene/axes";
import { type Cost, fineFactorCost, memoryLimit, times, total } from "./cost";

/** Whether smooth errors are locally constant, as multigrid's aggregates assume. Continuous elements are assumed. */
export const isDiffusive = ({ unknown, symmetry }: Forms): boolean => unknown === "scalar" && symmetry === "definite";

/** The time steps that share a matrix. */
export const loadsPerMatrix = (scene: ProblemScene): number =>
  mediumMoves(scene) ? 1 : (timeOf(scene.problem)?.steps ?? 1);

/** A system on a whole fine mesh, by a grid that would cost about as much. */
export interface FineSizes {
  counts: number[];
  /** The unknowns at each point. */
  width: number;
  /** How many loads one matrix serves, as it does over time steps. */
  loads: number;
  /** Whether multigrid can solve it. */
  diffusive: boolean;
}

/** The steps that multigrid takes in a rough medium. A smooth one takes half as many. */
export const USUAL_STEPS = 25;

/** What each solver of a fine system would cost, and the choice: the one with less work, unless only the other fits. */
export function fineSolverCosts({ counts, width, loads, diffusive }: FineSizes) {
  const unknowns = width * productOf(counts);
  const corners = 2 ** counts.length;
  const cholesky = fineFactorCost(counts, width, loads);
  const multigrid = {
    bytes: 90 * corners * unknowns,
    work: (1000 + 140 * USUAL_STEPS * loads) * corners * unknowns,
  };
  // The rest of a scene takes about a third of the memory.
  const factorFits = cholesky.bytes < (2 / 3) * memoryLimit();
  const iterates = diffusive && (multigrid.work < cholesky.work || !factorFits);
  return { cholesky, multigrid, factorFits, iterates };
}

/** Up to this many unknowns a slab is factored whole, and the factor is cached for other loads. */
export const MOST_FACTORED = 30_000;

/** The LU factor of a whole slab, which is two triangles where Cholesky's is one. */
export const wholeSlabCost = (counts: number[], levels: number): Cost => times(2, fineFactorCost(counts, levels, 1));

/** The fine solve of all slabs. A large one has a factor for each level, and GMRES keeps some thirty vectors. */
export function fineSlabsCost(counts: number[], levels: number, slabs: number): Cost {
  const unknowns = levels * productOf(counts.map((count) => count + 1));
  if (unknowns <= MOST_FACTORED) return wholeSlabCost(counts, levels);
  const factors = times(levels, fineFactorCost(counts, 1, 1));
  return total(factors, { bytes: 8 * 50 * unknowns, work: slabs * 25 * (factors.bytes + 600 * unknowns) });
}
