// AssemblyScript. Triangular solves with the factor that fronts.ts stores: per front a packed triangle
// with reciprocals on its diagonal, then a rectangle. X has a row per unknown in elimination order, and
// one column or a multiple of four. Most fronts are tiny, so these loops call nothing.
import { at, get, int, set } from "./dense";

function triangleSize(pivots: i32): i32 {
  return (pivots * (pivots + 1)) / 2;
}

function subtract(row: usize, low: v128, high: v128): void {
  v128.store(row, f64x2.sub(v128.load(row), low));
  v128.store(row, f64x2.sub(v128.load(row, 16), high), 16);
}

/** One front and four columns of a forward solve. `step` is a row of X in bytes. */
function forwardFour(pivots: i32, border: i32, triangle: usize, rows: usize, x: usize, own: usize, step: usize): void {
  const end = own + pivots * step;
  // A load on one cell reaches few of the fronts.
  let first = own;
  while (first < end && !v128.any_true(v128.or(v128.load(first), v128.load(first, 16)))) first += step;
  if (first === end) return;
  let u = triangle;
  for (let row = own; row < end; row += step) {
    const reciprocal = v128.load64_splat(u);
    const low = f64x2.mul(reciprocal, v128.load(row));
    const high = f64x2.mul(reciprocal, v128.load(row, 16));
    v128.store(row, low);
    v128.store(row, high, 16);
    u += 8;
    for (let later = row + step; later < end; later += step, u += 8) {
      const s = v128.load64_splat(u);
      subtract(later, f64x2.mul(s, low), f64x2.mul(s, high));
    }
  }
  // The last group of four border rows overhangs; its surplus sums are dropped.
  for (let j = 0; j < border; j += 4) {
    let c0 = f64x2.splat(0);
    let c1 = c0;
    let c2 = c0;
    let c3 = c0;
    let c4 = c0;
    let c5 = c0;
    let c6 = c0;
    let c7 = c0;
    for (let row = own, entries = at(u, j); row < end; row += step, entries = at(entries, border)) {
      const low = v128.load(row);
      const high = v128.load(row, 16);
      let s = v128.load64_splat(entries);
      c0 = f64x2.add(c0, f64x2.mul(s, low));
      c1 = f64x2.add(c1, f64x2.mul(s, high));
      s = v128.load64_splat(entries, 8);
      c2 = f64x2.add(c2, f64x2.mul(s, low));
      c3 = f64x2.add(c3, f64x2.mul(s, high));
      s = v128.load64_splat(entries, 16);
      c4 = f64x2.add(c4, f64x2.mul(s, low));
      c5 = f64x2.add(c5, f64x2.mul(s, high));
      s = v128.load64_splat(entries, 24);
      c6 = f64x2.add(c6, f64x2.mul(s, low));
      c7 = f64x2.add(c7, f64x2.mul(s, high));
    }
    subtract(x + int(rows, j) * step, c0, c1);
    if (j + 1 < border) subtract(x + int(rows, j + 1) * step, c2, c3);
    if (j + 2 < border) subtract(x + int(rows, j + 2) * step, c4, c5);
    if (j + 3 < border) subtract(x + int(rows, j + 3) * step, c6, c7);
  }
}

/** Finishes a row of a backward solve with the reciprocal of its diagonal. */
function finish(row: usize, diagonal: usize, low: v128, high: v128): void {
  const reciprocal = v128.load64_splat(diagonal);
  v128.store(row, f64x2.mul(reciprocal, f64x2.sub(v128.load(row), low)));
  v128.store(row, f64x2.mul(reciprocal, f64x2.sub(v128.load(row, 16), high)), 16);
}

