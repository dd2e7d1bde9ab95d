// AssemblyScript. Rearranging matrices. These loops are as fast in JavaScript, but only after each thread
// has compiled them, which takes longer than a whole solve should.
import { at, clear, copy, get, int, set } from "./dense";

/** Row i of `dense` goes to row rank[i] of `spread`, or nowhere for −1. Address 0 stands for rank[i] = i. */
export function scatterRows(rows: i32, columns: i32, dense: usize, rank: usize, spread: usize, width: i32): void {
  for (let i = 0; i < rows; i++) {
    const row = rank ? int(rank, i) : i;
    if (row >= 0) copy(columns, at(dense, i * columns), at(spread, row * width));
  }
}

/** The inverse, into rows that lie `step` doubles apart. */
export function gatherRows(
  rows: i32,
  columns: i32,
  dense: usize,
  step: i32,
  rank: usize,
  spread: usize,
  width: i32,
): void {
  for (let i = 0; i < rows; i++) {
    const row = rank ? int(rank, i) : i;
    if (row >= 0) copy(columns, at(spread, row * width), at(dense, i * step));
    else clear(columns, at(dense, i * step));
  }
}

/** Row i of `dense` becomes the first `columns` entries of row picked[i] of `spread`, times factors[i]. */
export function gatherScaledRows(
  rows: i32,
  columns: i32,
  dense: usize,
  picked: usize,
  factors: usize,
  spread: usize,
  width: i32,
): void {
  for (let i = 0, to = dense; i < rows; i++) {
    const from = at(spread, int(picked, i) * width);
    for (let j = 0; j < columns; j++, to += 8) store<f64>(to, get(factors, i) * get(from, j));
  }
}

/** Multiplies a column by ±factor, with the sign that makes its first entry of largest size positive. */
export function scaleColumn(rows: i32, column: usize, step: i32, factor: f64): void {
  let largest: f64 = 0;
  for (let i = 0; i < rows; i++) {
    const value = get(column, i * step);
    if (abs(value) > 1.00001 * abs(largest)) largest = value;
  }
  const signed = largest < 0 ? -factor : factor;
  for (let i = 0; i < rows; i++) set(column, i * step, signed * get(column, i * step));
}

/** A full matrix from its upper triangle, packed row by row. */
export function unpackSymmetric(size: i32, packed: usize, full: usize): void {
  for (let i = 0, from = packed; i < size; i++) {
    for (let j = i; j < size; j++, from += 8) {
      set(full, i * size + j, load<f64>(from));
      set(full, j * size + i, load<f64>(from));
    }
  }
}
