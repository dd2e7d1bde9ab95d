// The block Lanczos iteration for the largest eigenvalues of a symmetric operator.
import { multiply, symmetricEigen } from "./dense";
import { type LanczosBasis, WIDTH } from "./lanczos-basis";
import { type Matrix, rowRange, transpose, zeros } from "./matrix";
import { padded, type Workspace } from "./workspace";

/** The residual of an accepted pair, relative to its own eigenvalue. The eigenvalue's error is its square. */
const TOLERANCE = 1e-6;

/**
 * A step multiplies lost orthogonality by about the operator's scale over its new vectors' length. Up to this factor,
 * it is enough to reorthogonalise fully at every other step.
 */
const MILD_GROWTH = 1e4;

export interface Iteration {
  n: number;
  /** Applies a symmetric operator in place to `panel`. */
  operator(): void;
  panel: number;
  /** The number of starting panels. The iteration sees up to four times this many copies of a multiple eigenvalue. */
  depth: number;
  wanted: number;
  tolerance?: number;
  /** Panels of zeros that receive the eigenvectors. */
  ritz: number[];
}

/**
 * Block Lanczos a panel at a time (Ruhe 1979), reorthogonalised, in the complement of what
 * the basis holds already. Returns the largest eigenvalues, descending.
 */
export function lanczos(
  space: Workspace,
  basis: LanczosBasis,
  { n, operator, panel, depth, wanted, ritz, tolerance = TOLERANCE }: Iteration,
): Float64Array {
  const locked = basis.panels;
  for (let k = 0; k < depth; k++) {
    basis.fillRandom(panel);
    for (let pass = 0; pass < 2; pass++) basis.project(0, panel);
    basis.append(panel, 1);
  }
  /** For each panel done, the coordinates of its image in the basis. */
  const images: Float64Array[] = [];
  let scale = 0;
  let shortest = 0;
  // Nineteen in twenty local problems have converged by then.
  let nextCheck = 4 * wanted + 4 * WIDTH * depth;
  for (;;) {
    const current = locked + images.length;
    space.doubles.copyWithin(panel / 8, basis.address(current) / 8, basis.address(current + 1) / 8);
    operator();
    const image = new Float64Array((basis.panels + 1) * WIDTH * WIDTH);
    basis.project(Math.max(locked, current - depth), panel, image);
    const skips =
      images.length % 2 === 1 &&
      locked === 0 &&
      depth === 1 &&
      scale < MILD_GROWTH * shortest &&
      2 * basis.panels * WIDTH < n;
    if (!skips) basis.project(0, panel, image);
    for (let i = 0; i < image.length; i++) scale = Math.max(scale, Math.abs(image[i]));
    let r = basis.append(panel, scale);
    shortest = Math.min(r[0], r[5], r[10], r[15]);
    if (skips && scale > MILD_GROWTH * shortest) {
      basis.dropLast();
      basis.project(0, panel, image);
      r = basis.append(panel, scale);
    }
    image.set(r, image.length - WIDTH * WIDTH);
    images.push(image.subarray(locked * WIDTH * WIDTH));

    const exhausted = (current + 1) * WIDTH >= n;
    const size = Math.min((current + 1) * WIDTH, n) - locked * WIDTH;
    if (size < nextCheck && !exhausted) continue;
    const [projected, coupling] = projection(images, size, depth);
    const { values, coordinates } = symmetricEigen(projected, wanted);
    const excess = exhausted ? 0 : worstResidual(values, multiply(coordinates, coupling), tolerance);
    if (excess > 1) {
      // Residuals fall about tenfold per block, and a check costs as much as three blocks.
      nextCheck = size + WIDTH * depth * Math.ceil(0.2 + Math.log10(excess));
      continue;
    }
    const combinations = zeros(padded(size), wanted);
    combinations.data.set(transpose(coordinates).data);
    const at = space.putRows(combinations, padded(wanted));
    ritz.forEach((to, j) => {
      for (let k = 0; k < images.length; k++) {
        const block = at + 8 * WIDTH * (k * padded(wanted) + j);
        space.kernels.panelUpdate(n, 1, to, 1, basis.address(locked + k), block, padded(wanted));
      }
    });
    return values.slice(0, wanted);
  }
}

/** The banded matrix of the operator on the first `size` vectors, and how those couple to the next panels. */
function projection(images: Float64Array[], size: number, depth: number): [Matrix, Matrix] {
  const band = WIDTH * depth;
  const [matrix, coupling] = [zeros(size, size), zeros(size, band)];
  for (let j = 0; j < size; j++) {
    const image = images[Math.floor(j / WIDTH)];
    for (let i = j; i <= j + band; i++) {
      const entry = image[i * WIDTH + (j % WIDTH)];
      if (i >= size) coupling.data[j * band + i - size] = entry;
      else matrix.data[i * size + j] = matrix.data[j * size + i] = entry;
    }
  }
  return [matrix, coupling];
}

/** The largest residual of a Ritz pair over what is allowed. */
function worstResidual(values: Float64Array, residuals: Matrix, tolerance: number): number {
  let worst = 0;
  for (let k = 0; k < residuals.rows; k++) {
    const residual = Math.hypot(...rowRange(residuals, k, k + 1).data);
    if (residual > 0) worst = Math.max(worst, residual / (tolerance * Math.abs(values[k]) + 1e-15 * values[0]));
  }
  return worst;
}
