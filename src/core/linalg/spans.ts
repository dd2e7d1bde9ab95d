import { multiply, multiplyTransposed, symmetricEigen } from "./dense";
import { type Matrix, pickColumns, rowRange, transpose } from "./matrix";
import { independentPart } from "./ritz";

/** As `independentPart`, but a column that is tiny beside the longest is rounding, and not a direction. */
export function spanOf(vectors: Matrix, tolerance: number): { basis: Matrix; kept: number[] } {
  const squares = new Float64Array(vectors.columns);
  for (const [k, entry] of vectors.data.entries()) squares[k % vectors.columns] += entry ** 2;
  const floor = tolerance ** 2 * Math.max(0, ...squares);
  const long = [...squares.keys()].filter((k) => squares[k] > floor);
  const { basis, kept } = independentPart(pickColumns(vectors, long), tolerance);
  return { basis, kept: kept.map((k) => long[k]) };
}

/** As rows, the right singular vectors whose singular values pass `least`, given the largest. */
export function singularRows(vectors: Matrix, least: (largest: number) => number): Matrix {
  if (!vectors.columns) return { ...vectors, rows: 0 };
  const { values, coordinates } = symmetricEigen(multiplyTransposed(vectors, vectors));
  const floor = least(Math.sqrt(Math.max(0, values[0]))) ** 2;
  const { data, ...size } = rowRange(coordinates, 0, values.filter((square) => square > floor).length);
  return { ...size, data: data.slice() };
}

/** A proper orthogonal decomposition: the directions down to a share of the strongest. */
export function leadingPart(vectors: Matrix, share: number): Matrix {
  const rows = singularRows(vectors, (largest) => share * largest);
  return rows.rows ? independentPart(multiply(vectors, transpose(rows))).basis : pickColumns(vectors, []);
}
