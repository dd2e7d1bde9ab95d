// The eigenvectors of Dx = dMx, for a slab's matrices in time: M of ∫uv, and D of ∫u̇v + uv at the start. Both are
// tridiagonal, and D is skew but for two corners, so the eigenvalues are simple and the eigenvectors well apart.
import { type Matrix, zeros } from "../../../linalg/matrix";

type Complex = [re: number, im: number];

const minus = ([a, b]: Complex, [c, d]: Complex): Complex => [a - c, b - d];
const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const over = (x: Complex, [c, d]: Complex): Complex => times(x, [c / (c * c + d * d), -d / (c * c + d * d)]);

/** The leading minors of σD − dM for steps of length 1, from the empty one to the determinant. */
function minorsOf(steps: number, [re, im]: Complex, sigma = 1): Complex[] {
  const coupling = times([sigma / 2 - re / 6, -im / 6], [-sigma / 2 - re / 6, -im / 6]);
  const minors: Complex[] = [[1, 0]];
  for (let k = 0; k <= steps; k++) {
    const diagonal: Complex = k % steps ? [(-2 * re) / 3, (-2 * im) / 3] : [sigma / 2 - re / 3, -im / 3];
    minors.push(minus(times(diagonal, minors[k]), times(coupling, minors[k - 1] ?? [0, 0])));
  }
  return minors;
}

const [SETTLED, MOST_SWEEPS] = [1e-14, 2000];

/** By the iteration of Weierstrass, Durand and Kerner. */
function eigenvaluesOf(steps: number): Complex[] {
  const leading = minorsOf(steps, [1, 0], 0)[steps + 1];
  const roots = Array.from({ length: steps + 1 }, (_, k): Complex => {
    const angle = 0.4 + (2 * Math.PI * k) / (steps + 1);
    return [Math.cos(angle), 2 * Math.sin(angle)];
  });
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let moved = 0;
    for (const [k, root] of roots.entries()) {
      const others = roots.reduce((all, other, j) => (j === k ? all : times(all, minus(root, other))), leading);
      const change = over(minorsOf(steps, root)[steps + 1], others);
      roots[k] = minus(root, change);
      moved = Math.max(moved, Math.hypot(...change));
    }
    if (moved < SETTLED) return roots;
  }
  throw new Error("The eigenvalues of a slab did not converge.");
}

const REAL = 1e-9;

/** One of each conjugate pair, for steps of length 1. Each has two columns: its eigenvector's real and imaginary parts. */
export function timeModes(steps: number): { values: Complex[]; vectors: Matrix } {
  const values = eigenvaluesOf(steps)
    .filter(([, im]) => im > -REAL)
    .map(([re, im]): Complex => [re, im > REAL ? im : 0]);
  const vectors = zeros(steps + 1, 2 * values.length);
  for (const [j, value] of values.entries()) {
    const minors = minorsOf(steps, value);
    let power: Complex = [1, 0];
    for (let k = 0; k <= steps; k++) {
      vectors.data.set(over(minors[k], power), k * vectors.columns + 2 * j);
      power = times(power, [value[0] / 6 - 1 / 2, value[1] / 6]);
    }
  }
  return { values, vectors };
}
