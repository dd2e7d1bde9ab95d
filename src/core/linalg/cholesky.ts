// Sparse Cholesky factorisation and solves, for symmetric positive definite or semidefinite matrices.
import { type ElementMatrix, residentProduct } from "./elements";
import { asOneElement, countPivots, type Pivoting } from "./fronts";
import { type Matrix, sum } from "./matrix";
import type { Layout, Plan } from "./plan";
import { DEFINITE, ResidentFactor, type Sweep } from "./resident-factor";
import { padded, runNow, runPausing, Workspace, withWorkspace, withWorkspaceAsync } from "./workspace";

/** A sparse Cholesky factor A = UᵀU as plain data, so that it can be cached and sent between threads. */
export interface Factor {
  layout: Layout;
  values: Float64Array;
  /** How many unknowns depended on earlier ones. */
  dropped: number;
  droppedUnknowns?: number[];
  /** The smallest pivot in use, as a share of its diagonal entry. */
  smallestPivot: number;
}

/** A function that is awaited between the steps of a long computation. It throws to stop the computation. */
export type Pause = () => Promise<void>;

/** The pivoting for Gram matrices of functions that may be linearly dependent. */
const SEMIDEFINITE: Pivoting = { dropBelow: 3e-13, lift: 2e-15 };
const BOTH: Sweep[] = ["forward", "backward"];

function save(space: Workspace, { layout, valuesAt, pivotRatios }: ResidentFactor): Factor {
  const pivots = countPivots(pivotRatios);
  const droppedUnknowns = pivots.dropped
    ? [...layout.rank.keys()].filter((k) => pivotRatios[layout.rank[k]] === 0)
    : undefined;
  return { layout, values: space.take(valuesAt, layout.entries), ...pivots, droppedUnknowns };
}

/** Eliminates the plan's free unknowns. `schur` is what remains on its kept ones. */
export function factorise(plan: Plan, matrix: ElementMatrix): { factor: Factor; schur: Matrix } {
  return withWorkspace((space) => {
    const resident = runNow(new ResidentFactor(space, plan.layout).eliminate(plan, matrix));
    return { factor: save(space, resident), schur: resident.schur };
  });
}

function eliminatePausing<T>(
  [plan, matrix, pivoting]: [Plan, ElementMatrix, Pivoting],
  pause: Pause,
  finish: (space: Workspace, resident: ResidentFactor) => T,
): Promise<T> {
  return withWorkspaceAsync(async (space) => {
    const resident = await runPausing(new ResidentFactor(space, plan.layout).eliminate(plan, matrix, pivoting), pause);
    return finish(space, resident);
  });
}

/** Two relative shifts of the diagonal, both well above the rounding in a Gram matrix. */
const PROBES = [3e-14, 3e-13];

/**
 * Factors a positive semidefinite matrix, filtering dependent unknowns by their pivots. Those that slip
 * through do no harm, since the lift bounds them, but they must be counted: a larger lift multiplies
 * the determinant by its own factor once for each.
 */
export async function factoriseSemidefinite(plan: Plan, matrix: ElementMatrix, pause: Pause): Promise<Factor> {
  const factor = await eliminatePausing([plan, matrix, SEMIDEFINITE], pause, save);
  if (factor.dropped === 0 || factor.smallestPivot > 1e-6) return factor;
  const pivots = (lift: number) =>
    eliminatePausing([plan, matrix, { dropBelow: 0, lift }], pause, (_, { pivotRatios }) => pivotRatios);
  const [low, high] = [await pivots(PROBES[0]), await pivots(PROBES[1])];
  const dependent = sum(
    low.map((pivot, k) => (pivot && high[k] ? Math.log(high[k] / pivot) / Math.log(PROBES[1] / PROBES[0]) : 1)),
  );
  return { ...factor, dropped: Math.round(dependent) };
}

/**
 * The same for a factor that will only precondition. At an extreme contrast a true pivot may be as small as a dependent
 * unknown's, and an unknown that is dropped is lost for good. So all are kept, and lifted clear of rounding.
 */
