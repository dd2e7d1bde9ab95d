// Eigenproblems within the span of a few vectors.
import { backward, factoriseDense, forward } from "./cholesky";
import { multiply, orthogonalise, symmetricEigen } from "./dense";
import { type Eigenpairs, smallestEigenpairs } from "./eigen";
import { type ElementMatrix, residentProduct } from "./elements";
import { asOneElement } from "./fronts";
import { addScaled, type Matrix, pickColumns, rowRange, scaledRows, transpose, zeros } from "./matrix";
import { padded, withWorkspace } from "./workspace";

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

/** RᵀAR, where R is some matrices side by side. */
export function projected(matrix: ElementMatrix, ...parts: Matrix[]): Matrix {
  return withWorkspace((space) => {
    const [rows, columns] = [matrix.pattern.size, parts.reduce((count, part) => count + part.columns, 0)];
    const width = padded(columns);
    const [vectors, image, result] = [space.zeros(rows * width), space.zeros(rows * width), space.zeros(width ** 2)];
    for (let k = 0, to = vectors; k < parts.length; to += 8 * parts[k++].columns)
      space.borrowing(() => space.kernels.scatterRows(rows, parts[k].columns, space.put(parts[k].data), 0, to, width));
    residentProduct(space, matrix)(vectors, image, width);
    space.kernels.gemm(columns, width, rows, 1, vectors, 1, width, image, width, result, width);
    return space.takeRows(result, columns, columns, width);
  });
}

/** Makes the largest entry of each column positive, so that pictures do not flip. */
export function upright(vectors: Matrix): Matrix {
  const { columns, data } = vectors;
  for (let j = 0; j < columns; j++) {
    let largest = 0;
    for (let k = j; k < data.length; k += columns) if (Math.abs(data[k]) > Math.abs(largest)) largest = data[k];
    if (largest < 0) for (let k = j; k < data.length; k += columns) data[k] *= -1;
  }
  return vectors;
}

/** The `count` smallest pairs of a dense Az = λMz, or as many as are finite. A + σM is factored and never M, which may be singular. */
function densePairs(stiffness: Matrix, mass: Matrix, shift: number, count: number): Eigenpairs {
  const factor = factoriseDense({ ...stiffness, data: addScaled(stiffness.data.slice(), shift, mass.data) });
  const inverted = symmetricEigen(forward(factor, transpose(forward(factor, mass))), Math.min(count, mass.rows));
  const thetas = inverted.values.subarray(0, count).filter((theta) => theta > NULL / shift);
  const unitMass = thetas.map((theta) => 1 / Math.sqrt(theta));
  const coordinates = scaledRows(rowRange(inverted.coordinates, 0, thetas.length), unitMass);
  return { values: thetas.map((theta) => 1 / theta - shift), vectors: backward(factor, transpose(coordinates)) };
}

/** With more than this many unknowns to each wanted pair, Lanczos beats the full decomposition. */
const FEW = 10;
/** The relative residual of its pairs. The error of an eigenvalue is the square of this. */
const TOLERANCE = 1e-8;

/** The same by Lanczos where that is faster. A + σM must be well clear of singular, since each step solves with it afresh. */
export function fewDensePairs(stiffness: Matrix, mass: Matrix, shift: number, count: number): Eigenpairs {
  if (mass.rows <= FEW * count) return densePairs(stiffness, mass, shift, count);
  const [[plan, a], [, m]] = [asOneElement(stiffness), asOneElement(mass)];
  return smallestEigenpairs({ plan, stiffness: a, mass: m, shift, tolerance: TOLERANCE }, count);
}

/** The smallest pairs as combinations of the independent columns of `basis`, on which A and M are projected already. */
export function ritzPairs(basis: Matrix, stiffness: Matrix, mass: Matrix, shift: number, count: number): Eigenpairs {
  if (!basis.columns) return { values: new Float64Array(0), vectors: basis };
  const { values, vectors } = densePairs(stiffness, mass, shift, count);
  return { values, vectors: upright(multiply(basis, vectors)) };
}
