// AssemblyScript. Products with elements that are sums of stencils, for any even number `n` of unknowns in each.
// `element` and `local` are room for one element's matrix and for two columns of its values.
import { at, dot, get, set } from "./dense";
import { writeStencils } from "./elements";
import { Ints } from "./ints";

/** Y += AX. `width`, the columns of X and Y, is even. */
export function applyStencils(
  elements: i32,
  n: i32,
  unknowns: Ints,
  terms: i32,
  stencils: usize,
  element: usize,
  local: usize,
  x: usize,
  y: usize,
  width: i32,
): void {
  for (let e = 0; e < elements; e++) {
    const own = unknowns.from(e * n);
    writeStencils(terms, stencils, n * n, e, element);
    for (let column = 0; column < width; column += 2) {
      for (let j = 0; j < n; j++) v128.store(at(local, 2 * j), v128.load(at(x, own[j] * width + column)));
      for (let i = 0; i < n; i += 2) {
        const first = at(y, own[i] * width + column);
        const second = at(y, own[i + 1] * width + column);
        let upper = v128.load(first);
        let lower = f64x2.splat(0);
        for (let j = 0; j < n; j++) {
          const values = v128.load(at(local, 2 * j));
          upper = f64x2.add(upper, f64x2.mul(v128.load64_splat(at(element, i * n + j)), values));
          lower = f64x2.add(lower, f64x2.mul(v128.load64_splat(at(element, (i + 1) * n + j)), values));
        }
        v128.store(first, upper);
        v128.store(second, f64x2.add(v128.load(second), lower));
      }
    }
  }
}

/** For each element, Σ xᵀSx over the columns x of X. With `relative`, the first node's value is taken off x beforehand. */
export function stencilSquares(
  elements: i32,
  n: i32,
  unknowns: Ints,
  terms: i32,
  stencils: usize,
  element: usize,
  local: usize,
  x: usize,
  columns: i32,
  relative: bool,
  out: usize,
): void {
  for (let e = 0; e < elements; e++) {
    const own = unknowns.from(e * n);
    writeStencils(terms, stencils, n * n, e, element);
    let total: f64 = 0;
    for (let column = 0; column < columns; column++) {
      const base = relative ? get(x, own[0] * columns + column) : 0;
      for (let j = 0; j < n; j++) set(local, j, get(x, own[j] * columns + column) - base);
      for (let i = 0; i < n; i++) total += get(local, i) * dot(n, at(element, i * n), local);
    }
    set(out, e, max(0, total));
  }
}
