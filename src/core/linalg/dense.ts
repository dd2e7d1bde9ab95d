import { identity, type Matrix, pickRows, scaled } from "./matrix";
import { padded, withWorkspace } from "./workspace";

function product(rows: number, a: Matrix, aRow: number, aColumn: number, b: Matrix): Matrix {
  return withWorkspace((space) => {
    const width = padded(b.columns);
    const left = space.put(a.data);
    const right = space.putRows(b, width);
    const result = space.zeros(rows * width);
    space.kernels.gemm(rows, width, b.rows, 1, left, aRow, aColumn, right, width, result, width);
    return space.takeRows(result, rows, b.columns, width);
  });
}

/** AB */
export const multiply = (a: Matrix, b: Matrix): Matrix => product(a.rows, a, a.columns, 1, b);

/** AᵀB */
export const multiplyTransposed = (a: Matrix, b: Matrix): Matrix => product(a.columns, a, 1, a.columns, b);

/** XᵀAX for a symmetric A, with nothing copied off the heap in between. */
export function congruence(a: Matrix, x: Matrix): Matrix {
  return withWorkspace((space) => {
    const { rows, columns } = x;
    const width = padded(columns);
    const [matrix, vectors] = [space.put(a.data), space.putRows(x, width)];
    const [images, result] = [space.zeros(rows * width), space.zeros(width * width)];
    space.kernels.gemm(rows, width, rows, 1, matrix, rows, 1, vectors, width, images, width);
    for (let i = 0; i < width; i += 4) {
      space.kernels.gemm(
        4,
        width - i,
        rows,
        1,
        vectors + 8 * i,
        1,
        width,
        images + 8 * i,
        width,
        result + 8 * i * (width + 1),
        width,
      );
    }
    space.kernels.mirror(width, result);
    return space.takeRows(result, columns, columns, width);
  });
}

/**
 * A = QR by Gram-Schmidt, done twice. A column whose independent part is below `tolerance` of its
 * length gives a zero column of Q and a zero row of R.
 */
export function orthogonalise(a: Matrix, tolerance = 1e-12): { q: Matrix; r: Matrix } {
  return withWorkspace((space) => {
    const { rows, columns } = a;
    const [q, r] = [space.put(a.data), space.zeros(columns * columns)];
    space.kernels.gramSchmidt(rows, columns, q, r, tolerance, space.allocate(rows * columns));
    return { q: space.takeRows(q, rows, columns, columns), r: space.takeRows(r, columns, columns, columns) };
  });
}

/** R⁻¹B, or R⁻ᵀB, for an upper triangular R. A zero on the diagonal gives a zero row. */
export function solveTriangular(r: Matrix, b: Matrix, transposed = false): Matrix {
  const { rows: n, columns } = b;
  const x = b.data.slice();
  for (let k = 0; k < n; k++) {
    const i = transposed ? k : n - 1 - k;
    for (let done = 0; done < k; done++) {
      const p = transposed ? done : n - 1 - done;
      const entry = transposed ? r.data[p * n + i] : r.data[i * n + p];
      for (let j = 0; j < columns; j++) x[i * columns + j] -= entry * x[p * columns + j];
    }
    const diagonal = r.data[i * n + i];
    for (let j = 0; j < columns; j++) x[i * columns + j] = diagonal ? x[i * columns + j] / diagonal : 0;
  }
  return { rows: n, columns, data: x };
}

/** Eigenvalues of a symmetric matrix, largest first. Row k of `coordinates` is the k-th eigenvector. */
export function symmetricEigen(a: Matrix): { values: Float64Array; coordinates: Matrix } {
  const n = a.rows;
  return withWorkspace((space) => {
    const width = padded(n);
    const [matrix, z] = [space.put(a.data), space.putRows(identity(n), width)];
    const [diagonal, work] = [space.allocate(n), space.allocate(2 * n + width)];
    if (!space.kernels.diagonalise(n, matrix, diagonal, z, width, work)) {
      throw new Error("A dense eigenproblem did not converge.");
    }
    const values = space.take(diagonal, n);
    const order = Array.from(values.keys()).sort((i, j) => values[j] - values[i]);
    return {
      values: Float64Array.from(order, (i) => values[i]),
      coordinates: pickRows(space.takeRows(z, n, n, width), order),
    };
  });
}

export interface Gathering {
  rows: Int32Array;
  w: Matrix;
  /** Upper triangular. */
  r: Matrix;
  less?: Matrix;
}

/** For each part in turn, its rows Y of X and below them R⁻¹(WᵀY − less): many tiny products in one visit to the heap. */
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
