// AssemblyScript. The numeric phase of a multifrontal LU factorisation, in the space that fronts.ts sets up.
// A front is a full square. Rows and columns are swapped only among its pivots, so the plan holds as it is.
// Lᵀ and U are each stored like a Cholesky factor, and substitute.ts solves with them.
import { at, axpy, clear, copy, dot, exchange, gemm, get, int, set, subtractProduct } from "./dense";
import {
  diagonal,
  dropBelow,
  findRuns,
  firstPivot,
  front,
  local,
  openFront,
  PANEL,
  packed,
  pivots,
  position,
  SHORT,
  setInt,
  size,
  step,
} from "./fronts";

let stackTop: usize = 0;
let lower: usize = 0;
let upper: usize = 0;
/** By rank: the place in the elimination order that each equation and each unknown ends up in. */
let rowPlaces: usize = 0;
let columnPlaces: usize = 0;

/** By place in the open front: its equilibration, and where each row and column was before the swaps. */
let rowScales: usize = 0;
let columnScales: usize = 0;
let rowOrigins: usize = 0;
let columnOrigins: usize = 0;
let strip: usize = 0;
/** The open front's pivots, less the columns that were dropped and moved behind them. */
let live = 0;

/** `work` holds 3 largestFront + 4 PANEL doubles. */
export function beginLu(
  stackAt: usize,
  lowerAt: usize,
  upperAt: usize,
  rowsAt: usize,
  columnsAt: usize,
  largestFront: i32,
  work: usize,
): void {
  stackTop = stackAt;
  lower = lowerAt;
  upper = upperAt;
  rowPlaces = rowsAt;
  columnPlaces = columnsAt;
  strip = work;
  rowScales = at(strip, 4 * PANEL);
  columnScales = at(rowScales, largestFront);
  rowOrigins = at(columnScales, largestFront);
  columnOrigins = rowOrigins + ((<usize>largestFront) << 2);
}

export function openLuFront(first: i32, pivotCount: i32, border: usize, borderCount: i32): void {
  openFront(first, pivotCount, border, borderCount);
  for (let i = 4; i < size + 3; i++) clear(i - 3, at(front, i * step));
  live = pivots;
}

/** Adds a square matrix whose rows and columns go where `local` says, or nowhere for −1. */
function addSquare(count: i32, values: usize): void {
  const ends = count > SHORT ? findRuns(count) : 0;
  for (let i = 0; i < count; i++) {
    if (int(local, i) < 0) continue;
    const to = at(front, int(local, i) * step);
    const from = at(values, i * count);
    if (ends) {
      for (let j = 0; j < count; j = int(ends, j))
        if (int(local, j) >= 0) inline.always(axpy(int(ends, j) - j, 1, at(from, j), at(to, int(local, j))));
    } else {
      for (let j = 0; j < count; j++) {
        const column = int(local, j);
        if (column >= 0) set(to, column, get(to, column) + get(from, j));
      }
    }
  }
}

/** Diagonal entries may cancel between elements, so their sizes are summed. */
export function addLuElement(count: i32, unknowns: usize, rank: usize, values: usize): void {
  for (let i = 0; i < count; i++) {
    const unknown = int(rank, int(unknowns, i));
    setInt(local, i, unknown < 0 ? -1 : int(position, unknown));
    if (unknown >= 0) set(diagonal, unknown, get(diagonal, unknown) + abs(get(values, i * count + i)));
  }
  addSquare(count, values);
}

export function addLuChild(border: usize, count: i32): void {
  stackTop = at(stackTop, -count * count);
  for (let i = 0; i < count; i++) setInt(local, i, int(position, int(border, i)));
  addSquare(count, stackTop);
}

/** The size of an entry among the pivots. The diagonal remembers its size before earlier fronts cancelled it. */
function magnitude(i: i32, j: i32): f64 {
  const entry = abs(get(front, i * step + j));
  return i === j ? larger(entry, get(diagonal, firstPivot + i)) : entry;
}

/** Unlike `max`, this compiles to no more than a comparison. */
function larger(a: f64, b: f64): f64 {
  return b > a ? b : a;
}

/**
 * Finds scales that give every row and column among the pivots a largest entry of 1; the entries stay as they are.
 * Starting from the diagonal makes the outcome independent of the scales of basis functions and constraints.
 */
function equilibrate(): void {
  for (let j = 0; j < pivots; j++) {
    const own = magnitude(j, j);
    set(columnScales, j, own > 0 ? 1 / Math.sqrt(own) : 0);
    setInt(rowOrigins, j, j);
    setInt(columnOrigins, j, j);
  }
  for (let i = 0; i < pivots; i++) {
    let largest: f64 = 0;
    for (let j = 0; j < pivots; j++) largest = larger(largest, magnitude(i, j) * get(columnScales, j));
    // This row meets only unknowns that have no diagonal entry.
    if (largest === 0) for (let j = 0; j < pivots; j++) largest = larger(largest, Math.sqrt(magnitude(i, j)));
    set(rowScales, i, largest > 0 ? 1 / largest : 0);
  }
  for (let j = 0; j < pivots; j++) {
    let largest: f64 = 0;
    for (let i = 0; i < pivots; i++) largest = larger(largest, magnitude(i, j) * get(rowScales, i));
    set(columnScales, j, largest > 0 ? 1 / largest : 0);
  }
}

