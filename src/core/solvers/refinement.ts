// Iterative refinement. A factor that has lost digits, to a high contrast or to small pivots, is still an excellent
// preconditioner, and residuals on the fine grid still have all theirs.

import { applyToDifferences } from "../fem/differences";
import { factorisePreconditioner, factoriseSemidefinite, type Pause } from "../linalg/cholesky";
import { apply, type ElementMatrix } from "../linalg/elements";
import { addScaled, asColumn, dot, minus } from "../linalg/matrix";
import { runNow, runPausing } from "../linalg/workspace";
import type { Model } from "../physics/model";
import { formsOf } from "../physics/operator";
import { hasHighContrast, residualOf } from "../physics/residual";
import { type FineUnknowns, fineSolverOf } from "./fine-solver";

/** A function of the space that is solved in, by its values and by any coefficients. */
export interface Correction {
  coefficients: Float64Array;
  field: Float64Array;
}

type Correct = (residual: Float64Array) => Correction;

/** Steps go on until one adds less than this share of the solution's energy and of its square. */
const [REFINED, MOST_STEPS] = [1e-14, 30];

function addCorrection(into: Correction, by: number, from: Correction): void {
  addScaled(into.coefficients, by, from.coefficients);
  addScaled(into.field, by, from.field);
}

/** Conjugate gradients, for a definite matrix. `imageOf` gives −A times a field. */
function descend(correct: Correct, load: Float64Array, imageOf: (field: Float64Array) => Float64Array): Correction {
  const residual = load.slice();
  let direction = correct(residual);
  const total = { coefficients: direction.coefficients.map(() => 0), field: new Float64Array(load.length) };
  for (let step = 1, gained = 0; ; step++) {
    const image = imageOf(direction.field);
    const energy = -dot(image, direction.field);
    if (!(energy > 0)) return total;
    const length = dot(residual, direction.field) / energy;
    addCorrection(total, length, direction);
    addScaled(residual, length, image);
    gained += length ** 2 * energy;
    // A channel at a Dirichlet side puts nearly all of the energy into the first step, so the values must settle too.
    const settled = length ** 2 * dot(direction.field, direction.field) <= REFINED * dot(total.field, total.field);
    if ((settled && length ** 2 * energy <= REFINED * gained) || step === MOST_STEPS) return total;
    const next = correct(residual);
    addCorrection(next, dot(next.field, image) / energy, direction);
    direction = next;
  }
}

/** Plain steps for as long as they shrink, for a matrix that has no energy to minimise. `left` gives load − A times a field. */
export function inPlainSteps(correct: Correct, load: Float64Array, left: (field: Float64Array) => Float64Array) {
  const total = correct(load);
  const whole = dot(total.field, total.field);
  for (let step = 1, last = whole; step < MOST_STEPS && last > REFINED * whole; step++) {
    const next = correct(left(total.field));
    const size = dot(next.field, next.field);
    if (!(size < last)) break;
    addCorrection(total, 1, next);
    last = size;
  }
  return total;
}

/** The solution for a load, where `correct` gives it only roughly. `definite` is false for a Petrov-Galerkin system. */
export function refined(model: Model, correct: Correct, load: Float64Array, definite = true): Correction {
  const nothing = new Float64Array(load.length);
  return definite && formsOf(model.whole).symmetry === "definite"
    ? descend(correct, load, (field) => residualOf(model, nothing, field))
    : inPlainSteps(correct, load, (field) => residualOf(model, load, field));
}

/** How to factor a model's symmetric matrix, fine or coarse, which may be singular. */
export const factoriserFor = (model: Model) =>
  hasHighContrast(model) ? factorisePreconditioner : factoriseSemidefinite;

export type Inverse = (load: Float64Array) => Float64Array;

export const correcting =
  (inverse: Inverse): Correct =>
  (load) => ({ coefficients: new Float64Array(0), field: inverse(load) });

/** The inverse of a model's operator, refined if the contrast calls for it. */
export const accurateInverse = (model: Model, inverse: Inverse, definite = true): Inverse =>
  hasHighContrast(model) ? (load) => refined(model, correcting(inverse), load, definite).field : inverse;

/** Pivots this small cost enough digits to be worth refining the solution. */
export const SMALL_PIVOT = 1e-6;

/** The u that equals `lift` at the held unknowns and has Ku = load at the others, for a K whose elements ignore constants. */
export async function solveConduction(
  unknowns: FineUnknowns,
  matrix: ElementMatrix,
  { load, lift }: Record<"load" | "lift", Float64Array>,
  pause: Pause,
): Promise<Float64Array> {
  const solver = await runPausing(fineSolverOf({ ...unknowns, matrix, width: 1, loads: 1, diffusive: true }), pause);
  const differences = (u: Float64Array) => applyToDifferences(matrix, u, { components: 1 }).map((entry) => -entry);
  const isRough = () => solver.pivots.smallestPivot < SMALL_PIVOT;
  const residual = !lift.some(Boolean)
    ? load
    : isRough()
      ? addScaled(differences(lift), 1, load)
      : minus(load, apply(matrix, asColumn(lift)).data);
  const first = await runPausing(solver.solving(residual), pause);
  // Multigrid needs no refinement, but it may have handed over to Cholesky by now.
  const correct = correcting((own) => runNow(solver.solving(own)));
  const solution = isRough() ? descend(correct, residual, differences).field : first;
  solver.release();
  return addScaled(solution, 1, lift);
}
