// The directions that some columns span, without those that are only rounding.
import { multiply, multiplyTransposed, symmetricEigen } from "./dense";
import { type Matrix, pickColumns, rowRange, transpose } from "./matrix";
import { independentPart } from "./ritz";

export function columnSquares({ columns, data }: Matrix): Float64Array {
  const squares = new Float64Array(columns);
  for (let k = 0; k < data.length; k += columns) for (let j = 0; j < columns; j++) squares[j] += data[k + j] ** 2;
  return squares;
}

/** An orthonormal basis and the columns that gave it. Unlike `independentPart`, it skips columns that are tiny beside the longest. */
export function spanOf(vectors: Matrix, tolerance: number): { basis: Matrix; kept: number[] } {
  const squares = columnSquares(vectors);
  const floor = tolerance ** 2 * Math.max(0, ...squares);
  const long = [...squares.keys()].filter((k) => squares[k] > floor);
  const { basis, kept } = independentPart(pickColumns(vectors, long), tolerance);
  return { basis, kept: kept.map((k) => long[k]) };
}

/** The right singular vectors, as rows, whose singular values exceed `least` of the largest one. */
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
