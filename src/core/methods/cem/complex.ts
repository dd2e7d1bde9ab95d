// Complex functions in real storage. In the interleaved layout, a complex matrix of n rows has 2n real ones, real and
// imaginary in turn. The split layout reads the same numbers as n rows with the imaginary columns after the real ones,
// so that a real operator treats all of them alike.

import { type Damping, writeComplexCongruence } from "../../linalg/congruence";
import { type Matrix, sideBySide, sliceColumns, sum, zeros } from "../../linalg/matrix";
import type { CondensedBasis, InteriorBasis } from "../../multiscale/patches/condensed-cell";

export const split = ({ rows, columns, data }: Matrix): Matrix => ({ rows: rows / 2, columns: 2 * columns, data });
export const interleave = ({ rows, columns, data }: Matrix): Matrix => ({ rows: 2 * rows, columns: columns / 2, data });

export const withZeroImaginary = (real: Matrix): Matrix =>
  interleave(sideBySide([real, zeros(real.rows, real.columns)]));

export const conjugate = (values: Matrix): Matrix => ({
  ...values,
  data: values.data.map((value, k) => (Math.floor(k / values.columns) % 2 ? -value : value)),
});

/** Each column ψ, followed by iψ: a complex coefficient is two real ones. */
export function withMultiplesByI({ rows, columns, data }: Matrix): Matrix {
  const both = zeros(rows, 2 * columns);
  const to = both.data;
  for (let row = 0; row < data.length; row += 2 * columns) {
    for (let re = row, im = row + columns; re < row + columns; re++, im++) {
      to[2 * re] = to[2 * im + 1] = data[re];
      to[2 * im] = data[im];
      to[2 * re + 1] = -data[im];
    }
  }
  return both;
}

/** A local basis with complex coordinates. Loads come with their imaginary parts negated, as `stiffness` has them. */
export const complexBasis = (real: CondensedBasis, damping: Damping): InteriorBasis => ({
  size: 2 * real.size,
  expand: (coordinates) => interleave(real.expand(split(coordinates))),
  reduce: (loads) => interleave(real.reduce(split(loads))),
  interiorSolution: (load) => interleave(real.interiorSolution(split(conjugate(load)))),
  bubbleEnergy: (load) => sum([0, 1].map((part) => real.bubbleEnergy(sliceColumns(split(load), part, part + 1)))),
  // The real part of ψᵀBψ′ with a plain transpose, since the test functions are the conjugates (equation 10).
  writeEnergy: (functions, out, offset) =>
    writeComplexCongruence({ a: real.cell.sigma, r: real.cell.d0 }, damping, functions, out, offset),
});
