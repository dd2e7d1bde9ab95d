// The choice between Cholesky and multigrid, which the forecast and the solve share.

import { mediumMoves } from "../physics/medium/changing";
import type { Forms } from "../physics/operator";
import { type ProblemScene, timeOf } from "../physics/posed";
import { productOf } from "../scene/axes";
import { fineFactorCost, memoryLimit } from "./cost";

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
