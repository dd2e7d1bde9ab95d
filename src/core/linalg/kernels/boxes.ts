// AssemblyScript. Products with a stencil on rectangles or voxels that is the same in every mirror image of the cell,
// as mass and diffusion are. Its entry (i, j) depends only on i XOR j, so the Walsh-Hadamard transform H diagonalises
// it: S = HΛH. That takes half the operations of a dense product. `n`, the number of nodes, is 4 or 8.
import { at, get, set } from "./dense";
import { Ints } from "./ints";

function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

/** Two values times the k-th eigenvalue and the element's weight. */
function weighed(values: v128, eigenvalues: usize, k: i32, weight: v128): v128 {
  return f64x2.mul(values, f64x2.mul(weight, v128.load64_splat(at(eigenvalues, k))));
}

/** Adds H(p, q, r, s) to four rows of y. */
function addTransform(y: usize, a: usize, b: usize, c: usize, d: usize, p: v128, q: v128, r: v128, s: v128): void {
  const even = add(p, q);
  const odd = sub(p, q);
  const farEven = add(r, s);
  const farOdd = sub(r, s);
  v128.store(y + a, add(v128.load(y + a), add(even, farEven)));
  v128.store(y + b, add(v128.load(y + b), add(odd, farOdd)));
  v128.store(y + c, add(v128.load(y + c), sub(even, farEven)));
  v128.store(y + d, add(v128.load(y + d), sub(odd, farOdd)));
}

/** One element and two columns of Y += AX. `step` is a row in bytes. */
function applyBox(n: i32, own: Ints, eigenvalues: usize, weight: v128, x: usize, y: usize, step: usize): void {
  const a = own[0] * step;
  const b = own[1] * step;
  const c = own[2] * step;
  const d = own[3] * step;
  let even = add(v128.load(x + a), v128.load(x + b));
  let odd = sub(v128.load(x + a), v128.load(x + b));
  let farEven = add(v128.load(x + c), v128.load(x + d));
  let farOdd = sub(v128.load(x + c), v128.load(x + d));
  const h0 = add(even, farEven);
  const h1 = add(odd, farOdd);
  const h2 = sub(even, farEven);
  const h3 = sub(odd, farOdd);
  if (n === 4) {
    const p = weighed(h0, eigenvalues, 0, weight);
    const q = weighed(h1, eigenvalues, 1, weight);
    const r = weighed(h2, eigenvalues, 2, weight);
    inline.always(addTransform(y, a, b, c, d, p, q, r, weighed(h3, eigenvalues, 3, weight)));
    return;
  }
  const e = own[4] * step;
  const f = own[5] * step;
  const g = own[6] * step;
  const h = own[7] * step;
  even = add(v128.load(x + e), v128.load(x + f));
  odd = sub(v128.load(x + e), v128.load(x + f));
  farEven = add(v128.load(x + g), v128.load(x + h));
  farOdd = sub(v128.load(x + g), v128.load(x + h));
  const p0 = weighed(add(h0, add(even, farEven)), eigenvalues, 0, weight);
  const p4 = weighed(sub(h0, add(even, farEven)), eigenvalues, 4, weight);
  const p1 = weighed(add(h1, add(odd, farOdd)), eigenvalues, 1, weight);
  const p5 = weighed(sub(h1, add(odd, farOdd)), eigenvalues, 5, weight);
  const p2 = weighed(add(h2, sub(even, farEven)), eigenvalues, 2, weight);
  const p6 = weighed(sub(h2, sub(even, farEven)), eigenvalues, 6, weight);
  const p3 = weighed(add(h3, sub(odd, farOdd)), eigenvalues, 3, weight);
  const p7 = weighed(sub(h3, sub(odd, farOdd)), eigenvalues, 7, weight);
  inline.always(addTransform(y, a, b, c, d, add(p0, p4), add(p1, p5), add(p2, p6), add(p3, p7)));
  inline.always(addTransform(y, e, f, g, h, sub(p0, p4), sub(p1, p5), sub(p2, p6), sub(p3, p7)));
}

/** Y += AX, where each element is HΛH times its weight. `width`, the columns of X and Y, is even. */
export function applyBoxes(
  elements: i32,
  n: i32,
  unknowns: Ints,
  eigenvalues: usize,
  weights: usize,
  x: usize,
  y: usize,
  width: i32,
): void {
  const step = (<usize>width) << 3;
  // Constant sizes let the compiler unroll the usual case, which is a panel of four vectors on rectangles.
  if (n === 4 && width === 4) {
    for (let e = 0; e < elements; e++) {
      const weight = v128.load64_splat(at(weights, e));
      inline.always(applyBox(4, unknowns.from(4 * e), eigenvalues, weight, x, y, 32));
      inline.always(applyBox(4, unknowns.from(4 * e), eigenvalues, weight, x + 16, y + 16, 32));
    }
    return;
  }
  for (let e = 0; e < elements; e++) {
    const weight = v128.load64_splat(at(weights, e));
    for (let column: usize = 0; column < step; column += 16)
      inline.always(applyBox(n, unknowns.from(n * e), eigenvalues, weight, x + column, y + column, step));
  }
}

/** Σ Λₖ(Hv)ₖ² for four values v. */
function transformSquare(eigenvalues: usize, a: f64, b: f64, c: f64, d: f64): f64 {
  const h0 = a + b + (c + d);
  const h1 = a - b + (c - d);
  const h2 = a + b - (c + d);
  const h3 = a - b - (c - d);
  const near = get(eigenvalues, 0) * h0 * h0 + get(eigenvalues, 1) * h1 * h1;
  return near + (get(eigenvalues, 2) * h2 * h2 + get(eigenvalues, 3) * h3 * h3);
}

/** For each element, Σ xᵀSx over the columns x of X. With `relative`, the first node's value is taken off x beforehand. */
export function boxSquares(
  elements: i32,
  n: i32,
  unknowns: Ints,
  eigenvalues: usize,
  weights: usize,
  x: usize,
  columns: i32,
  relative: bool,
  out: usize,
): void {
  for (let element = 0; element < elements; element++) {
    const own = unknowns.from(n * element);
    let total: f64 = 0;
    for (let column = x; column < at(x, columns); column += 8) {
      const base = relative ? get(column, own[0] * columns) : 0;
      const a = get(column, own[0] * columns) - base;
      const b = get(column, own[1] * columns) - base;
      const c = get(column, own[2] * columns) - base;
      const d = get(column, own[3] * columns) - base;
      if (n === 4) {
        total += inline.always(transformSquare(eigenvalues, a, b, c, d));
        continue;
      }
      const e = get(column, own[4] * columns) - base;
      const f = get(column, own[5] * columns) - base;
      const g = get(column, own[6] * columns) - base;
      const h = get(column, own[7] * columns) - base;
      total += inline.always(transformSquare(eigenvalues, a + e, b + f, c + g, d + h));
      total += inline.always(transformSquare(at(eigenvalues, 4), a - e, b - f, c - g, d - h));
    }
    set(out, element, get(weights, element) * max(0, total));
  }
}