export async function factorisePreconditioner(plan: Plan, matrix: ElementMatrix, pause: Pause): Promise<Factor> {
  const factor = await factoriseSemidefinite(plan, matrix, pause);
  if (!factor.droppedUnknowns) return factor;
  const lifted = await eliminatePausing([plan, matrix, { dropBelow: 0, lift: PROBES[1] }], pause, save);
  return { ...lifted, dropped: factor.dropped };
}

/** A computation that solves with a factor, which is never copied off the heap. */
export type LargeSolve<T> = (inverse: (b: Matrix) => Matrix, pivots: { dropped: number; smallestPivot: number }) => T;

/** Factors a large system, and lets `use` solve with it as often as it needs to. */
export const withLargeFactor = <T>(plan: Plan, matrix: ElementMatrix, pause: Pause, use: LargeSolve<T>): Promise<T> =>
  eliminatePausing([plan, matrix, DEFINITE], pause, (space, resident) =>
    use((b) => space.borrowing(() => resident.substitute(b, BOTH)), countPivots(resident.pivotRatios)),
  );

/**
 * A large factor for many solves. It keeps a heap to itself, until that is released or the garbage collector frees it.
 * It yields now and then.
 */
export function* holdLargeFactor(plan: Plan, matrix: ElementMatrix) {
  const space = Workspace.acquire();
  const resident = yield* new ResidentFactor(space, plan.layout).eliminate(plan, matrix, DEFINITE);
  const solve = (b: Matrix) => space.borrowing(() => resident.substitute(b, BOTH));
  return { solve, release: () => space.release(), ...countPivots(resident.pivotRatios) };
}

/** A⁻¹B for a large system. */
export const solveLargeSystem = (plan: Plan, matrix: ElementMatrix, b: Matrix, pause: Pause): Promise<Matrix> =>
  withLargeFactor(plan, matrix, pause, (inverse) => inverse(b));

/** A⁻¹B, when the factor is not needed again. */
export function solveSystem(plan: Plan, matrix: ElementMatrix, b: Matrix, pivoting = DEFINITE) {
  return withWorkspace((space) => {
    const resident = runNow(new ResidentFactor(space, plan.layout).eliminate(plan, matrix, pivoting));
    return { ...resident.substitute(b, BOTH), dropped: countPivots(resident.pivotRatios).dropped };
  });
}

/** X − A⁻¹AX: the columns that equal X at the plan's held unknowns, and that A takes to zero at the others. */
export function solveExtension(plan: Plan, matrix: ElementMatrix, x: Matrix): Matrix {
  return withWorkspace((space) => {
    const { kernels } = space;
    const resident = runNow(new ResidentFactor(space, plan.layout).eliminate(plan, matrix));
    const [{ rows, columns }, width, rankAt] = [x, padded(x.columns), space.putInts(plan.layout.rank)];
    const [values, image, ranked] = [space.putRows(x, width), space.zeros(rows * width), space.zeros(rows * width)];
    residentProduct(space, matrix)(values, image, width);
    kernels.scatterRows(rows, width, image, rankAt, ranked, width);
    if (width) for (const direction of BOTH) resident.sweep(direction, ranked, width);
    kernels.gatherRows(rows, width, image, width, rankAt, ranked, width);
    kernels.axpy(rows * width, -1, image, values);
    return space.takeRows(values, rows, columns, width);
  });
}

/** The factor of a dense positive definite matrix. */
export const factoriseDense = (a: Matrix): Factor => factorise(...asOneElement(a)).factor;

/** A solution of AX = B for a dense positive semidefinite A. */
export const solveSemidefinite = (a: Matrix, b: Matrix): Matrix => solveSystem(...asOneElement(a), b, SEMIDEFINITE);

const substitute = (sweeps: Sweep[]) => (factor: Factor, b: Matrix) =>
  withWorkspace((space) => new ResidentFactor(space, factor.layout, factor.values).substitute(b, sweeps));

/** A⁻¹B on the free unknowns, and zero on held ones. */
export const solve = substitute(BOTH);

/** U⁻ᵀB on the free unknowns I, and B_K − A_KI A_II⁻¹ B_I on the kept ones K. */
export const forward = substitute(["forward"]);

/** The inverse step: given U⁻ᵀB on I and X on K, the solution of A_II X_I + A_IK X_K = B_I, with X on K. */
export const backward = substitute(["backward"]);
