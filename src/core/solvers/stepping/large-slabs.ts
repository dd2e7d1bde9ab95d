// Solves a slab of the heat equation with a factor in space for each level, in place of one in space and time.
//
// By levels the matrix is tridiagonal, with τK/6 ∓ M/2 below and above its diagonal. For one eigenvalue λ of τM⁻¹K, the
// pivots of its LU factorisation start at 1/2 + λ/3 and tend to λ/3 + √(1/4 + λ²/12), which is close to (1 + λ)/2 for
// every λ. So block LU with those pivots preconditions GMRES on any mesh, and also where the medium moves.

import { componentsIn, interleaved } from "../../fem/components";
import { holdLargeFactor, type Pause } from "../../linalg/cholesky";
import { apply, combine, type ElementMatrix } from "../../linalg/elements";
import { gmres } from "../../linalg/gmres";
import { addScaled, asColumn } from "../../linalg/matrix";
import type { Plan } from "../../linalg/plan";
import { runPausing } from "../../linalg/workspace";
import { applySlab, type SlabForm } from "./slab";

/** GMRES takes about 25 steps to reach the tolerance. A residual that rounding holds up may stay as high as `ENOUGH`. */
const [TOLERANCE, ENOUGH, MOST_STEPS] = [1e-13, 1e-9, 80];

/** A slab's form, the mass matrix and each step's stiffness in it, and the plan for a matrix in space. */
interface LargeSlab {
  form: SlabForm;
  mass: ElementMatrix;
  stiffnesses: ElementMatrix[];
  tau: number;
  plan: Plan;
}

type Held = ReturnType<typeof holdLargeFactor> extends Generator<void, infer Factor> ? Factor : never;

/** Twice the pivot of each level. The last is M + 0.3τK, since no level follows it. Equal ones share a factor. */
async function pivotsOf({ mass, stiffnesses, tau, plan }: LargeSlab, pause: Pause): Promise<Held[]> {
  const factored = (matrix: ElementMatrix) => runPausing(holdLargeFactor(plan, matrix), pause);
  const last = stiffnesses.length - 1;
  const pivots = [await factored(combine(mass, (2 * tau) / 3, stiffnesses[0]))];
  for (let k = 1; k <= last; k++) {
    const [before, after] = stiffnesses.slice(k - 1);
    const repeats = before === after && before === stiffnesses[k - 2];
    pivots.push(repeats ? pivots[k - 1] : await factored(combine(combine(mass, tau / 2, before), tau / 2, after)));
  }
  return [...pivots, await factored(combine(combine(mass, 1, mass), 0.6 * tau, stiffnesses[last]))];
}

export interface SlabSolver {
  /** The solution, or nothing if rounding has left the system singular. It yields now and then. */
  solving(load: Float64Array): Generator<void, Float64Array | undefined>;
  release(): void;
}

export async function largeSlabSolver(slab: LargeSlab, pause: Pause): Promise<SlabSolver> {
  const { form, mass, stiffnesses, tau } = slab;
  const pivots = await pivotsOf(slab, pause);
  const pivoted = (level: number, load: Float64Array) => pivots[level].solve(asColumn(load)).data;
  /** Adds twice a step's block beside the diagonal times −x, where the block is τK/6 + sign·M/2. */
  const couple = (load: Float64Array, step: number, sign: number, x: Float64Array) =>
    addScaled(
      addScaled(load, -tau / 3, apply(stiffnesses[step], asColumn(x)).data),
      -sign,
      apply(mass, asColumn(x)).data,
    );
  function precondition(residual: Float64Array): Float64Array {
    const levels = componentsIn(residual, pivots.length);
    for (const [k, load] of levels.entries()) levels[k] = pivoted(k, k ? couple(load, k - 1, -1, levels[k - 1]) : load);
    for (let k = levels.length - 2; k >= 0; k--)
      addScaled(levels[k], 1, pivoted(k, couple(new Float64Array(levels[k].length), k, 1, levels[k + 1])));
    return interleaved(levels);
  }
  return {
    *solving(load) {
      if (pivots.some(({ dropped }) => dropped)) return undefined;
      let [found, steps] = [{ residual: 0, x: (): Float64Array => new Float64Array(load.length) }, 0];
      for (found of gmres((x) => precondition(applySlab(form, asColumn(x)).data), precondition(load))) {
        if (found.residual < TOLERANCE || ++steps === MOST_STEPS) break;
        yield;
      }
      return found.residual < ENOUGH ? found.x() : undefined;
    },
    release() {
      for (const pivot of new Set(pivots)) pivot.release();
    },
  };
}
