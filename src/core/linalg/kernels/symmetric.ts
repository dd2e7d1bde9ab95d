// AssemblyScript. Dense symmetric eigenproblems: Householder reduction, then implicit QR steps
// with Wilkinson's shift (Golub and Van Loan, Matrix Computations, section 8.3).
import { at, axpy, clear, dot, get, scale, set } from "./dense";

/** row −= αx + βy */
function subtractPair(n: i32, alpha: f64, x: usize, beta: f64, y: usize, row: usize): void {
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    const sum = f64x2.add(f64x2.mul(a, v128.load(at(x, i))), f64x2.mul(b, v128.load(at(y, i))));
    v128.store(at(row, i), f64x2.sub(v128.load(at(row, i)), sum));
  }
  if (i < n) set(row, i, get(row, i) - (alpha * get(x, i) + beta * get(y, i)));
}

function tridiagonalise(n: i32, a: usize, main: usize, side: usize, z: usize, width: i32, work: usize): void {
  for (let k = 0; k < n; k++) {
    const m = n - k - 1;
    const v = at(a, k * n + k + 1);
    set(main, k, get(a, k * n + k));
    set(side, k, m > 0 ? get(v, 0) : 0);
    if (m < 2 || dot(m - 1, v + 8, v + 8) < 1e-280) continue;
    const norm = -copysign(Math.sqrt(dot(m, v, v)), get(v, 0));
    set(side, k, norm);
    set(v, 0, get(v, 0) - norm);
    // With |v|² = 2 the reflection is I − vvᵀ.
    scale(m, Math.sqrt(2 / dot(m, v, v)), v);
    const rest = at(v, n);
    for (let i = 0; i < m; i++) set(work, i, dot(m, at(rest, i * n), v));
    axpy(m, -dot(m, work, v) / 2, v, work);
    for (let i = 0; i < m; i++) subtractPair(m, get(v, i), work, get(work, i), v, at(rest, i * n));
    const rows = at(z, (k + 1) * width);
    clear(width, work);
    for (let i = 0; i < m; i++) axpy(width, get(v, i), at(rows, i * width), work);
    for (let i = 0; i < m; i++) axpy(width, -get(v, i), work, at(rows, i * width));
  }
}

function rotateRows(width: i32, upper: usize, cosine: f64, sine: f64): void {
  const lower = at(upper, width);
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  for (let j = 0; j < width; j += 2) {
    const p = v128.load(at(upper, j));
    const q = v128.load(at(lower, j));
    v128.store(at(upper, j), f64x2.add(f64x2.mul(c, p), f64x2.mul(s, q)));
    v128.store(at(lower, j), f64x2.sub(f64x2.mul(c, q), f64x2.mul(s, p)));
  }
}

function chaseBulge(first: i32, last: i32, main: usize, side: usize, z: usize, width: i32): void {
  const half = (get(main, last - 1) - get(main, last)) / 2;
  const coupling = get(side, last - 1) * get(side, last - 1);
  const shift = get(main, last) - coupling / (half + copysign(Math.sqrt(half * half + coupling), half));
  let x = get(main, first) - shift;
  let bulge = get(side, first);
  for (let k = first; k < last; k++) {
    const radius = Math.sqrt(x * x + bulge * bulge);
    const c = radius > 0 ? x / radius : 1;
    const s = radius > 0 ? bulge / radius : 0;
    if (k > first) set(side, k - 1, radius);
    const gap = get(main, k + 1) - get(main, k);
    const e = get(side, k);
    const moved = s * (s * gap + 2 * c * e);
    set(main, k, get(main, k) + moved);
    set(main, k + 1, get(main, k + 1) - moved);
    x = c * s * gap + (c * c - s * s) * e;
    set(side, k, x);
    if (k + 1 < last) {
      bulge = s * get(side, k + 1);
      set(side, k + 1, c * get(side, k + 1));
    }
    rotateRows(width, at(z, k * width), c, s);
  }
}

/**
 * Diagonalises A (n × n, destroyed) = VΛVᵀ: `values` receives Λ unsorted, and Z (n × width, width
 * even) becomes VᵀZ. `work` holds n + max(n, width) doubles. Returns false if it does not converge.
 */
export function diagonalise(n: i32, a: usize, values: usize, z: usize, width: i32, work: usize): bool {
  const side = work;
  tridiagonalise(n, a, values, side, z, width, at(work, n));
  let norm: f64 = 0;
  for (let i = 0; i < n; i++) norm = max(norm, abs(get(values, i)) + abs(get(side, i)));
  let last = n - 1;
  for (let steps = 0; last > 0; steps++) {
    if (steps > 40 * n) return false;
    let first = last;
    while (first > 0 && !(abs(get(side, first - 1)) <= 1e-17 * norm + 1e-16 * abs(get(values, first)))) first--;
    if (first === last) last--;
    else chaseBulge(first, last, values, side, z, width);
  }
  return true;
}
