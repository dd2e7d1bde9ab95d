// AssemblyScript. A panel is four vectors side by side: n rows of four doubles.
import { at, clear, packedTile } from "./dense";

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
