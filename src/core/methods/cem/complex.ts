// Complex functions in real storage. In the interleaved layout, a complex matrix of n rows has 2n real ones, real and
// imaginary in turn. The split layout reads the same numbers as n rows with the imaginary columns after the real ones,
// so that a real operator treats all of them alike.

import { multiply, multiplyTransposed } from "../../linalg/dense";
import { type Matrix, pickRows, sideBySide, sliceColumns, sum, zeros } from "../../linalg/matrix";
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
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      both.data[2 * (i * columns + j)] = data[i * columns + j];
      both.data[2 * (i * columns + j) + 1] = i % 2 ? data[(i - 1) * columns + j] : -data[(i + 1) * columns + j];
    }
  }
  return both;
}

/** The skeleton nodes of a cell that lie on an absorbing boundary, and the matrix D among them. */
export interface Damping {
  nodes: Int32Array;
  matrix: Matrix;
}

/** A local basis with complex coordinates. Loads come with their imaginary parts negated, as `stiffness` has them. */
export const complexBasis = (real: CondensedBasis, damping: Damping): InteriorBasis => ({
  size: 2 * real.size,
  expand: (coordinates) => interleave(real.expand(split(coordinates))),
  reduce: (loads) => interleave(real.reduce(split(loads))),
  interiorSolution: (load) => interleave(real.interiorSolution(split(conjugate(load)))),
  bubbleEnergy: (load) => sum([0, 1].map((part) => real.bubbleEnergy(sliceColumns(split(load), part, part + 1)))),
  // The real part of ψᵀBψ′ with a plain transpose, since the test functions are the conjugates (equation 10).
  writeEnergy(functions, out, offset) {
    if (!functions.length) return;
    // The real parts of ψ and iψ are Re ψ and −Im ψ, so the imaginary rows are not needed.
    const all = sideBySide(functions);
    const n = all.columns;
    const parts = sliceColumns(split(all), 0, n);
    const { data } = zeros(n, n);
    real.writeEnergy([parts], data, 0);
    const edge = pickRows(parts, damping.nodes);
    const damped = edge.rows ? multiplyTransposed(edge, multiply(damping.matrix, edge)).data : undefined;
    for (let i = 0; i < n; i += 2) {
      for (let k = i * n; k < (i + 1) * n; k += 2) {
        let [re, im] = [data[k] - data[k + n + 1], -data[k + 1] - data[k + n]];
        if (damped) {
          re -= damped[k + 1] + damped[k + n];
          im -= damped[k] - damped[k + n + 1];
        }
        out[offset + k] = re;
        out[offset + k + 1] = -im;
        out[offset + k + n] = -im;
        out[offset + k + n + 1] = -re;
      }
    }
  },
});
