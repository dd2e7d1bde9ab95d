// Solves a slab of the heat equation with a factor in space for each level, in place of one in space and time.
//
// By levels the matrix is tridiagonal, with τK/6 ∓ M/2 below and above its diagonal. For one eigenvalue λ of τM⁻¹K, the
// pivots of its LU factorisation start at 1/2 + λ/3 and tend to λ/3 + √(1/4 + λ²/12), which is close to (1 + λ)/2 for
// every λ. So block LU with those pivots preconditions GMRES on any mesh, and also where the medium moves.

import { componentsIn, interleaved } from "../../fem/components";
import { holdLargeFactor, type Pause } from "../../linalg/cholesky";
import { apply, combine, type ElementMatrix } from "../../linalg/elements";
import { gmres } from "../../linalg/gmres";
import { residentLu } from "../../linalg/lu";
import { addScaled, asColumn, minus } from "../../linalg/matrix";
import type { Plan } from "../../linalg/plan";
import { runPausing, Workspace } from "../../linalg/workspace";
import { applySlab, type SlabForm } from "./slab";

/** GMRES usually needs 20 steps. Long slabs of very short steps in a moving medium need more, and it then restarts. */
const [TOLERANCE, RESTART] = [1e-13, 60];
/** The restarts before the slab is factored whole after all, and before giving up if that factor would not fit. */
const [FEW_CYCLES, MOST_CYCLES] = [4, 40];

/** A slab's form, the mass matrix and each step's stiffness in it, and the plan for a matrix in space. */
interface LargeSlab {
  form: SlabForm;
  mass: ElementMatrix;
  stiffnesses: ElementMatrix[];
  tau: number;
  plan: Plan;
  /** The plan and the matrix of the whole slab, if there is memory for their factor. */
  whole?(): readonly [Plan, ElementMatrix];
}

type Result<Steps> = Steps extends (...given: never[]) => Generator<void, infer Value> ? Value : never;

/** Twice the pivot of each level. The last is M + 0.3τK, since no level follows it. Equal ones share a factor. */
async function pivotsOf(
  { mass, stiffnesses, tau, plan }: LargeSlab,
  pause: Pause,
): Promise<Result<typeof holdLargeFactor>[]> {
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
  const { form, mass, stiffnesses, tau, whole } = slab;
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
  const multiply = (x: Float64Array) => applySlab(form, asColumn(x)).data;
  function* iterated(load: Float64Array) {
    const x = new Float64Array(load.length);
    for (let cycle = 0, left = 1; cycle < (whole ? FEW_CYCLES : MOST_CYCLES); cycle++) {
      const rest = precondition(cycle ? minus(load, multiply(x)) : load);
      let [found, steps] = [{ residual: 0, x: () => rest }, 0];
      for (found of gmres((vector) => precondition(multiply(vector)), rest)) {
        if (left * found.residual < TOLERANCE || ++steps === RESTART) break;
        yield;
      }
      addScaled(x, 1, found.x());
      left *= found.residual;
      if (left < TOLERANCE) return x;
    }
    return undefined;
  }
  let direct: Result<typeof residentLu> | undefined;
  return {
    *solving(load) {
      const x = direct || pivots.some(({ dropped }) => dropped) ? undefined : yield* iterated(load);
      if (x || !whole) return x;
      // This heap is too large to reuse, and so is left to the garbage collector.
      direct ??= yield* residentLu(Workspace.acquire(), ...whole());
      return direct.pivots.dropped ? undefined : direct.solve(asColumn(load)).data;
    },
    release() {
      for (const pivot of new Set(pivots)) pivot.release();
    },
  };
}
