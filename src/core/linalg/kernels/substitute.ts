// AssemblyScript. Triangular solves with the factor that fronts.ts stores.
// X has a row per unknown in elimination order, and one column or a multiple of four.
import { at, axpy, clear, copy, dot, gemm, int, scale, strip } from "./dense";

function triangleSize(pivots: i32): i32 {
  return (pivots * (pivots + 1)) / 2;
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
  scratch: usize,
): void {
  let u = values;
  for (let f = 0; f < fronts; f++) {
    const pivots = int(pivotStarts, f + 1) - int(pivotStarts, f);
    const first = int(borderStarts, f);
    const border = int(borderStarts, f + 1) - first;
    const own = at(x, int(pivotStarts, f) * width);
    for (let i = 0; i < pivots; i++) {
      const row = at(own, i * width);
      scale(width, load<f64>(u), row);
      if (width === 1) axpy(pivots - i - 1, -load<f64>(row), u + 8, row + 8);
      else for (let j = 1; j < pivots - i; j++) axpy(width, -load<f64>(at(u, j)), row, at(row, j * width));
      u = at(u, pivots - i);
    }
    clear(border * width, scratch);
    if (width === 1) for (let i = 0; i < pivots; i++) axpy(border, load<f64>(at(own, i)), at(u, i * border), scratch);
    else gemm(border, width, pivots, 1, u, 1, border, own, width, scratch, width);
    for (let j = 0; j < border; j++) axpy(width, -1, at(scratch, j * width), at(x, int(borders, first + j) * width));
    u = at(u, pivots * border);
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
  scratch: usize,
): void {
  let u = valuesEnd;
  for (let f = fronts - 1; f >= 0; f--) {
    const pivots = int(pivotStarts, f + 1) - int(pivotStarts, f);
    const first = int(borderStarts, f);
    const border = int(borderStarts, f + 1) - first;
    const own = at(x, int(pivotStarts, f) * width);
    u = at(u, -pivots * border);
    for (let j = 0; j < border; j++) copy(width, at(x, int(borders, first + j) * width), at(scratch, j * width));
    if (width === 1) {
      for (let i = 0; i < pivots; i++)
        store<f64>(at(own, i), load<f64>(at(own, i)) - dot(border, at(u, i * border), scratch));
    } else gemm(pivots, width, border, -1, u, border, 1, scratch, width, own, width);
    let entries = u;
    for (let i = pivots - 1; i >= 0; i--) {
      const later = pivots - i - 1;
      const row = at(own, i * width);
      entries = at(entries, -later - 1);
      if (width === 1) store<f64>(row, load<f64>(row) - dot(later, entries + 8, row + 8));
      else
        for (let j = 0; j < width; j += 4) strip(later, -1, entries + 8, 8, at(row, width + j), width << 3, at(row, j));
      scale(width, load<f64>(entries), row);
    }
    u = at(u, -triangleSize(pivots));
  }
}
