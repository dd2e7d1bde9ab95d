// GMRES (Saad and Schultz 1986), for matrices that are not symmetric or not definite.
import { addScaled, dot } from "./matrix";

type Product = (x: Float64Array) => Float64Array;

export interface MinimalResidual {
  /** The Euclidean norm of the residual, over that of the load. */
  residual: number;
  /** The iterate, which is formed only on demand. */
  x(): Float64Array;
}

/**
 * Iterates from zero, and yields after every step until the caller has had enough. It keeps a vector for each step.
 * `matrix` must return a new array, and a caller that has a preconditioner applies it to the matrix and the load.
 */
export function* gmres(matrix: Product, load: Float64Array): Generator<MinimalResidual> {
  const size = Math.sqrt(dot(load, load));
  const basis: Float64Array[] = [load.map((entry) => entry / size)];
  // Givens rotations keep the Hessenberg matrix triangular, and are applied to the right-hand side as well.
  const [columns, rotations, right]: [number[][], number[][], number[]] = [[], [], [size]];
  const x = () => {
    const [total, rest] = [new Float64Array(load.length), [...right]];
    for (let j = columns.length - 1; j >= 0; j--) {
      const coefficient = rest[j] / columns[j][j];
      for (let i = 0; i < j; i++) rest[i] -= coefficient * columns[j][i];
      addScaled(total, coefficient, basis[j]);
    }
    return total;
  };
  for (let k = 0; right[k]; k++) {
    const next = matrix(basis[k]);
    const column = basis.map((vector) => {
      const overlap = dot(vector, next);
      addScaled(next, -overlap, vector);
      return overlap;
    });
    for (const [i, [cos, sin]] of rotations.entries())
      [column[i], column[i + 1]] = [cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]];
    const length = Math.sqrt(dot(next, next));
    const pivot = Math.hypot(column[k], length);
    if (!(pivot > 0)) return;
    const [cos, sin] = [column[k] / pivot, length / pivot];
    column[k] = pivot;
    rotations.push([cos, sin]);
    columns.push(column);
    [right[k], right[k + 1]] = [cos * right[k], -sin * right[k]];
    for (let i = 0; i < next.length; i++) next[i] /= length;
    basis.push(next);
    yield { residual: Math.abs(right[k + 1]) / size, x };
  }
}