/** Three rows at a time, from the last, so that their sums need not wait for each other. */
function backwardFour(pivots: i32, border: i32, triangle: usize, rows: usize, x: usize, own: usize, step: usize): void {
  const rectangle = at(triangle, triangleSize(pivots));
  const stride = (<usize>border) << 3;
  for (let last = pivots - 1; last >= 0; last -= 3) {
    // A short group repeats a row, and drops the repeats.
    const middle = max(last - 1, 0);
    const first = max(last - 2, 0);
    const second = <usize>(middle - first) * stride;
    const third = <usize>(last - first) * stride;
    let c0 = f64x2.splat(0);
    let c1 = c0;
    let c2 = c0;
    let c3 = c0;
    let c4 = c0;
    let c5 = c0;
    for (let j = 0, entries = rectangle + first * stride; j < border; j++, entries += 8) {
      const row = x + int(rows, j) * step;
      const low = v128.load(row);
      const high = v128.load(row, 16);
      let s = v128.load64_splat(entries);
      c0 = f64x2.add(c0, f64x2.mul(s, low));
      c1 = f64x2.add(c1, f64x2.mul(s, high));
      s = v128.load64_splat(entries + second);
      c2 = f64x2.add(c2, f64x2.mul(s, low));
      c3 = f64x2.add(c3, f64x2.mul(s, high));
      s = v128.load64_splat(entries + third);
      c4 = f64x2.add(c4, f64x2.mul(s, low));
      c5 = f64x2.add(c5, f64x2.mul(s, high));
    }
    // Each of these is the address at which its row of the triangle would have column 0.
    const u0 = at(rectangle, -triangleSize(pivots - first) - first);
    const u1 = at(rectangle, -triangleSize(pivots - middle) - middle);
    const u2 = at(rectangle, -triangleSize(pivots - last) - last);
    for (let j = pivots - 1; j > last; j--) {
      const low = v128.load(own + j * step);
      const high = v128.load(own + j * step, 16);
      let s = v128.load64_splat(at(u0, j));
      c0 = f64x2.add(c0, f64x2.mul(s, low));
      c1 = f64x2.add(c1, f64x2.mul(s, high));
      s = v128.load64_splat(at(u1, j));
      c2 = f64x2.add(c2, f64x2.mul(s, low));
      c3 = f64x2.add(c3, f64x2.mul(s, high));
      s = v128.load64_splat(at(u2, j));
      c4 = f64x2.add(c4, f64x2.mul(s, low));
      c5 = f64x2.add(c5, f64x2.mul(s, high));
    }
    const lowest = own + last * step;
    inline.always(finish(lowest, at(u2, last), c4, c5));
    if (last === 0) break;
    let s = v128.load64_splat(at(u1, last));
    c2 = f64x2.add(c2, f64x2.mul(s, v128.load(lowest)));
    c3 = f64x2.add(c3, f64x2.mul(s, v128.load(lowest, 16)));
    inline.always(finish(lowest - step, at(u1, middle), c2, c3));
    if (last === 1) break;
    for (let j = last; j > first; j--) {
      s = v128.load64_splat(at(u0, j));
      c0 = f64x2.add(c0, f64x2.mul(s, v128.load(own + j * step)));
      c1 = f64x2.add(c1, f64x2.mul(s, v128.load(own + j * step, 16)));
    }
    inline.always(finish(lowest - 2 * step, at(u0, first), c0, c1));
  }
}

function forwardOne(pivots: i32, border: i32, triangle: usize, rows: usize, x: usize, own: usize): void {
  let u = triangle;
  let entries = at(triangle, triangleSize(pivots));
  for (let i = 0; i < pivots; i++) {
    const value = get(own, i) * load<f64>(u);
    set(own, i, value);
    u += 8;
    for (let j = i + 1; j < pivots; j++, u += 8) set(own, j, get(own, j) - value * load<f64>(u));
    for (let j = 0; j < border; j++, entries += 8) {
      const row = at(x, int(rows, j));
      store<f64>(row, load<f64>(row) - value * load<f64>(entries));
    }
  }
}

function backwardOne(pivots: i32, border: i32, triangle: usize, rows: usize, x: usize, own: usize): void {
  const rectangle = at(triangle, triangleSize(pivots));
  let u = rectangle;
  for (let i = pivots - 1; i >= 0; i--) {
    let value = get(own, i);
    for (let j = 0, entries = at(rectangle, i * border); j < border; j++, entries += 8)
      value -= load<f64>(entries) * get(x, int(rows, j));
    for (let j = pivots - 1; j > i; j--) {
      u -= 8;
      value -= load<f64>(u) * get(own, j);
    }
    u -= 8;
    set(own, i, value * load<f64>(u));
  }
}

/** X ← U⁻ᵀX. Rows that were not eliminated receive the condensed right-hand side. */
export function forward(
  fronts: i32,
  pivotStarts: usize,
  borderStarts: usize,
  borders: usize,
  values: usize,
  x: usize,
  width: i32,
): void {
  let u = values;
  for (let f = 0; f < fronts; f++) {
    const pivots = int(pivotStarts, f + 1) - int(pivotStarts, f);
    const border = int(borderStarts, f + 1) - int(borderStarts, f);
    const rows = borders + ((<usize>int(borderStarts, f)) << 2);
    const own = at(x, int(pivotStarts, f) * width);
    if (width === 1) forwardOne(pivots, border, u, rows, x, own);
    else for (let j = 0; j < width; j += 4) forwardFour(pivots, border, u, rows, at(x, j), at(own, j), width << 3);
    u = at(u, triangleSize(pivots) + pivots * border);
  }
}

/** X ← U⁻¹X, given the rows that were not eliminated. `valuesEnd` is the end of the factor. */
export function backward(
  fronts: i32,
  pivotStarts: usize,
  borderStarts: usize,
  borders: usize,
  valuesEnd: usize,
  x: usize,
  width: i32,
): void {
  let u = valuesEnd;
  for (let f = fronts - 1; f >= 0; f--) {
    const pivots = int(pivotStarts, f + 1) - int(pivotStarts, f);
    const border = int(borderStarts, f + 1) - int(borderStarts, f);
    const rows = borders + ((<usize>int(borderStarts, f)) << 2);
    const own = at(x, int(pivotStarts, f) * width);
    u = at(u, -triangleSize(pivots) - pivots * border);
    if (width === 1) backwardOne(pivots, border, u, rows, x, own);
    else for (let j = 0; j < width; j += 4) backwardFour(pivots, border, u, rows, at(x, j), at(own, j), width << 3);
  }
}
