// AssemblyScript. A panel is four vectors side by side: n rows of four doubles.
import { at, axpy, clear, get, packedTile, set } from "./dense";

/** C (4 × 4) = VᵀW */
export function panelOverlaps(n: i32, v: usize, w: usize, c: usize): void {
  clear(16, c);
  packedTile(n, 1, v, w, c, 32);
}

/** W ← βW + αVC for C (4 × 4) with rows `step` doubles apart, and β 0 or 1. V may be W itself. */
export function panelUpdate(n: i32, beta: i32, w: usize, alpha: f64, v: usize, c: usize, step: i32): void {
  const factor = f64x2.splat(alpha);
  const c0 = f64x2.mul(factor, v128.load(c));
  const c1 = f64x2.mul(factor, v128.load(c, 16));
  const c2 = f64x2.mul(factor, v128.load(at(c, step)));
  const c3 = f64x2.mul(factor, v128.load(at(c, step), 16));
  const c4 = f64x2.mul(factor, v128.load(at(c, 2 * step)));
  const c5 = f64x2.mul(factor, v128.load(at(c, 2 * step), 16));
  const c6 = f64x2.mul(factor, v128.load(at(c, 3 * step)));
  const c7 = f64x2.mul(factor, v128.load(at(c, 3 * step), 16));
  for (let from = v, to = w, end = at(w, 4 * n); to < end; from += 32, to += 32) {
    let s = v128.load64_splat(from);
    let low = f64x2.mul(s, c0);
    let high = f64x2.mul(s, c1);
    s = v128.load64_splat(from, 8);
    low = f64x2.add(low, f64x2.mul(s, c2));
    high = f64x2.add(high, f64x2.mul(s, c3));
    s = v128.load64_splat(from, 16);
    low = f64x2.add(low, f64x2.mul(s, c4));
    high = f64x2.add(high, f64x2.mul(s, c5));
    s = v128.load64_splat(from, 24);
    low = f64x2.add(low, f64x2.mul(s, c6));
    high = f64x2.add(high, f64x2.mul(s, c7));
    v128.store(to, beta ? f64x2.add(v128.load(to), low) : low);
    v128.store(to, beta ? f64x2.add(v128.load(to, 16), high) : high, 16);
  }
}

/**
 * Removes from W its parts along the orthonormal panels from `first` up to `end`, the latest first. From the panel `kept`
 * on, their sizes are added to the 4 × 4 blocks of `sizes`. `square` is room for one block.
 */
export function projectPanels(
  n: i32,
  basis: usize,
  first: i32,
  end: i32,
  w: usize,
  kept: i32,
  sizes: usize,
  square: usize,
): void {
  for (let k = end - 1; k >= first; k--) {
    panelOverlaps(n, at(basis, 4 * n * k), w, square);
    panelUpdate(n, 1, w, -1, at(basis, 4 * n * k), square, 4);
    if (k >= kept) axpy(16, 1, square, at(sizes, 16 * (k - kept)));
  }
}

/**
 * W = QR through the Cholesky factor R of WᵀW. Returns the least share of a column's length that is independent of the
 * earlier columns. It returns 0 and leaves Q alone if that is below `least`, or such a part is below `shortest`.
 */
export function panelQr(n: i32, w: usize, q: usize, r: usize, least: f64, shortest: f64, square: usize): f64 {
  panelOverlaps(n, w, w, square);
  clear(16, r);
  let share: f64 = 1;
  for (let i = 0; i < 4; i++) {
    for (let j = i; j < 4; j++) {
      let entry = get(square, 4 * i + j);
      for (let k = 0; k < i; k++) entry -= get(r, 4 * k + i) * get(r, 4 * k + j);
      set(r, 4 * i + j, j === i ? Math.sqrt(entry) : entry / get(r, 5 * i));
    }
    share = min(share, get(r, 5 * i) / Math.sqrt(get(square, 5 * i)));
    if (!(share > least && get(r, 5 * i) > shortest)) return 0;
  }
  for (let j = 0; j < 4; j++) {
    for (let i = 3; i >= 0; i--) {
      let entry: f64 = i === j ? 1 : 0;
      for (let k = i + 1; k <= j; k++) entry -= get(r, 4 * i + k) * get(square, 4 * k + j);
      set(square, 4 * i + j, entry / get(r, 5 * i));
    }
  }
  panelUpdate(n, 0, q, 1, w, square, 4);
  return share;
}
