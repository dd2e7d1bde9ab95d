// AssemblyScript. The numeric phase of a multifrontal Cholesky factorisation A = UᵀU.
// A front is a dense upper triangle over its pivots and then its border, both in elimination order.
import { at, axpy, clear, copy, gemm, get, int, scale, set, subtractGram } from "./dense";
import { writeStencils } from "./elements";

/** Pivots eliminated between two updates of the rest of a front. */
export const PANEL = 48;

// The LU factorisation in lu.ts works in the same space.
export let front: usize = 0;
export let packed: usize = 0;
export let diagonal: usize = 0;
export let position: usize = 0;
export let local: usize = 0;
let stackTop: usize = 0;
let output: usize = 0;
export let dropBelow: f64 = 0;
let lift: f64 = 0;

export let firstPivot = 0;
export let pivots = 0;
export let size = 0;
export let step = 0;

export function beginFactor(
  frontAt: usize,
  packedAt: usize,
  diagonalAt: usize,
  positionAt: usize,
  localAt: usize,
  stackAt: usize,
  outputAt: usize,
  dropRatio: f64,
  liftRatio: f64,
): void {
  front = frontAt;
  packed = packedAt;
  diagonal = diagonalAt;
  position = positionAt;
  local = localAt;
  stackTop = stackAt;
  output = outputAt;
  dropBelow = dropRatio;
  lift = liftRatio;
}

export function setInt(base: usize, i: i32, value: i32): void {
  store<i32>(base + ((<usize>i) << 2), value);
}

export function openFront(first: i32, pivotCount: i32, border: usize, borderCount: i32): void {
  firstPivot = first;
  pivots = pivotCount;
  size = pivotCount + borderCount;
  step = size + 4;
  for (let i = 0; i < pivotCount; i++) setInt(position, first + i, i);
  for (let i = 0; i < borderCount; i++) setInt(position, int(border, i), pivotCount + i);
  // Tiles overhang the triangle by three entries, which must not hold slow denormal leftovers.
  for (let i = 0; i < size + 3; i++) {
    const from = max(0, i - 3);
    clear(step - from, at(front, i * step + from));
  }
}

/** Adds a dense symmetric element. `rank` maps its unknowns to elimination order, or to −1. */
export function addElement(count: i32, unknowns: usize, rank: usize, values: usize): void {
  for (let i = 0; i < count; i++) {
    const unknown = int(rank, int(unknowns, i));
    setInt(local, i, unknown < 0 ? -1 : int(position, unknown));
    if (unknown >= 0) {
      const sum = at(diagonal, unknown);
      store<f64>(sum, load<f64>(sum) + get(values, i * count + i));
    }
  }
  if (count > SHORT) {
    addByRuns(count, values, false);
    return;
  }
  for (let i = 0; i < count; i++) {
    const row = int(local, i);
    if (row < 0) continue;
    const from = at(values, i * count);
    for (let j = i; j < count; j++) {
      const column = int(local, j);
      if (column < 0) continue;
      const to = at(front, min(row, column) * step + max(row, column));
      store<f64>(to, load<f64>(to) + get(from, j));
    }
  }
}

/** Matrices up to this size are added entry by entry. */
export const SHORT = 20;

/** For each entry of `local`, the end of the run of consecutive places that it lies in. */
export function findRuns(count: i32): usize {
  const ends = local + ((<usize>count) << 2);
  for (let j = count - 1; j >= 0; j--) {
    const continues = j + 1 < count && int(local, j) >= 0 && int(local, j + 1) === int(local, j) + 1;
    setInt(ends, j, continues ? int(ends, j + 1) : j + 1);
  }
  return ends;
}

/**
 * Adds a full or packed symmetric matrix whose rows go where `local` says. Unknowns along a separator
 * are neighbours in the front too, so whole runs of them are added at once.
 */
