// Recognises the stencils that kernels/boxes.ts applies by a Walsh-Hadamard transform.
import { maxNorm } from "./matrix";

/** Entries within this share of the largest differ only by the rounding of their quadrature. */
const ROUNDING = 1e-14;

const known = new WeakMap<Float64Array, Float64Array | undefined>();

function diagonalised(stencil: Float64Array): Float64Array | undefined {
  const [n, noise] = [Math.sqrt(stencil.length), ROUNDING * maxNorm(stencil)];
  if (n !== 4 && n !== 8) return undefined;
  if (!stencil.every((entry, k) => Math.abs(entry - stencil[Math.floor(k / n) ^ (k % n)]) <= noise)) return undefined;
  const values = stencil.slice(0, n);
  for (let bit = 1; bit < n; bit *= 2)
    for (let i = 0; i < n; i++)
      if (i & bit) [values[i - bit], values[i]] = [values[i - bit] + values[i], values[i - bit] - values[i]];
  // Diffusion then takes a constant to exactly zero, however large κ is.
  if (Math.abs(values[0]) <= noise) values[0] = 0;
  return values.map((value) => value / n);
}

/** The Λ with S = HΛH, where the entries of H are ±1, if the stencil S has that form. */
export function boxEigenvalues(stencil: Float64Array): Float64Array | undefined {
  if (!known.has(stencil)) known.set(stencil, diagonalised(stencil));
  return known.get(stencil);
}
