// AssemblyScript. Assembled sparse matrices, which only multigrid needs. A matrix is one block of memory, so that it
// can be moved: the offset in bytes of each row and of the end, and then the entries. An entry is a column and a value.
// Kernels work on the rows `from` to `to`, because a thread only takes up optimised code between two calls.
import { at, get, set } from "./dense";
import { writeStencils } from "./elements";
import { Ints } from "./ints";

export const ENTRY: usize = 12;

export function rowAt(matrix: usize, i: i32): usize {
  return matrix + load<u32>(matrix + ((<usize>i) << 2));
}

export function setRowAt(matrix: usize, i: i32, address: usize): void {
  store<u32>(matrix + ((<usize>i) << 2), <u32>(address - matrix));
}

export function columnOf(entry: usize): i32 {
  return load<i32>(entry);
}

export function entryOf(entry: usize): f64 {
  return load<f64>(entry, 4);
}

function put(entry: usize, column: i32, value: f64): void {
  store<i32>(entry, column);
  store<f64>(entry, value, 4);
}

/** A matrix of unknown length is written at the top of the heap, which must grow as it does. */
export function makeRoom(end: usize, entries: i32): void {
  const pages = <i32>((<u64>end + <u64>entries * ENTRY) >> 16) + 1 - memory.size();
  if (pages > 0 && memory.grow(pages + 512) < 0) unreachable();
}

/**
 * Adds a value to the row that is being written from `row` to `end`, and returns the new end. `places` has the address
 * of each column's latest entry, and is zero at first.
 */
export function accumulate(places: Ints, row: usize, end: usize, column: i32, value: f64): usize {
  const place = <usize>places[column];
  if (place >= row) {
    store<f64>(place, entryOf(place) + value, 4);
    return end;
  }
  places[column] = <i32>end;
  put(end, column, value);
  return end + ENTRY;
}

/** Turns the length of each row into offsets. They come one row late, and `append` moves them to their places. */
export function openRows(rows: i32, matrix: Ints): f64 {
  let offset = 4 * <i64>(rows + 1);
  for (let i = 1; i <= rows; i++) {
    const length = matrix[i];
    matrix[i] = <i32>offset;
    offset += <i64>length * ENTRY;
  }
  matrix[0] = 4 * (rows + 1);
  return <f64>offset;
}

function append(matrix: usize, row: i32, column: i32, value: f64): void {
  const entry = rowAt(matrix, row + 1);
  put(entry, column, value);
  setRowAt(matrix, row + 1, entry + ENTRY);
}

export function countColumns(from: i32, to: i32, matrix: usize, lengths: Ints): void {
  for (let k = rowAt(matrix, from), end = rowAt(matrix, to); k < end; k += ENTRY) lengths[columnOf(k) + 1] += 1;
}

export function transposeRows(from: i32, to: i32, matrix: usize, transposed: usize): void {
  for (let i = from; i < to; i++)
    for (let k = rowAt(matrix, i), end = rowAt(matrix, i + 1); k < end; k += ENTRY)
      inline.always(append(transposed, columnOf(k), i, entryOf(k)));
}

/**
 * Counts the entries that elements give to each row of the strict lower triangle. Held unknowns are −1. Where all
 * elements have the same zeros, `sample` is one with those zeros, and otherwise it is 0.
 */
export function countCouplings(from: i32, to: i32, starts: Ints, unknowns: Ints, sample: usize, lengths: Ints): void {
  for (let e = from; e < to; e++) {
    const own = unknowns.from(starts[e]);
    const n = starts[e + 1] - starts[e];
    for (let a = 1; a < n; a++) {
      const i = own[a];
      for (let b = 0; b < a; b++)
        if ((i | own[b]) >= 0 && (!sample || get(sample, a * n + b) !== 0)) lengths[max(i, own[b]) + 1] += 1;
    }
  }
}

/**
 * Appends those entries, and adds up the row sums. An element is its matrix followed by its row sums. The elements
 * follow each other from `elements` on, or else that is room for one, which is written from the `terms` stencils.
 */
export function addCouplings(
  from: i32,
  to: i32,
  starts: Ints,
  unknowns: Ints,
  sample: usize,
  terms: i32,
  stencils: usize,
  elements: usize,
  lower: usize,
  sums: usize,
): void {
  for (let e = from, element = elements; e < to; e++) {
    const own = unknowns.from(starts[e]);
    const n = starts[e + 1] - starts[e];
    if (terms) writeStencils(terms, stencils, n * (n + 1), e, element);
    for (let a = 0; a < n; a++) {
      const i = own[a];
      if (i >= 0) set(sums, i, get(sums, i) + get(element, n * n + a));
      for (let b = 0; b < a; b++) {
        if (sample && get(sample, a * n + b) === 0) continue;
        const row = max(i, own[b]);
        const column = min(i, own[b]);
        const value = get(element, a * n + b);
        if (column >= 0) inline.always(append(lower, row, column, value));
        else if (row >= 0) set(sums, row, get(sums, row) - value);
      }
    }
    if (!terms) element = at(element, n * (n + 1));
  }
}

/**
 * Writes the strict lower triangle of A + B, with each column once in a row. B may be 0. The result may overwrite
 * A, if `rows` is a copy of A's offsets.
 */
export function sumLower(from: i32, to: i32, a: usize, rows: Ints, b: usize, places: Ints, out: usize): void {
  for (let i = from; i < to; i++) {
    const row = rowAt(out, i);
    let end = row;
    for (let half = 0, halves = b ? 2 : 1; half < halves; half++) {
      const first = half ? rowAt(b, i) : a + <usize>rows[i];
      const last = half ? rowAt(b, i + 1) : a + <usize>rows[i + 1];
      makeRoom(end, <i32>((last - first) / ENTRY));
      for (let k = first; k < last; k += ENTRY)
        if (columnOf(k) < i && entryOf(k) !== 0)
          end = inline.always(accumulate(places, row, end, columnOf(k), entryOf(k)));
    }
    setRowAt(out, i + 1, end);
  }
}

function addRowTimes(places: Ints, row: usize, start: usize, matrix: usize, i: i32, factor: f64): usize {
  let end = start;
  for (let k = rowAt(matrix, i), last = rowAt(matrix, i + 1); k < last; k += ENTRY)
    end = inline.always(accumulate(places, row, end, columnOf(k), factor * entryOf(k)));
  return end;
}

/** Writes (A + D/2)B by Gustavson's algorithm (1978). The diagonal D may be 0. */
export function multiplyRows(
  from: i32,
  to: i32,
  a: usize,
  diagonal: usize,
  b: usize,
  columns: i32,
  places: Ints,
  out: usize,
): void {
  for (let i = from; i < to; i++) {
    const row = rowAt(out, i);
    makeRoom(row, columns);
    let end = diagonal ? addRowTimes(places, row, row, b, i, get(diagonal, i) / 2) : row;
    for (let k = rowAt(a, i), last = rowAt(a, i + 1); k < last; k += ENTRY)
      end = inline.always(addRowTimes(places, row, end, b, columnOf(k), entryOf(k)));
    setRowAt(out, i + 1, end);
  }
}
