// Products, QR factors and eigenvalues of dense matrices.
import { gather, type Matrix, ones } from "./matrix";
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

/** AᵀB where that is symmetric, as it is for B = MA with a symmetric M. It takes half the work. */
export function symmetricProduct(a: Matrix, b: Matrix): Matrix {
  return withWorkspace((space) => {
    const width = padded(a.columns);
    const [left, right, result] = [space.putRows(a, width), space.putRows(b, width), space.zeros(width * width)];
    space.kernels.symmetricProduct(width, a.rows, left, right, result, space.allocate(2 * width * a.rows));
    return space.takeRows(result, a.columns, a.columns, width);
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

/** The first columns of some lists of rows, one list below another. Each row of the result is multiplied by its factor. */
export function stackedRows(a: Matrix, lists: Int32Array[], columns: number, factors?: Float64Array): Matrix {
  return withWorkspace((space) => {
    const rows = lists.reduce((count, { length }) => count + length, 0);
    const [picked, result] = [space.allocate(rows / 2), space.allocate(rows * columns)];
    for (let k = 0, to = picked; k < lists.length; to += 4 * lists[k++].length) space.setInts(to, lists[k]);
    space.kernels.gatherScaledRows(
      rows,
      columns,
      result,
      picked,
      space.put(factors ?? ones(rows)),
      space.put(a.data),
      a.columns,
    );
    return space.takeRows(result, rows, columns, columns);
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

/** Eigenvalues of a symmetric matrix, largest first. Row k of `coordinates` is the k-th eigenvector, for k below `count`. */
export function symmetricEigen(a: Matrix, count = a.rows): { values: Float64Array; coordinates: Matrix } {
  const n = a.rows;
  return withWorkspace((space) => {
    const width = padded(n);
    const [matrix, z] = [space.put(a.data), space.zeros(n * width)];
    for (let i = 0; i < n; i++) space.doubles[z / 8 + i * (width + 1)] = 1;
    const [diagonal, work] = [space.allocate(n), space.allocate(2 * n + width)];
    if (!space.kernels.diagonalise(n, matrix, diagonal, z, width, work)) {
      throw new Error("A dense eigenproblem did not converge.");
    }
    const values = space.take(diagonal, n);
    const order = new Int32Array(n);
    // Insertion needs no calls to compare, and costs little beside the decomposition.
    for (let i = 0, k = 0; i < n; k = ++i) {
      for (; k > 0 && values[order[k - 1]] < values[i]; k--) order[k] = order[k - 1];
      order[k] = i;
    }
    return { values: gather(values, order), coordinates: space.takeRows(z, count, n, width, order) };
  });
}
