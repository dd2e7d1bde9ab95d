// Many small products with rows gathered from one matrix, in one visit to the heap.
import { type Matrix, scaled } from "./matrix";
import { padded, withWorkspace } from "./workspace";

export interface Gathering {
  rows: Int32Array;
  w: Matrix;
  /** Upper triangular. */
  r: Matrix;
  less?: Matrix;
}

/** For each part in turn, its rows Y of X and below them R⁻¹(WᵀY − less). */
export function gatherAndSolve(x: Matrix, parts: Gathering[]): Matrix {
  return withWorkspace((space) => {
    const { kernels } = space;
    const width = padded(x.columns);
    const total = parts.reduce((count, { w }) => count + w.rows + w.columns, 0);
    const [source, result] = [space.putRows(x, width), space.zeros(total * width)];
    let next = result;
    for (const { rows, w, r, less } of parts) {
      const { top } = space;
      const below = next + 8 * w.rows * width;
      kernels.gatherRows(w.rows, width, next, width, space.putInts(rows), source, width);
      if (less) kernels.scatterRows(less.rows, less.columns, space.put(scaled(less, -1).data), 0, below, width);
      kernels.gemm(w.columns, width, w.rows, 1, space.put(w.data), 1, w.columns, next, width, below, width);
      kernels.solveUpper(r.rows, space.put(r.data), below, width);
      next = below + 8 * w.columns * width;
      space.top = top;
    }
    return space.takeRows(result, total, x.columns, width);
  });
}

/** A gap of fewer entries than this is quicker to copy than to skip. */
const GAP = 150;

/** Copies at least the rows whose target is not −1 to their places in `out`. */
function putWantedRows({ rows, columns, data }: Matrix, targets: Int32Array, out: Float64Array, offset: number): void {
  for (let first = 0; first < rows; first++) {
    if (targets[first] < 0) continue;
    let last = first;
    for (let i = first + 1; i < rows && (i - last - 1) * columns < GAP; i++) if (targets[i] >= 0) last = i;
    out.set(data.subarray(first * columns, (last + 1) * columns), offset + first * columns);
    first = last;
  }
}

/** `start` plus, for each part, row i of its matrix times the rows `sources` of X, added to row `targets[i]` unless that is −1. */
export function someRowsOfProduct(
  parts: { matrix: Matrix; sources: Int32Array; targets: Int32Array }[],
  x: Matrix,
  start: Matrix,
): Matrix {
  return withWorkspace((space) => {
    const width = padded(x.columns);
    const [source, result] = [space.putRows(x, width), space.putRows(start, width)];
    for (const { matrix, sources, targets } of parts) {
      const { top } = space;
      const own = space.allocate(matrix.columns * width);
      space.kernels.gatherRows(matrix.columns, width, own, width, space.putInts(sources), source, width);
      const [left, rows] = [space.allocate(matrix.data.length), space.putInts(targets)];
      putWantedRows(matrix, targets, space.doubles, left / 8);
      space.kernels.addSomeRows(matrix.rows, width, matrix.columns, left, own, rows, result);
      space.top = top;
    }
    return space.takeRows(result, start.rows, start.columns, width);
  });
}
