import { addScaled, dot, identity, type Matrix, pickRows, rowRange, transpose, zeros } from "./matrix";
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

/**
 * A = QR by Gram-Schmidt, done twice. A column whose independent part is below `tolerance` of its
 * length gives a zero column of Q and a zero row of R.
 */
export function orthogonalise(a: Matrix, tolerance = 1e-12): { q: Matrix; r: Matrix } {
  const vectors = transpose(a);
  const count = a.columns;
  const r = zeros(count, count);
  const vector = (j: number) => rowRange(vectors, j, j + 1).data;
  for (let j = 0; j < count; j++) {
    const v = vector(j);
    const before = Math.sqrt(dot(v, v));
    for (let pass = 0; pass < 2; pass++) {
      for (let i = 0; i < j; i++) {
        const overlap = dot(vector(i), v);
        addScaled(v, -overlap, vector(i));
        r.data[i * count + j] += overlap;
      }
    }
    const length = Math.sqrt(dot(v, v));
    const independent = length > tolerance * before;
    r.data[j * count + j] = independent ? length : 0;
    for (let i = 0; i < v.length; i++) v[i] = independent ? v[i] / length : 0;
  }
  return { q: transpose(vectors), r };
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

/**
 * Eigenvalues of a symmetric matrix, largest first. Row k of `coordinates` holds the products of the
 * k-th eigenvector with the columns of `probes`; by default that is the eigenvector itself.
 */
export function symmetricEigen(a: Matrix, probes = identity(a.rows)): { values: Float64Array; coordinates: Matrix } {
  const n = a.rows;
  return withWorkspace((space) => {
    const width = padded(probes.columns);
    const [matrix, z] = [space.put(a.data), space.putRows(probes, width)];
    const [diagonal, work] = [space.allocate(n), space.allocate(2 * n + width)];
    if (!space.kernels.diagonalise(n, matrix, diagonal, z, width, work)) {
      throw new Error("A dense eigenproblem did not converge.");
    }
    const values = space.take(diagonal, n);
    const order = Array.from(values.keys()).sort((i, j) => values[j] - values[i]);
    return {
      values: Float64Array.from(order, (i) => values[i]),
      coordinates: pickRows(space.takeRows(z, n, probes.columns, width), order),
    };
  });
}
