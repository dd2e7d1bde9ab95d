// Sparse factorisation and solves for symmetric indefinite matrices, such as saddle point systems.
import type { Pause } from "./cholesky";
import type { ElementMatrix } from "./elements";
import { addScaled, type Matrix, product } from "./matrix";
import type { Layout, Plan } from "./plan";
import { seededRandom } from "./random";
import {
  eliminateIndefinite,
  putElements,
  type ResidentElements,
  type ResidentIndefinite,
  substituteIndefinite,
} from "./resident-indefinite";
import { runNow, runPausing, type Workspace, withWorkspace, withWorkspaceAsync } from "./workspace";

/** A sparse factor PAPᵀ = UᵀDU of any symmetric matrix as plain data, to be cached and sent between threads. */
export interface IndefiniteFactor {
  layout: Layout;
  values: Float64Array;
  /** For each rank, the diagonal entry of D⁻¹ and the entry to its right. */
  inverse: Float64Array;
  /** How many unknowns depended on the others. They solve to zero, and their equations are ignored. */
  dropped: number;
  droppedUnknowns: number[];
  /** How many eigenvalues are negative. */
  negative: number;
}

/** The size below which an equilibrated column counts as zero. Rounding leaves up to 1e-12 of a large mesh's constant pressure. */
export const DROP_BELOW = 1e-10;
/** An equilibrated backward error above this is worth a step of iterative refinement. */
const REFINE_ABOVE = 1e-14;
const REFINEMENTS = 3;

/** By Sylvester's law, A has the inertia of D. */
function readPivots({ rank }: Layout, inverse: Float64Array) {
  const droppedUnknowns: number[] = [];
  let negative = 0;
  for (let i = 0; i < rank.length; i++) {
    const k = 2 * rank[i];
    if (k < 0 || (k > 0 && inverse[k - 1] !== 0)) continue;
    const a = inverse[k];
    const b = inverse[k + 1];
    if (b !== 0) negative += a * inverse[k + 2] < b * b ? 1 : a < 0 ? 2 : 0;
    else if (a < 0) negative++;
    else if (a === 0) droppedUnknowns.push(i);
  }
  return { dropped: droppedUnknowns.length, droppedUnknowns, negative };
}

function* eliminate(space: Workspace, plan: Plan, matrix: ElementMatrix, dropBelow: number) {
  const elements = yield* putElements(space, matrix);
  const resident = yield* eliminateIndefinite(space, plan, matrix, elements, dropBelow);
  if (resident.schur.rows) throw new Error("An indefinite solve cannot keep unknowns in a Schur complement.");
  const { layout, inverseAt } = resident;
  const inverse = space.take(inverseAt, 2 * layout.pivotStarts[plan.children.length]);
  return { elements, resident, pivots: { inverse, ...readPivots(layout, inverse) } };
}

function* factorSteps(space: Workspace, plan: Plan, matrix: ElementMatrix): Generator<void, IndefiniteFactor> {
  const { resident, pivots } = yield* eliminate(space, plan, matrix, DROP_BELOW);
  return { layout: resident.layout, values: space.take(resident.valuesAt, resident.layout.entries), ...pivots };
}

/**
 * One random mixture of the columns of X, each brought to unit size, and the same mixture of those of B. Its
 * residual stands in for those of all the columns, which would cost more to compute than the solve did.
 */
function mixture(scales: Float64Array, x: Matrix, b: Matrix): [Float64Array, Float64Array] {
  const { rows, columns, data } = x;
  if (columns === 1) return [data, b.data];
  const shares = new Float64Array(columns);
  for (let i = 0, k = 0; i < rows; i++) {
    const unit = 1 / scales[i];
    for (let j = 0; j < columns; j++) shares[j] += unit * Math.abs(data[k++]);
  }
  const random = seededRandom(1);
  for (let j = 0; j < columns; j++) shares[j] &&= (random() < 0.5 ? -1 - random() : 1 + random()) / shares[j];
  return [product(x, shares), product(b, shares)];
}