/** Swaps two rows or two columns, which start `across` apart and have their entries `along` apart. */
function swap(a: i32, b: i32, across: i32, along: i32, scales: usize, origins: usize): void {
  if (a === b) return;
  for (let j = 0; j < size; j++) exchange(at(front, j * along + a * across), at(front, j * along + b * across));
  exchange(at(scales, a), at(scales, b));
  const origin = int(origins, a);
  setInt(origins, a, int(origins, b));
  setInt(origins, b, origin);
}

/** Brings column k up to date with the panel's earlier pivots. */
function updateColumn(k: i32, start: i32): void {
  if (k === start) return;
  for (let p = start; p < k; p++) set(strip, p - start, get(front, p * step + k));
  for (let i = k; i < size; i++) {
    const row = at(front, i * step);
    set(row, k, get(row, k) - inline.always(dot(k - start, at(row, start), strip)));
  }
}

/** The row with the largest scaled entry of column k, or −1 if that is only the rounding of what was subtracted. */
function findPivot(k: i32): i32 {
  const columnScale = get(columnScales, k);
  let squares: f64 = 1;
  for (let p = 0; p < k; p++) {
    const entry = get(front, p * step + k) * get(rowScales, p) * columnScale;
    squares += entry * entry;
  }
  let best = -1;
  let largest = dropBelow * Math.sqrt(squares);
  for (let i = k; i < pivots; i++) {
    const entry = abs(get(front, i * step + k)) * get(rowScales, i) * columnScale;
    if (entry > largest) {
      largest = entry;
      best = i;
    }
  }
  set(diagonal, firstPivot + k, largest);
  return best;
}

/**
 * Eliminates the panel of pivots that starts at `start`, in Crout's order: later columns are untouched until
 * the panel ends, so any of them can take a dropped one's place. A dropped column uses up no row, since only
 * the end shows which rows are redundant.
 */
export function eliminateLuPanel(start: i32): void {
  if (start === 0) equilibrate();
  let k = start;
  while (k < min(start + PANEL, live)) {
    updateColumn(k, start);
    const best = findPivot(k);
    if (best < 0) {
      swap(k, --live, 1, step, columnScales, columnOrigins);
      continue;
    }
    swap(k, best, step, 1, rowScales, rowOrigins);
    const row = at(front, k * step);
    const reciprocal = 1 / get(row, k);
    set(row, k, reciprocal);
    for (let i = k + 1; i < size; i++) set(front, i * step + k, reciprocal * get(front, i * step + k));
    k++;
    const above = at(front, start * step + k);
    gemm(1, (size - k + 3) & ~3, k - 1 - start, -1, at(row, start), step, 1, above, step, at(row, k), step);
  }
  if (k === start) return;
  const below = at(front, k * step);
  const right = at(front, start * step + k);
  subtractProduct(size - k, k - start, at(below, start), right, at(below, k), step, packed, strip);
}

/** Stores the front's parts of Lᵀ and U, and pushes its Schur complement. A zero diagonal marks a dropped pivot. */
export function closeLuFront(): void {
  const border = size - pivots;
  const triangle = (pivots * (pivots + 1)) / 2;
  for (let i = 0, packedRow = 0; i < pivots; packedRow += pivots - i, i++) {
    const row = at(front, i * step);
    if (i >= live) {
      set(row, i, 0);
      set(diagonal, firstPivot + i, 0);
    }
    const rectangleRow = triangle + i * border;
    copy(pivots - i, at(row, i), at(upper, packedRow));
    copy(border, at(row, pivots), at(upper, rectangleRow));
    set(lower, packedRow, i < live ? 1 : 0);
    for (let j = i + 1; j < pivots; j++) set(lower, packedRow + j - i, get(front, j * step + i));
    for (let j = 0; j < border; j++) set(lower, rectangleRow + j, get(front, (pivots + j) * step + i));
    setInt(rowPlaces, firstPivot + int(rowOrigins, i), firstPivot + i);
    setInt(columnPlaces, firstPivot + int(columnOrigins, i), firstPivot + i);
  }
  lower = at(lower, triangle + pivots * border);
  upper = at(upper, triangle + pivots * border);
  for (let i = pivots; i < size; i++) {
    copy(border, at(front, i * step + pivots), stackTop);
    stackTop = at(stackTop, border);
  }
}
