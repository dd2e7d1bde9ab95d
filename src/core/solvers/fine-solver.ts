// Solves a definite system on a whole fine mesh, by Cholesky or by multigrid, whichever costs less.
import { holdLargeFactor } from "../linalg/cholesky";
import type { ElementMatrix } from "../linalg/elements";
import { asColumn } from "../linalg/matrix";
import { Multigrid } from "../linalg/multigrid/multigrid";
import type { Plan } from "../linalg/plan";
import { productOf } from "../scene/axes";
import { Refusal } from "../scene/refusal";
import { short } from "../scene/wording";
import { type FineSizes, fineSolverCosts, USUAL_STEPS } from "./fine-cost";

/** The unknowns of a fine system. */
export interface FineUnknowns {
  roles: Uint8Array;
  /** Any numbers in the proportion of the mesh's cells along its axes. */
  shape: number[];
  /** Only Cholesky needs a plan, so it is made on demand. */
  plan(): Plan;
}

export interface FineSystem extends FineUnknowns, Omit<FineSizes, "counts"> {
  matrix: ElementMatrix;
}

export interface FineSolver {
  /** The solution that is zero at the held unknowns. It yields now and then. */
  solving(load: Float64Array): Generator<void, Float64Array>;
  /** How many pivots were lost to rounding, and the smallest in use as a share of its diagonal entry. */
  pivots: { dropped: number; smallestPivot: number };
  /** Hands the solver's heap on to other work, after its last use. */
  release(): void;
}

export function costsOf({ roles, shape, matrix, ...sizes }: FineSystem) {
  // The nodes in a grid's holes keep their numbers, but cost nothing.
  const { unknowns } = matrix.pattern;
  const used = new Uint8Array(roles.length);
  let count = 0;
  for (let k = 0; k < unknowns.length; k++) {
    count += 1 - used[unknowns[k]];
    used[unknowns[k]] = 1;
  }
  const scale = (count / sizes.width / productOf(shape)) ** (1 / shape.length);
  return fineSolverCosts({ ...sizes, counts: shape.map((side) => Math.max(1, scale * side)) });
}

function* direct({ plan, matrix }: FineSystem): Generator<void, FineSolver> {
  const planned = plan();
  yield;
  const { solve, release, ...pivots } = yield* holdLargeFactor(planned, matrix);
  return {
    *solving(load) {
      yield;
      return solve(asColumn(load)).data;
    },
    pivots,
    release,
  };
}

const MOST_STEPS = 1000;

/** Multigrid. In a medium that resists it, Cholesky takes over once it would have cost no more, provided that it fits. */
function* iterative(system: FineSystem, costs: ReturnType<typeof costsOf>): Generator<void, FineSolver> {
  const { cholesky, multigrid: usual, factorFits } = costs;
  const worth = USUAL_STEPS * Math.max(2, cholesky.work / usual.work);
  const steps = factorFits ? Math.min(MOST_STEPS, worth) : MOST_STEPS;
  let solver: Multigrid | FineSolver = yield* Multigrid.building(system.matrix, system.roles);
  const pivots = { dropped: 0, smallestPivot: 1 };
  return {
    *solving(load) {
      if (solver instanceof Multigrid) {
        const { x, converged, residual, steps: taken } = yield* solver.solving(load, { steps });
        if (converged) return x;
        if (!factorFits) throw notConverged(taken, residual);
        solver.release();
        solver = yield* direct(system);
        Object.assign(pivots, solver.pivots);
      }
      return yield* solver.solving(load);
    },
    pivots,
    release: () => solver.release(),
  };
}

const notConverged = (steps: number, residual: number) =>
  new Refusal(
    `the iterative fine solve did not converge: after ${steps} steps its residual is ${short(residual, 2)} times the load. The mesh is too large for a direct solve, so use a coarser one, or a medium with less anisotropy or contrast.`,
    ["mesh"],
  );

/** Sets up the solver. It yields now and then. */
export const fineSolverOf = (system: FineSystem, costs = costsOf(system)): Generator<void, FineSolver> =>
  costs.iterates ? iterative(system, costs) : direct(system);
