// AssemblyScript. Matrices held as a sum of dense elements.
import { at, dot, get, int, set } from "./dense";
import { Ints } from "./ints";

/** Writes Σ wₜ[element] Sₜ, from `terms` pairs of addresses (Sₜ, wₜ). `entries` is even. */
export function writeStencils(terms: i32, addresses: usize, entries: i32, element: i32, out: usize): void {
  for (let t = 0; t < terms; t++) {
    const stencil = <usize>int(addresses, 2 * t);
    const weight = v128.load64_splat(at(<usize>int(addresses, 2 * t + 1), element));
    for (let k = 0; k < entries; k += 2) {
      const term = f64x2.mul(weight, v128.load(at(stencil, k)));
      v128.store(at(out, k), t ? f64x2.add(v128.load(at(out, k)), term) : term);
    }
  }
}

/** y += Σⱼ aⱼxⱼ and z += Σⱼ bⱼxⱼ, where xⱼ is the row rows[j] of X. Four columns at a time, the sums stay in registers. */
function addTwoRows(count: i32, a: usize, b: usize, rows: usize, x: usize, width: i32, y: usize, z: usize): void {
  let k = 0;
  for (; k + 4 <= width; k += 4) {
    let y0 = v128.load(at(y, k));
    let y1 = v128.load(at(y, k), 16);
    let z0 = v128.load(at(z, k));
    let z1 = v128.load(at(z, k), 16);
    for (let j = 0; j < count; j++) {
      const from = at(x, int(rows, j) * width + k);
      const low = v128.load(from);
      const high = v128.load(from, 16);
      let weight = v128.load64_splat(at(a, j));
      y0 = f64x2.add(y0, f64x2.mul(weight, low));
      y1 = f64x2.add(y1, f64x2.mul(weight, high));
      weight = v128.load64_splat(at(b, j));
      z0 = f64x2.add(z0, f64x2.mul(weight, low));
      z1 = f64x2.add(z1, f64x2.mul(weight, high));
    }
    v128.store(at(y, k), y0);
    v128.store(at(y, k), y1, 16);
    v128.store(at(z, k), z0);
    v128.store(at(z, k), z1, 16);
  }
  for (; k < width; k++) {
    let first = get(y, k);
    let second = get(z, k);
    for (let j = 0; j < count; j++) {
      const value = get(x, int(rows, j) * width + k);
      first += get(a, j) * value;
      second += get(b, j) * value;
    }
    set(y, k, first);
    set(z, k, second);
  }
}

/** The same for elements of any size, whose entries follow each other in `values`. */
export function applyElements(
  elements: i32,
  starts: usize,
  unknowns: usize,
  values: usize,
  x: usize,
  y: usize,
  width: i32,
): void {
  let entry = values;
  for (let e = 0; e < elements; e++) {
    const own = unknowns + ((<usize>int(starts, e)) << 2);
    const count = int(starts, e + 1) - int(starts, e);
    for (let i = 0; i < count; i += 2) {
      // An odd row at the end is paired with itself, which stores the same sums twice.
      const next = min(i + 1, count - 1);
      const upper = at(y, int(own, i) * width);
      const lower = at(y, int(own, next) * width);
      // Held unknowns may share a row of Y, which nothing reads.
      addTwoRows(count, at(entry, i * count), at(entry, next * count), own, x, width, upper, lower);
    }
    entry = at(entry, count * count);
  }
}

/** y −= Ax for one vector. `local` holds an element's share of x. */
export function subtractElements(
  elements: i32,
  starts: Ints,
  unknowns: Ints,
  values: usize,
  x: usize,
  y: usize,
  local: usize,
): void {
  for (let e = 0, row = values; e < elements; e++) {
    const own = unknowns.from(starts[e]);
    const count = starts[e + 1] - starts[e];
    for (let j = 0; j < count; j++) set(local, j, get(x, own[j]));
    for (let i = 0; i < count; i++, row = at(row, count)) set(y, own[i], get(y, own[i]) - dot(count, row, local));
  }
}

/** Replaces each unknown by its rank, or by `held` where that is −1. */
export function renumber(count: i32, unknowns: usize, rank: usize, held: i32): void {
  for (let k = 0; k < count; k++) {
    const place = int(rank, int(unknowns, k));
    store<i32>(unknowns + ((<usize>k) << 2), place < 0 ? held : place);
  }
}
