// Complex functions in real storage. In the interleaved layout, a complex matrix of n rows has 2n real ones, real and
// imaginary in turn. The split layout reads the same numbers as n rows with the imaginary columns after the real ones,
// so that a real operator treats all of them alike.

import { multiply, multiplyTransposed } from "../../linalg/dense";
import { asColumn, column, type Matrix, pickRows, sideBySide, zeros } from "../../linalg/matrix";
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
export class ComplexBasis implements InteriorBasis {
  readonly size: number;

  constructor(
    private readonly real: CondensedBasis,
    private readonly damped: Damping,
  ) {
    this.size = 2 * real.size;
  }

  expand = (coordinates: Matrix) => interleave(this.real.expand(split(coordinates)));
  reduce = (loads: Matrix) => interleave(this.real.reduce(split(loads)));
  interiorSolution = (load: Matrix) => interleave(this.real.interiorSolution(split(conjugate(load))));
  bubbleEnergy = (load: Matrix) =>
    [0, 1].reduce((total, c) => total + this.real.bubbleEnergy(asColumn(column(split(load), c))), 0);

  /** The real part of ψᵀBψ′ with a plain transpose: the test functions are the conjugates (equation 10). */
  writeEnergy(functions: Matrix[], out: Float64Array, offset: number): void {
    if (!functions.length) return;
    // The real rows of ψ and iψ are Re ψ and −Im ψ, which say all.
    const all = sideBySide(functions);
    const parts = pickRows(
      all,
      Int32Array.from({ length: all.rows / 2 }, (_, i) => 2 * i),
    );
    const n = parts.columns;
    const products = zeros(n, n);
    this.real.writeEnergy([parts], products.data, 0);
    const { nodes, matrix } = this.damped;
    const edge = pickRows(parts, nodes);
    const damped = nodes.length ? multiplyTransposed(edge, multiply(matrix, edge)).data : undefined;
    const { data } = products;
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
  }
}
