// AssemblyScript. Products with a structure that saves work.
import { at, gemm, get, int, packColumns, packedTile, set } from "./dense";

/** Rows packed at a time, so that a strip of each factor stays in the first-level cache. */
const DEPTH = 96;

function isZero(n: i32, x: usize): bool {
  for (let i = 0; i < n; i++) if (get(x, i) !== 0) return false;
  return true;
}

/**
 * C (n × n, symmetric) += AᵀB for A and B (k × n), where the product is known to be symmetric. n is a multiple of 4.
 * Rows in which B is zero are skipped, and both factors are destroyed. `work` holds 2n·min(k, DEPTH) doubles.
 */
export function symmetricProduct(n: i32, k: i32, a: usize, b: usize, c: usize, work: usize): void {
  let used = 0;
  for (let p = 0; p < k; p++) {
    if (isZero(n, at(b, p * n))) continue;
    if (used < p) {
      memory.copy(at(a, used * n), at(a, p * n), n << 3);
      memory.copy(at(b, used * n), at(b, p * n), n << 3);
    }
    used++;
  }
  for (let p = 0; p < used; p += DEPTH) {
    const depth = min(DEPTH, used - p);
    const right = at(work, n * depth);
    packColumns(n, depth, at(a, p * n), n, work);
    packColumns(n, depth, at(b, p * n), n, right);
    for (let i = 0; i < n; i += 4)
      for (let j = i; j < n; j += 4)
        packedTile(depth, 1, at(work, i * depth), at(right, j * depth), at(c, i * n + j), n << 3);
  }
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) set(c, i * n + j, get(c, j * n + i));
}

/**
 * Y += (I ⊗ W)X on n columns: each block of k rows of X, times W (m × k), is added to a block of m rows of Y. The steps
 * between rows count doubles.
 */
export function blockwiseProduct(
  blocks: i32,
  m: i32,
  k: i32,
  n: i32,
  w: usize,
  x: usize,
  xRow: i32,
  y: usize,
  yRow: i32,
): void {
  const tiled = n & ~3;
  for (let block = 0; block < blocks; block++) {
    const from = at(x, block * k * xRow);
    const to = at(y, block * m * yRow);
    if (tiled) gemm(m, tiled, k, 1, w, k, 1, from, xRow, to, yRow);
    for (let j = tiled; j < n; j++) {
      for (let i = 0; i < m; i++) {
        let total = get(to, i * yRow + j);
        for (let p = 0; p < k; p++) total += get(w, i * k + p) * get(from, p * xRow + j);
        set(to, i * yRow + j, total);
      }
    }
  }
}

/** y = Ax for a matrix in compressed rows. */
export function rowProducts(rows: i32, starts: usize, columns: usize, values: usize, x: usize, y: usize): void {
  for (let i = 0, k = 0; i < rows; i++) {
    let total: f64 = 0;
    for (const end = int(starts, i + 1); k < end; k++) total += get(values, k) * get(x, int(columns, k));
    set(y, i, total);
  }
}
