// AssemblyScript. The steps of linalg/penalised.ts. Every vector is a panel of four columns, each with its own
// coefficients. L is a strict lower triangle by rows, whose `columns` are byte offsets into a panel.
import { at, clear, get, packedTile, set } from "./dense";
import { Ints } from "./ints";

/** Adds the number of a part's couplings in row i of L to starts[i + 2]. `rows` has `held` for an unknown that is held. */
export function countLower(count: i32, pairs: Ints, rows: Ints, held: i32, starts: Ints): void {
  for (let k = 0; k < count; k++) {
    const row = max(rows[pairs[2 * k]], rows[pairs[2 * k + 1]]);
    if (row < held) starts[row + 2] += 1;
  }
}

/** Puts them in L, scaled on both sides. starts[i + 1] is the next free place in row i. */
export function fillLower(
  count: i32,
  pairs: Ints,
  rows: Ints,
  held: i32,
  starts: Ints,
  given: usize,
  scales: usize,
  columns: Ints,
  values: usize,
): void {
  for (let k = 0; k < count; k++) {
    const i = rows[pairs[2 * k]];
    const j = rows[pairs[2 * k + 1]];
    const row = max(i, j);
    if (row === held) continue;
    const place = starts[row + 1];
    starts[row + 1] = place + 1;
    columns[place] = min(i, j) << 5;
    set(values, place, get(given, k) * get(scales, i) * get(scales, j));
  }
}

/** Multiplies row i of a panel by scales[rows[i]]. */
export function scalePanel(n: i32, panel: usize, rows: Ints, scales: usize): void {
  for (let i = 0; i < n; i++) {
    const factor = v128.load64_splat(at(scales, rows[i]));
    const row = at(panel, 4 * i);
    v128.store(row, f64x2.mul(factor, v128.load(row)));
    v128.store(row, f64x2.mul(factor, v128.load(row, 16)), 16);
  }
}

/** T ← (I/ω + Lᵀ)⁻¹T, and Y = P − (2/ω − 1)T. */
export function relaxUp(
  n: i32,
  starts: Ints,
  columns: Ints,
  values: usize,
  omega: f64,
  t: usize,
  p: usize,
  y: usize,
): void {
  const weight = f64x2.splat(omega);
  const excess = f64x2.splat(2 / omega - 1);
  for (let i = n - 1; i >= 0; i--) {
    const row = (<usize>i) << 5;
    const low = f64x2.mul(weight, v128.load(t + row));
    const high = f64x2.mul(weight, v128.load(t + row, 16));
    v128.store(t + row, low);
    v128.store(t + row, high, 16);
    v128.store(y + row, f64x2.sub(v128.load(p + row), f64x2.mul(excess, low)));
    v128.store(y + row, f64x2.sub(v128.load(p + row, 16), f64x2.mul(excess, high)), 16);
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const entry = v128.load64_splat(at(values, k));
      const to = t + columns[k];
      v128.store(to, f64x2.sub(v128.load(to), f64x2.mul(entry, low)));
      v128.store(to, f64x2.sub(v128.load(to, 16), f64x2.mul(entry, high)), 16);
    }
  }
}

/** Y ← (I/ω + L)⁻¹Y */
export function relaxDown(n: i32, starts: Ints, columns: Ints, values: usize, omega: f64, y: usize): void {
  const weight = f64x2.splat(omega);
  for (let i = 0; i < n; i++) {
    const row = at(y, 4 * i);
    let low = v128.load(row);
    let high = v128.load(row, 16);
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const entry = v128.load64_splat(at(values, k));
      const from = y + columns[k];
      low = f64x2.sub(low, f64x2.mul(entry, v128.load(from)));
      high = f64x2.sub(high, f64x2.mul(entry, v128.load(from, 16)));
    }
    v128.store(row, f64x2.mul(weight, low));
    v128.store(row, f64x2.mul(weight, high), 16);
  }
}

/** Y += QQᵀT, for a panel Q on some rows. `work` holds 4n + 16 doubles. */
export function addPenalty(n: i32, rows: Ints, q: usize, t: usize, y: usize, work: usize): void {
  const own = at(work, 16);
  for (let i = 0; i < n; i++) {
    const from = at(t, 4 * rows[i]);
    v128.store(at(own, 4 * i), v128.load(from));
    v128.store(at(own, 4 * i), v128.load(from, 16), 16);
  }
  clear(16, work);
  packedTile(n, 1, q, own, work, 32);
  for (let i = 0, from = q; i < n; i++, from += 32) {
    const to = at(y, 4 * rows[i]);
    const a = v128.load64_splat(from);
    const b = v128.load64_splat(from, 8);
    const c = v128.load64_splat(from, 16);
    const d = v128.load64_splat(from, 24);
    inline.always(addFour(to, a, b, c, d, work));
    inline.always(addFour(to + 16, a, b, c, d, work + 16));
  }
}

function addFour(to: usize, a: v128, b: v128, c: v128, d: v128, s: usize): void {
  const first = f64x2.add(f64x2.mul(a, v128.load(s)), f64x2.mul(b, v128.load(s, 32)));
  const second = f64x2.add(f64x2.mul(c, v128.load(s, 64)), f64x2.mul(d, v128.load(s, 96)));
  v128.store(to, f64x2.add(v128.load(to), f64x2.add(first, second)));
}

/** Y += X·diag(factors), and then dots[j] = Yⱼ·Zⱼ. */
export function addColumns(n: i32, factors: usize, x: usize, y: usize, z: usize, dots: usize): void {
  const left = v128.load(factors);
  const right = v128.load(factors, 16);
  let first = f64x2.splat(0);
  let second = first;
  for (let row: usize = 0, end = (<usize>n) << 5; row < end; row += 32) {
    const low = f64x2.add(v128.load(y + row), f64x2.mul(left, v128.load(x + row)));
    const high = f64x2.add(v128.load(y + row, 16), f64x2.mul(right, v128.load(x + row, 16)));
    v128.store(y + row, low);
    v128.store(y + row, high, 16);
    first = f64x2.add(first, f64x2.mul(low, v128.load(z + row)));
    second = f64x2.add(second, f64x2.mul(high, v128.load(z + row, 16)));
  }
  v128.store(dots, first);
  v128.store(dots, second, 16);
}

/** X += T·diag(lengths), and then P = T = R + P·diag(turns). */
export function turnColumns(n: i32, lengths: usize, turns: usize, x: usize, t: usize, p: usize, r: usize): void {
  for (let k: usize = 0, end = (<usize>n) << 5; k < end; k += 16) {
    const half = k & 16;
    v128.store(x + k, f64x2.add(v128.load(x + k), f64x2.mul(v128.load(lengths + half), v128.load(t + k))));
    const next = f64x2.add(v128.load(r + k), f64x2.mul(v128.load(turns + half), v128.load(p + k)));
    v128.store(p + k, next);
    v128.store(t + k, next);
  }
}
