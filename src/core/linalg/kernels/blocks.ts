// AssemblyScript. Fronts that several factorisations share (linalg/shared-factor.ts). Such a front leaves a block: its
// rows of U, its packed Schur complement, and what its elements add to the diagonal entries of its border.
import { at, get, int, set } from "./dense";
import {
  beginFactor,
  closeFront,
  diagonal,
  dropBelow,
  findRuns,
  front,
  local,
  openFront,
  packed,
  pivots,
  position,
  setInt,
  size,
  step,
} from "./fronts";

/** Opens a front whose diagonal entries are summed from its own elements and blocks alone. */
export function openBlock(first: i32, pivotCount: i32, border: usize, borderCount: i32): void {
  openFront(first, pivotCount, border, borderCount);
  for (let i = 0; i < pivotCount; i++) set(diagonal, first + i, 0);
  for (let i = 0; i < borderCount; i++) set(diagonal, int(border, i), 0);
}

/** Adds a block's Schur complement to the open front. Its border need not be in the front's order. */
export function addBlock(border: usize, count: i32, schur: usize): void {
  const sums = at(schur, (count * (count + 1)) / 2);
  for (let i = 0; i < count; i++) {
    const rank = int(border, i);
    setInt(local, i, int(position, rank));
    set(diagonal, rank, get(diagonal, rank) + get(sums, i));
  }
  const ends = findRuns(count);
  const stride = (<usize>step) << 3;
  for (let i = 0, source = schur; i < count; i++) {
    const row = int(local, i);
    for (let j = i; j < count; ) {
      const column = int(local, j);
      const stop = at(source, int(ends, j) - j);
      j = int(ends, j);
      if (column >= row) {
        let to = at(front, row * step + column);
        for (; source + 8 < stop; source += 16, to += 16) v128.store(to, f64x2.add(v128.load(to), v128.load(source)));
        if (source < stop) store<f64>(to, load<f64>(to) + load<f64>(source));
      } else {
        // A run that lies before this row belongs to the upper triangle as a piece of a column.
        for (let to = at(front, column * step + row); source < stop; source += 8, to += stride)
          store<f64>(to, load<f64>(to) + load<f64>(source));
      }
      source = stop;
    }
  }
}

/** Stores the open front's rows of U at `rows`, and the rest of its block at `schur`. */
export function closeBlock(border: usize, rows: usize, schur: usize, lift: f64): void {
  beginFactor(front, packed, diagonal, position, local, schur, rows, dropBelow, lift);
  closeFront();
  const count = size - pivots;
  const sums = at(schur, (count * (count + 1)) / 2);
  for (let i = 0; i < count; i++) set(sums, i, get(diagonal, int(border, i)));
}