/** ‖b − Ax‖ / (‖x‖ + ‖b‖) in the largest entries of the equilibrated system, over the equations that are `used`. */
function backwardError(space: Workspace, elements: ResidentElements, used: Uint8Array, x: Matrix, b: Matrix): number {
  const { top } = space;
  const scales = space.take(elements.scalesAt, x.rows);
  const [solution, load] = mixture(scales, x, b);
  const residualAt = space.put(load);
  space.kernels.subtractElements(...elements.list, space.put(solution), residualAt, space.allocate(x.rows));
  const residual = space.take(residualAt, x.rows);
  space.top = top;
  let [error, size] = [0, 0];
  for (let i = 0; i < x.rows; i++) {
    if (!used[i]) continue;
    error = Math.max(error, scales[i] * Math.abs(residual[i]));
    size = Math.max(size, Math.abs(solution[i]) / scales[i] + scales[i] * Math.abs(load[i]));
  }
  return size && error / size;
}

/** A⁻¹(AX − B) */
function excess(space: Workspace, { list }: ResidentElements, factor: ResidentIndefinite, x: Matrix, b: Matrix) {
  const { top } = space;
  const [from, to] = [space.put(x.data), space.zeros(x.data.length)];
  space.kernels.applyElements(...list, from, to, x.columns);
  const data = addScaled(space.take(to, x.data.length), -1, b.data);
  space.top = top;
  return substituteIndefinite(space, factor, { ...b, data });
}

function* solveSteps(space: Workspace, plan: Plan, matrix: ElementMatrix, b: Matrix, dropBelow: number) {
  const { elements, resident, pivots } = yield* eliminate(space, plan, matrix, dropBelow);
  const used = new Uint8Array(b.rows);
  for (let i = 0; i < b.rows; i++) used[i] = plan.layout.rank[i] < 0 ? 0 : 1;
  for (const unknown of pivots.droppedUnknowns) used[unknown] = 0;
  const x = substituteIndefinite(space, resident, b);
  for (let step = 0, before = Infinity; step < REFINEMENTS; step++) {
    yield;
    const error = backwardError(space, elements, used, x, b);
    if (!(error > REFINE_ABOVE && error < before / 2)) break;
    addScaled(x.data, -1, excess(space, elements, resident, x, b).data);
    before = error;
  }
  return { ...x, dropped: pivots.dropped };
}

/** Eliminates the plan's free unknowns. The plan must keep none. */
export const factoriseIndefinite = (plan: Plan, matrix: ElementMatrix): IndefiniteFactor =>
  withWorkspace((space) => runNow(factorSteps(space, plan, matrix)));

export const factoriseIndefinitePausing = (
  plan: Plan,
  matrix: ElementMatrix,
  pause: Pause,
): Promise<IndefiniteFactor> => withWorkspaceAsync((space) => runPausing(factorSteps(space, plan, matrix), pause));

/** A⁻¹B on the free unknowns, and zero on held and dropped ones. */
export const solveIndefinite = ({ layout, values, inverse }: IndefiniteFactor, b: Matrix): Matrix =>
  withWorkspace((space) =>
    substituteIndefinite(space, { layout, valuesAt: space.put(values), inverseAt: space.put(inverse) }, b),
  );

/** The same with iterative refinement, when the factor is not needed again. */
export const solveSaddle = (plan: Plan, matrix: ElementMatrix, b: Matrix, dropBelow = DROP_BELOW) =>
  withWorkspace((space) => runNow(solveSteps(space, plan, matrix, b, dropBelow)));

/** The same for a large system, whose factor is never copied off the heap. */
export const solveLargeSaddle = (plan: Plan, matrix: ElementMatrix, b: Matrix, pause: Pause) =>
  withWorkspaceAsync((space) => runPausing(solveSteps(space, plan, matrix, b, DROP_BELOW), pause));
