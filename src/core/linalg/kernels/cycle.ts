// AssemblyScript. The steps of a multigrid cycle, for a symmetric matrix L + D + Lᵀ. Each reads L once: a row is
// gathered for L, and scattered for Lᵀ while it is at hand.
import { get, set } from "./dense";
import { columnOf, ENTRY, entryOf, rowAt } from "./sparse";

function gathered(first: usize, end: usize, x: usize): f64 {
  let total: f64 = 0;
  for (let k = first; k < end; k += ENTRY) total += entryOf(k) * get(x, columnOf(k));
  return total;
}

function scatter(first: usize, end: usize, factor: f64, y: usize): void {
  for (let k = first; k < end; k += ENTRY) {
    const j = columnOf(k);
    set(y, j, get(y, j) + factor * entryOf(k));
  }
}

/** A piece that nothing holds ends as one unknown with a zero diagonal, which solves to zero. */
export function invertDiagonal(from: i32, to: i32, diagonal: usize): void {
  for (let i = from; i < to; i++) set(diagonal, i, get(diagonal, i) > 0 ? 1 / get(diagonal, i) : 0);
}

/** (Ax)ᵢ = sᵢxᵢ + Σ aᵢⱼ(xⱼ − xᵢ), with the row sums s. Differences keep their digits in a channel of any contrast. */
export function applyCouplings(from: i32, to: i32, lower: usize, sums: usize, x: usize, y: usize): void {
  for (let i = from, k = rowAt(lower, from); i < to; i++) {
    const own = get(x, i);
    let total = get(sums, i) * own;
    for (const end = rowAt(lower, i + 1); k < end; k += ENTRY) {
      const j = columnOf(k);
      const flux = entryOf(k) * (get(x, j) - own);
      total += flux;
      set(y, j, get(y, j) - flux);
    }
    set(y, i, total);
  }
}

/** A Gauss-Seidel sweep from x = 0, and its residual −Lᵀx. */
export function sweepDown(from: i32, to: i32, lower: usize, reciprocals: usize, b: usize, x: usize, r: usize): void {
  for (let i = from; i < to; i++) {
    const first = rowAt(lower, i);
    const end = rowAt(lower, i + 1);
    const value = (get(b, i) - inline.always(gathered(first, end, x))) * get(reciprocals, i);
    set(x, i, value);
    set(r, i, 0);
    inline.always(scatter(first, end, -value, r));
  }
}

/** A sweep in the opposite order, so that the cycle is symmetric. It uses up b. Rows are counted from the last. */
export function sweepUp(from: i32, to: i32, rows: i32, lower: usize, reciprocals: usize, b: usize, x: usize): void {
  for (let i = rows - 1 - from; i >= rows - to; i--) {
    const first = rowAt(lower, i);
    const end = rowAt(lower, i + 1);
    const value = (get(b, i) - inline.always(gathered(first, end, x))) * get(reciprocals, i);
    set(x, i, value);
    inline.always(scatter(first, end, -value, b));
  }
}

/** coarse += Pᵀ fine */
export function restrictRows(from: i32, to: i32, p: usize, fine: usize, coarse: usize): void {
  for (let i = from; i < to; i++) inline.always(scatter(rowAt(p, i), rowAt(p, i + 1), get(fine, i), coarse));
}

/** fine += P coarse */
export function prolongRows(from: i32, to: i32, p: usize, coarse: usize, fine: usize): void {
  for (let i = from; i < to; i++)
    set(fine, i, get(fine, i) + inline.always(gathered(rowAt(p, i), rowAt(p, i + 1), coarse)));
}
