// The leading invariant subspace of a small matrix that need not be symmetric.
import { multiply, multiplyTransposed } from "./dense";
import { addScaled, column, dot, identity, type Matrix, sideBySide, sliceColumns, transpose, zeros } from "./matrix";
import { independentPart } from "./ritz";

/** The power 2³⁰ tells apart sizes that differ in the seventh digit. */
const SQUARINGS = 30;
/** The sine of the angle between v and Av above which v is taken to belong to a complex pair. */
const TURNING = 1e-6;

/** The longest column of a high power. */
function leadingColumn(a: Matrix): Matrix {
  let power = a;
  for (let k = 0; k < SQUARINGS; k++) {
    const size = Math.sqrt(dot(power.data, power.data)) || 1;
    const unit = { ...power, data: power.data.map((entry) => entry / size) };
    power = multiply(unit, unit);
  }
  const squares = Array.from({ length: a.columns }, (_, j) => dot(column(power, j), column(power, j)));
  const longest = squares.indexOf(Math.max(...squares));
  return sliceColumns(power, longest, longest + 1);
}

/**
 * Orthonormal Schur vectors for the `count` eigenvalues of largest size, or for one more to complete a complex pair.
 * `inverses` has the real part of 1/λ for each.
 */
export function dominantVectors(a: Matrix, count: number): { vectors: Matrix; inverses: number[] } {
  let vectors = zeros(a.rows, 0);
  const inverses: number[] = [];
  while (vectors.columns < Math.min(count, a.rows)) {
    const rest = identity(a.rows);
    if (vectors.columns) addScaled(rest.data, -1, multiply(vectors, transpose(vectors)).data);
    const deflated = multiply(rest, multiply(a, rest));
    const leading = leadingColumn(deflated);
    const { basis } = independentPart(sideBySide([leading, multiply(deflated, leading)]), TURNING);
    if (!basis.columns) break;
    const [p, q, r, s] = multiplyTransposed(basis, multiply(a, basis)).data;
    const paired = (p + s) / (2 * (p * s - q * r));
    inverses.push(...(basis.columns === 1 ? [1 / p] : [paired, paired]));
    vectors = sideBySide([vectors, basis]);
  }
  return { vectors, inverses };
}
