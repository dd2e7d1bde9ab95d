// Sparse LU factorisation and solves, for matrices that are not symmetric.

import type { LargeSolve, Pause } from "./cholesky";
import { multiply } from "./dense";
import type { ElementMatrix } from "./elements";
import { asOneElement, beginFronts, countPivots, eliminateFronts } from "./fronts";
import { addScaled, type Matrix } from "./matrix";
import type { Layout, Plan } from "./plan";
import type { Sweep } from "./resident-factor";
import { padded, runNow, runPausing, type Workspace, withWorkspace, withWorkspaceAsync } from "./workspace";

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

/** Lᵀ or U on a heap, with the places that pivoting gave to its equations or unknowns. */
interface Triangle {
  valuesAt: number;
  places: Int32Array;
}

/** The share of its size below which a column counts as zero. A contrast of 10¹² leaves ten times more. */
const DROP_BELOW = 2e-14;

/** The forward solve reads a little past the last row. */
const SPARE = 4;

function putTriangle(space: Workspace, values: Float64Array, places: Int32Array): Triangle {
  const valuesAt = space.put(values);
  space.zeros(SPARE);
  return { valuesAt, places };
}

/** Each unknown's rank after the swaps. */
function swapped(rank: Int32Array, triangle?: Triangle): Int32Array {
  if (!triangle) return rank;
  const result = new Int32Array(rank.length);
  for (let i = 0; i < rank.length; i++) result[i] = rank[i] < 0 ? -1 : triangle.places[rank[i]];
  return result;
}

/** Solves with the triangles that are given. Renumbering the borders by the swaps lets Cholesky's kernels do it. */
function substituteLu(
  space: Workspace,
  layout: Layout,
  triangles: Partial<Record<Sweep, Triangle>>,
  b: Matrix,
): Matrix {
  const { kernels, top } = space;
  const { rank, pivotStarts, borderStarts, borders, entries } = layout;
  const width = b.columns === 1 ? 1 : padded(b.columns);
  const x = space.putRows(b, width, swapped(rank, triangles.forward));
  const index = [pivotStarts.length - 1, space.putInts(pivotStarts), space.putInts(borderStarts)];
  for (const direction of ["forward", "backward"] as const) {
    const triangle = triangles[direction];
    if (!triangle || !width) continue;
    const bordersAt = space.putInts(borders);
    kernels.renumber(borders.length, bordersAt, space.putInts(triangle.places), 0);
    kernels[direction](...index, bordersAt, triangle.valuesAt + (direction === "forward" ? 0 : 8 * entries), x, width);
  }
  const result = space.takeRows(x, b.rows, b.columns, width, swapped(rank, triangles.backward));
  space.top = top;
  return result;
}

/** The multifrontal factorisation, which yields now and then. Its result lives as long as the workspace is held. */
export function* residentLu(space: Workspace, plan: Plan, { pattern, write }: ElementMatrix) {
  const { layout } = plan;
  const { rank, pivotStarts, borderStarts, borders, largestFront, entries } = layout;
  const [lowerAt, upperAt] = [space.allocate(entries + SPARE), space.allocate(entries + SPARE)];
  const { kernels, top } = space;
  const stackAt = space.allocate(2 * plan.stackEntries);
  const unswapped = new Int32Array(rank.length);
  for (let i = 0; i < unswapped.length; i++) unswapped[i] = i;
  const [rowsAt, columnsAt] = [space.putInts(unswapped), space.putInts(unswapped)];
  const workAt = space.allocate(3 * largestFront + 4 * kernels.PANEL.value);
  const { diagonalAt } = beginFronts(space, plan, { dropBelow: DROP_BELOW, lift: 0 }, 0, 0);
  kernels.beginLu(stackAt, lowerAt, upperAt, rowsAt, columnsAt, largestFront, workAt);
  yield* eliminateFronts(space, plan, { pattern, write }, space.putInts(borders), {
    openFront: kernels.openLuFront,
    addElement: kernels.addLuElement,
    addChild: kernels.addLuChild,
    eliminatePanel: kernels.eliminateLuPanel,
    closeFront: kernels.closeLuFront,
  });
  const fronts = plan.children.length;
  const kept = borderStarts[fronts] - borderStarts[fronts - 1];
  const forward = { valuesAt: lowerAt, places: space.takeInts(rowsAt, rank.length) };
  const backward = { valuesAt: upperAt, places: space.takeInts(columnsAt, rank.length) };
  const pivots = countPivots(space.take(diagonalAt, pivotStarts[fronts]));
  const schur = space.takeRows(stackAt, kept, kept, kept);
  space.top = top;
  const solve = (b: Matrix) => substituteLu(space, layout, { forward, backward }, b);
  const save = (): LuFactor => {
    const [lower, upper] = [space.take(lowerAt, entries), space.take(upperAt, entries)];
    return { layout, lower, upper, rows: forward.places, columns: backward.places, ...pivots };
  };
  return { pivots, schur, solve, save };
}

/** Eliminates the plan's free unknowns. `schur` is what remains on its kept ones. */
export const factoriseLu = (plan: Plan, matrix: ElementMatrix): { factor: LuFactor; schur: Matrix } =>
  withWorkspace((space) => {
    const { save, schur } = runNow(residentLu(space, plan, matrix));
    return { factor: save(), schur };
  });

export const factoriseLuPausing = (plan: Plan, matrix: ElementMatrix, pause: Pause): Promise<LuFactor> =>
  withWorkspaceAsync(async (space) => (await runPausing(residentLu(space, plan, matrix), pause)).save());

/** Factors a large system, and lets `use` solve with it. The factor is never copied off the heap. */
export const withLargeLu = <T>(plan: Plan, matrix: ElementMatrix, pause: Pause, use: LargeSolve<T>): Promise<T> =>
  withWorkspaceAsync(async (space) => {
    const { solve, pivots } = await runPausing(residentLu(space, plan, matrix), pause);
    return use(solve, pivots);
  });

/** A⁻¹B, when the factor is not needed again. */
export const solveGeneral = (plan: Plan, matrix: ElementMatrix, b: Matrix): Matrix =>
  withWorkspace((space) => runNow(residentLu(space, plan, matrix)).solve(b));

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
  const system = asOneElement(a);
  return withWorkspace((space) => {
    const { solve, pivots } = runNow(residentLu(space, ...system));
    const x = solve(b);
    for (let step = 0; step < REFINEMENTS && pivots.smallestPivot < REFINE_BELOW; step++) {
      const excess = multiply(a, x);
      addScaled(excess.data, -1, b.data);
      addScaled(x.data, -1, solve(excess).data);
    }
    return { x, ...pivots };
  });
}
