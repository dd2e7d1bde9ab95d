// AssemblyScript. The energies of many functions on one condensed cell, for linalg/congruence.ts.
import { at, clear, copy, gemm, get, packColumns, packedTile, set } from "./dense";

/**
 * Packs X, which is Y (m rows) above Z (k rows), in strips of four of its n columns. Z becomes RZ, and `images`
 * receives AY above RZ, packed likewise.
 */
export function packImages(n: i32, m: i32, k: i32, a: usize, r: usize, x: usize, packed: usize, images: usize): void {
  packColumns(n, m + k, x, n, packed);
  clear(n * (m + k), images);
  for (let j = 0; j < n; j += 4) {
    const from = at(packed, j * (m + k));
    const to = at(images, j * (m + k));
    gemm(m, 4, m, 1, a, m, 1, from, 4, to, 4);
    gemm(k, 4, k, 1, r, k, 1, at(from, 4 * m), 4, at(to, 4 * m), 4);
    copy(4 * k, at(to, 4 * m), at(from, 4 * m));
  }
}

/** Turns the products of (Re ψ, −Im ψ) with (Re ψ′, −Im ψ′) into the real parts of those of (ψ, iψ) with (ψ′, iψ′). */
function toComplex(pair: usize): void {
  const re = get(pair, 0) - get(pair, 5);
  const minusIm = get(pair, 1) + get(pair, 4);
  set(pair, 0, re);
  set(pair, 1, minusIm);
  set(pair, 4, minusIm);
  set(pair, 5, -re);
}

/** Stores the transpose of a 2 × 2 block of a tile. */
function storeTurned(block: usize, to: usize, step: usize): void {
  const upper = v128.load(block);
  const lower = v128.load(block, 32);
  v128.store(to, v128.shuffle<f64>(upper, lower, 0, 2));
  v128.store(to + step, v128.shuffle<f64>(upper, lower, 1, 3));
}

/** C (n × n) = XᵀY for packed X and Y of k rows, where that is symmetric. `tile` holds 16 doubles. */
export function packedGram(n: i32, k: i32, x: usize, y: usize, complex: bool, tile: usize, c: usize): void {
  const step = (<usize>n) << 3;
  for (let i = 0; i < n; i += 4) {
    for (let j = i; j < n; j += 4) {
      clear(16, tile);
      packedTile(k, 1, at(x, i * k), at(y, j * k), tile, 32);
      if (complex) for (let block = 0; block < 4; block++) toComplex(at(tile, 2 * (block & 1) + 4 * (block & 2)));
      if (i === j) for (let p = 1; p < 4; p++) for (let q = 0; q < p; q++) set(tile, 4 * p + q, get(tile, 4 * q + p));
      for (let p = 0, to = at(c, i * n + j); p < 4; p++, to += step) {
        v128.store(to, v128.load(at(tile, 4 * p)));
        v128.store(to, v128.load(at(tile, 4 * p), 16), 16);
      }
      const mirrored = at(c, j * n + i);
      storeTurned(tile, mirrored, step);
      storeTurned(tile + 64, mirrored + 16, step);
      storeTurned(tile + 16, mirrored + 2 * step, step);
      storeTurned(tile + 80, mirrored + 2 * step + 16, step);
    }
  }
}
