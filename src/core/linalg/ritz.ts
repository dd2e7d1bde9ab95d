// Eigenproblems within the span of a few vectors.
import { backward, factoriseDense, forward } from "./cholesky";
import { multiply, multiplyTransposed, orthogonalise, symmetricEigen } from "./dense";
import type { Eigenpairs } from "./eigen";
import { apply, type ElementMatrix } from "./elements";
import { addScaled, type Matrix, pickColumns, transpose, zeros } from "./matrix";

/** The share of a vector's length that must lie outside the span of the earlier ones for it to be independent. */
const DEPENDENT = 1e-8;
/** As in the sparse eigensolver: inverted eigenvalues below this share of the largest stand for λ = ∞. */
const NULL = 1e-13;

/** An orthonormal basis of the columns' span, and the columns that gave it. */
export function independentPart(vectors: Matrix, tolerance = DEPENDENT): { basis: Matrix; kept: number[] } {
  if (!vectors.rows || !vectors.columns) return { basis: zeros(vectors.rows, 0), kept: [] };
  const { q, r } = orthogonalise(vectors, tolerance);
  const kept = Array.from({ length: r.rows }, (_, k) => k).filter((k) => r.data[k * (r.rows + 1)] !== 0);
  return { basis: pickColumns(q, kept), kept };
}

/** RᵀAR */
export const projected = (matrix: ElementMatrix, basis: Matrix): Matrix =>
  multiplyTransposed(basis, apply(matrix, basis));

/**
 * The `count` smallest pairs of Az = λMz, or as many as are finite, as combinations of the independent columns of
 * `basis`. A and M are projected on it already. A + σM is factored and never M, which may be singular.
 */
export function ritzPairs(basis: Matrix, stiffness: Matrix, mass: Matrix, shift: number, count: number): Eigenpairs {
  if (!basis.columns) return { values: new Float64Array(0), vectors: basis };
  const factor = factoriseDense({ ...stiffness, data: addScaled(stiffness.data.slice(), shift, mass.data) });
  const inverted = symmetricEigen(forward(factor, transpose(forward(factor, mass))), Math.min(count, basis.columns));
  const thetas = inverted.values.subarray(0, count).filter((theta) => theta > NULL / shift);
  const coordinates = { ...inverted.coordinates, rows: thetas.length };
  const vectors = multiply(basis, backward(factor, transpose(coordinates)));
  const { columns, data } = vectors;
  for (let j = 0; j < columns; j++) {
    // Unit mass, and the largest entry positive so that pictures do not flip.
    let largest = 0;
    for (let k = j; k < data.length; k += columns) if (Math.abs(data[k]) > Math.abs(largest)) largest = data[k];
    const scale = Math.sign(largest) / Math.sqrt(thetas[j]);
    for (let k = j; k < data.length; k += columns) data[k] *= scale;
  }
  return { values: thetas.map((theta) => 1 / theta - shift), vectors };
}
