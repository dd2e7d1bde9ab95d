// AssemblyScript. Matrices are row-major doubles; arguments of type usize are byte addresses.

/** Address of the i-th double after `base`. */
export function at(base: usize, i: i32): usize {
  return base + ((<usize>i) << 3);
}

export function get(base: usize, i: i32): f64 {
  return load<f64>(at(base, i));
}

export function set(base: usize, i: i32, value: f64): void {
  store<f64>(at(base, i), value);
}

export function exchange(x: usize, y: usize): void {
  const value = load<f64>(x);
  store<f64>(x, load<f64>(y));
  store<f64>(y, value);
}

function addScaled(c: usize, alpha: v128, low: v128, high: v128): void {
  v128.store(c, f64x2.add(v128.load(c), f64x2.mul(alpha, low)));
  v128.store(c, f64x2.add(v128.load(c, 16), f64x2.mul(alpha, high)), 16);
}

/** A 4 × 4 tile of C += αAB, held in eight registers. Steps are in bytes. */
function tile(
  k: i32,
  alpha: f64,
  a: usize,
  aRow: usize,
  aCol: usize,
  b: usize,
  bRow: usize,
  c: usize,
  cRow: usize,
): void {
  let c0 = f64x2.splat(0);
  let c1 = c0;
  let c2 = c0;
  let c3 = c0;
  let c4 = c0;
  let c5 = c0;
  let c6 = c0;
  let c7 = c0;
  const aRow2 = aRow * 2;
  const aRow3 = aRow * 3;
  let left = a;
  let right = b;
  for (let p = k; p > 0; p--) {
    const low = v128.load(right);
    const high = v128.load(right, 16);
    let s = v128.load64_splat(left);
    c0 = f64x2.add(c0, f64x2.mul(s, low));
    c1 = f64x2.add(c1, f64x2.mul(s, high));
    s = v128.load64_splat(left + aRow);
    c2 = f64x2.add(c2, f64x2.mul(s, low));
    c3 = f64x2.add(c3, f64x2.mul(s, high));
    s = v128.load64_splat(left + aRow2);
    c4 = f64x2.add(c4, f64x2.mul(s, low));
    c5 = f64x2.add(c5, f64x2.mul(s, high));
    s = v128.load64_splat(left + aRow3);
    c6 = f64x2.add(c6, f64x2.mul(s, low));
    c7 = f64x2.add(c7, f64x2.mul(s, high));
    left += aCol;
    right += bRow;
  }
  const factor = f64x2.splat(alpha);
  addScaled(c, factor, c0, c1);
  addScaled(c + cRow, factor, c2, c3);
  addScaled(c + 2 * cRow, factor, c4, c5);
  addScaled(c + 3 * cRow, factor, c6, c7);
}

/** The same tile when A and B are both k rows of four: constant steps free its loop of address arithmetic. */
export function packedTile(k: i32, alpha: f64, a: usize, b: usize, c: usize, cRow: usize): void {
  inline.always(tile(k, alpha, a, 8, 32, b, 32, c, cRow));
}

/** One row and four columns of C += αAB. */
function strip(k: i32, alpha: f64, a: usize, aCol: usize, b: usize, bRow: usize, c: usize): void {
  let low = f64x2.splat(0);
  let high = low;
  let left = a;
  let right = b;
  for (let p = k; p > 0; p--) {
    const s = v128.load64_splat(left);
    low = f64x2.add(low, f64x2.mul(s, v128.load(right)));
    high = f64x2.add(high, f64x2.mul(s, v128.load(right, 16)));
    left += aCol;
    right += bRow;
  }
  addScaled(c, f64x2.splat(alpha), low, high);
}

/** Depth of one pass, so that a strip of B stays in the first-level cache. */
const DEPTH = 128;

/**
 * C (m × n) += α A (m × k) B (k × n), with n a multiple of 4.
 * A has a step for each index, so it may be a transpose. Steps count doubles.
 */
export function gemm(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aRow: i32,
  aCol: i32,
  b: usize,
  bRow: i32,
  c: usize,
  cRow: i32,
): void {
  for (let p = 0; p < k; p += DEPTH) {
    const depth = min(DEPTH, k - p);
    const right = at(b, p * bRow);
    let i = 0;
    for (; i + 4 <= m; i += 4) {
      const left = at(a, i * aRow + p * aCol);
      for (let j = 0; j < n; j += 4) {
        tile(depth, alpha, left, aRow << 3, aCol << 3, at(right, j), bRow << 3, at(c, i * cRow + j), cRow << 3);
      }
    }
    for (; i < m; i++) {
      const left = at(a, i * aRow + p * aCol);
      for (let j = 0; j < n; j += 4) {
        strip(depth, alpha, left, aCol << 3, at(right, j), bRow << 3, at(c, i * cRow + j));
      }
    }
  }
}

