// Sparse LU factorisation and solves, for matrices that are not symmetric.
import type { LargeSolve, Pause } from "./cholesky";
import { multiply } from "./dense";
import type { ElementMatrix } from "./elements";
import { asOneElement, countPivots } from "./fronts";
import { addScaled, type Matrix } from "./matrix";
import type { Layout, Plan } from "./plan";
import { putTriangle, ResidentLu, substituteLu } from "./resident-lu";
import { runNow, runPausing, type Workspace, withWorkspace, withWorkspaceAsync } from "./workspace";

/**
 * A sparse factor PAQ = LU as plain data, so that it can be cached and sent between threads. Rows are swapped
 * only within a front, so an unknown must find its pivot there: a positive definite symmetric part ensures that.
 */
export interface LuFactor {
  layout: Layout;
  /** Lᵀ and U, each laid out like a Cholesky factor. */
  lower: Float64Array;
  upper: Float64Array;
  /** The row swaps P: the place that the equation of each rank went to. */
  rows: Int32Array;
  /** The column swaps Q, which only move dropped unknowns to the end of their front. */
  columns: Int32Array;
  /** How many unknowns had no usable pivot. They solve to zero, and as many equations are ignored. */
  dropped: number;
  /** The smallest pivot in use, after equilibration. */
  smallestPivot: number;
}

function save(
  space: Workspace,
  { plan: { layout }, triangles: { forward, backward }, pivotRatios }: ResidentLu,
): LuFactor {
  return {
    layout,
    lower: space.take(forward.valuesAt, layout.entries),
    upper: space.take(backward.valuesAt, layout.entries),
    rows: forward.places,
    columns: backward.places,
    ...countPivots(pivotRatios),
  };
}

/** Eliminates the plan's free unknowns. `schur` is what remains on its kept ones. */
export const factoriseLu = (plan: Plan, matrix: ElementMatrix): { factor: LuFactor; schur: Matrix } =>
  withWorkspace((space) => {
    const resident = runNow(new ResidentLu(space, plan).eliminate(matrix));
    return { factor: save(space, resident), schur: resident.schur };
  });

export const factoriseLuPausing = (plan: Plan, matrix: ElementMatrix, pause: Pause): Promise<LuFactor> =>
  withWorkspaceAsync(async (space) =>
    save(space, await runPausing(new ResidentLu(space, plan).eliminate(matrix), pause)),
  );

export interface LargeLu {
  solve(b: Matrix): Matrix;
  dropped: number;
  smallestPivot: number;
}

/**
 * For large systems, whose factors are never copied off the heap. `work` may factor one after another, and solve with
 * each as often as it needs to. Each takes the place of the one before, so that there is never more than one in memory.
 */
export const withLargeLus = <T>(
  pause: Pause,
  work: (factorise: (plan: Plan, matrix: ElementMatrix) => Promise<LargeLu>) => Promise<T>,
): Promise<T> =>
  withWorkspaceAsync((space) => {
    const { top } = space;
    return work(async (plan, matrix) => {
      space.top = top;
      const resident = await runPausing(new ResidentLu(space, plan).eliminate(matrix), pause);
      return { solve: (b) => space.borrowing(() => resident.solve(b)), ...countPivots(resident.pivotRatios) };
    });
  });

/** Factors one large system, and lets `use` solve with it. */
export const withLargeLu = <T>(plan: Plan, matrix: ElementMatrix, pause: Pause, use: LargeSolve<T>): Promise<T> =>
  withLargeLus(pause, async (factorise) => {
    const { solve, ...pivots } = await factorise(plan, matrix);
    return use(solve, pivots);
  });

/** A⁻¹B, when the factor is not needed again. */
export const solveGeneral = (plan: Plan, matrix: ElementMatrix, b: Matrix): Matrix =>
  withWorkspace((space) => runNow(new ResidentLu(space, plan).eliminate(matrix)).solve(b));

const substitute =
  (withLower: boolean, withUpper: boolean) =>
  (factor: LuFactor, b: Matrix): Matrix =>
    withWorkspace((space) => {
      const forward = withLower ? putTriangle(space, factor.lower, factor.rows) : undefined;
      const backward = withUpper ? putTriangle(space, factor.upper, factor.columns) : undefined;
      return substituteLu(space, factor.layout, { forward, backward }, b);
    });

/** A⁻¹B on the free unknowns, and zero on held ones. */
export const solveLu = substitute(true, true);

/** L⁻¹PB on the free unknowns I, and B_K − A_KI A_II⁻¹ B_I on the kept ones K. */
export const forwardLu = substitute(true, false);

/** The inverse step: given L⁻¹PB on I and X on K, the solution of A_II X_I + A_IK X_K = B_I, with X on K. */
export const backwardLu = substitute(false, true);

/** A pivot this small costs digits, which iterative refinement wins back. */
const REFINE_BELOW = 1e-3;
const REFINEMENTS = 2;

/**
 * A solution of AX = B for any square A, such as a saddle system. As one front, it has every row to pivot on.
 * An unknown whose column depends on the others solves to zero, and is counted in `dropped`.
 */
export function solveDense(a: Matrix, b: Matrix): { x: Matrix; dropped: number; smallestPivot: number } {
  const { plan, matrix } = asOneElement(a);
  return withWorkspace((space) => {
    const resident = runNow(new ResidentLu(space, plan).eliminate(matrix));
    const pivots = countPivots(resident.pivotRatios);
    const x = resident.solve(b);
    for (let step = 0; step < REFINEMENTS && pivots.smallestPivot < REFINE_BELOW; step++) {
      const excess = multiply(a, x);
      addScaled(excess.data, -1, b.data);
      addScaled(x.data, -1, resident.solve(excess).data);
    }
    return { x, ...pivots };
  });
}