function addByRuns(count: i32, values: usize, triangular: bool): void {
  const ends = findRuns(count);
  for (let i = 0, from = values; i < count; from = at(from, triangular ? count - i - 1 : count), i++) {
    const row = int(local, i);
    if (row < 0) continue;
    for (let j = triangular ? i : 0; j < count; ) {
      const end = int(ends, j);
      if (int(local, end - 1) >= row) {
        const first = j + max(0, row - int(local, j));
        const stop = at(from, end);
        let source = at(from, first);
        let to = at(front, row * step + int(local, first));
        for (; source + 8 < stop; source += 16, to += 16) v128.store(to, f64x2.add(v128.load(to), v128.load(source)));
        if (source < stop) store<f64>(to, load<f64>(to) + load<f64>(source));
      }
      j = end;
    }
  }
}

/** Adds the listed elements, of `count` unknowns each, of a matrix given by stencils. */
export function addStencilElements(
  listed: i32,
  list: usize,
  count: i32,
  unknowns: usize,
  rank: usize,
  terms: i32,
  addresses: usize,
  scratch: usize,
): void {
  for (let k = 0; k < listed; k++) {
    const element = int(list, k);
    writeStencils(terms, addresses, count * count, element, scratch);
    addElement(count, unknowns + ((<usize>(element * count)) << 2), rank, scratch);
  }
}

/** Pops a child's Schur complement off the stack and adds it to the open front. */
export function addChild(border: usize, count: i32): void {
  stackTop -= (<usize>((count * (count + 1)) / 2)) << 3;
  for (let i = 0; i < count; i++) setInt(local, i, int(position, int(border, i)));
  if (count > 2 * SHORT) {
    addByRuns(count, stackTop, true);
    return;
  }
  let from = stackTop;
  for (let i = 0; i < count; i++) {
    const row = at(front, int(local, i) * step);
    for (let j = i; j < count; j++) {
      const to = at(row, int(local, j));
      store<f64>(to, load<f64>(to) + load<f64>(from));
      from += 8;
    }
  }
}

/** Finishes row i of U, leaving the reciprocal of its diagonal, or zero for a dropped pivot. */
function finishRow(i: i32, groupStart: i32): void {
  const row = at(front, i * step + i);
  for (let p = groupStart; p < i; p++) {
    const above = at(front, p * step + i);
    axpy(size - i, -load<f64>(above), above, row);
  }
  const original = get(diagonal, firstPivot + i);
  const pivot = load<f64>(row) + lift * original;
  const sound = original > 0 && pivot > dropBelow * original;
  const reciprocal = sound ? 1 / Math.sqrt(pivot) : 0;
  scale(size - i, reciprocal, row);
  store<f64>(row, reciprocal);
  set(diagonal, firstPivot + i, sound ? pivot / original : 0);
}

/** Eliminates the panel of pivots that starts at `start`. */
export function eliminatePanel(start: i32): void {
  const end = min(start + PANEL, pivots);
  for (let group = start; group < end; group += 4) {
    const rows = min(4, end - group);
    const above = at(front, start * step + group);
    const target = at(front, group * step + group);
    gemm(rows, (size - group + 3) & ~3, group - start, -1, above, 1, step, above, step, target, step);
    for (let i = group; i < group + rows; i++) finishRow(i, group);
  }
  subtractGram(size - end, end - start, at(front, start * step + end), at(front, end * step + end), step, packed);
}

/** Stores the front's rows of U (a packed triangle, then a rectangle) and pushes its Schur complement. */
export function closeFront(): void {
  const border = size - pivots;
  for (let i = 0; i < pivots; i++) {
    copy(pivots - i, at(front, i * step + i), output);
    output = at(output, pivots - i);
  }
  for (let i = 0; i < pivots; i++) {
    copy(border, at(front, i * step + pivots), output);
    output = at(output, border);
  }
  for (let i = pivots; i < size; i++) {
    copy(size - i, at(front, i * step + i), stackTop);
    stackTop = at(stackTop, size - i);
  }
}