/** Packs U (k × n) into strips of four columns, so that tiles read it contiguously. */
export function packColumns(n: i32, k: i32, u: usize, step: i32, packed: usize): void {
  let to = packed;
  for (let j = 0; j < n; j += 4) {
    for (let p = 0; p < k; p++) {
      const from = at(u, p * step + j);
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
      to += 32;
    }
  }
}

/**
 * Upper triangle of C (n × n) −= UᵀU for U (k × n). Both have rows `step` apart, and C has three
 * spare rows and columns.
 */
export function subtractGram(n: i32, k: i32, u: usize, c: usize, step: i32, packed: usize): void {
  packColumns(n, k, u, step, packed);
  for (let i = 0; i < n; i += 4) {
    for (let j = i; j < n; j += 4) {
      packedTile(k, -1, at(packed, i * k), at(packed, j * k), at(c, i * step + j), step << 3);
    }
  }
}

/** All of C −= LU for L (n × k), laid out likewise. `strip` holds 4k doubles. */
export function subtractProduct(
  n: i32,
  k: i32,
  l: usize,
  u: usize,
  c: usize,
  step: i32,
  packed: usize,
  strip: usize,
): void {
  packColumns(n, k, u, step, packed);
  for (let i = 0; i < n; i += 4) {
    for (let row = 0; row < 4; row++) for (let p = 0; p < k; p++) set(strip, 4 * p + row, get(l, (i + row) * step + p));
    for (let j = 0; j < n; j += 4) packedTile(k, -1, strip, at(packed, j * k), at(c, i * step + j), step << 3);
  }
}

export function dot(n: i32, x: usize, y: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    low = f64x2.add(low, f64x2.mul(v128.load(at(x, i)), v128.load(at(y, i))));
    high = f64x2.add(high, f64x2.mul(v128.load(at(x, i), 16), v128.load(at(y, i), 16)));
  }
  low = f64x2.add(low, high);
  let sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  for (; i < n; i++) sum += get(x, i) * get(y, i);
  return sum;
}

/** y += αx */
export function axpy(n: i32, alpha: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(alpha);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    v128.store(at(y, i), f64x2.add(v128.load(at(y, i)), f64x2.mul(factor, v128.load(at(x, i)))));
  }
  if (i < n) set(y, i, get(y, i) + alpha * get(x, i));
}

export function scale(n: i32, alpha: f64, x: usize): void {
  const factor = f64x2.splat(alpha);
  let i = 0;
  for (; i + 2 <= n; i += 2) v128.store(at(x, i), f64x2.mul(factor, v128.load(at(x, i))));
  if (i < n) set(x, i, alpha * get(x, i));
}

/** Copies n doubles. For short runs this beats memory.copy, which leaves compiled code. */
export function copy(n: i32, from: usize, to: usize): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) v128.store(at(to, i), v128.load(at(from, i)));
  if (i < n) set(to, i, get(from, i));
}

export function clear(n: i32, x: usize): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) v128.store(at(x, i), f64x2.splat(0));
  if (i < n) set(x, i, 0);
}

/** Numbers in (−½, ½) from a 64-bit linear congruential sequence (Knuth's MMIX constants). */
export function fillRandom(n: i32, x: usize, seed: i32): void {
  let state = <i64>seed;
  for (let i = 0; i < n; i++) {
    state = state * (((<i64>0x5851f42d) << 32) | 0x4c957f2d) + (((<i64>0x14057b7e) << 32) | 0xf767814f);
    set(x, i, <f64>(<i32>(state >> 32)) / 4294967296);
  }
}

/** The i-th 32-bit integer after `base`. */
export function int(base: usize, i: i32): i32 {
  return load<i32>(base + ((<usize>i) << 2));
}

/** X ← R⁻¹X for an upper triangular R (n × n). A zero on the diagonal gives a zero row. */
export function solveUpper(n: i32, r: usize, x: usize, width: i32): void {
  for (let i = n - 1; i >= 0; i--) {
    for (let p = i + 1; p < n; p++) axpy(width, -get(r, i * n + p), at(x, p * width), at(x, i * width));
    const diagonal = get(r, i * n + i);
    scale(width, diagonal !== 0 ? 1 / diagonal : 0, at(x, i * width));
  }
}

/** Adds row i of A (m × k) B (k × n) to row targets[i] of C, unless that is −1. n is a multiple of 4. */
export function addSomeRows(m: i32, n: i32, k: i32, a: usize, b: usize, targets: usize, c: usize): void {
  for (let i = 0; i < m; i++)
    if (int(targets, i) >= 0) gemm(1, n, k, 1, at(a, i * k), k, 1, b, n, at(c, int(targets, i) * n), n);
}
