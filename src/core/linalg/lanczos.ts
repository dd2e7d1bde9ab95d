// The block Lanczos iteration for the largest eigenvalues of a symmetric operator.
import { symmetricEigen } from "./dense";
import { type LanczosBasis, WIDTH } from "./lanczos-basis";
import { type Matrix, zeros } from "./matrix";
import { padded, type Workspace } from "./workspace";

/**
 * The residual of an accepted pair, relative to its own eigenvalue. The eigenvalue's error is its square. The vector
 * gains about another digit from the half step that ends the iteration.
 */
const TOLERANCE = 3e-6;
/** The relative error of an eigenvalue whose vector is not wanted. */
const VALUE_TOLERANCE = 1e-6;
/** A residual below this share of the largest eigenvalue is rounding. */
const ROUNDING = 1e-15;

/**
 * A step multiplies lost orthogonality by about the operator's scale over its new vectors' length. Up to this factor,
 * it is enough to reorthogonalise fully at every other step.
 */
const MILD_GROWTH = 1e4;

export interface Iteration {
  n: number;
  /** Writes to `panel` the image of another panel under a symmetric operator. */
  operator(from: number): void;
  panel: number;
  /** The number of starting panels. The iteration sees up to four times this many copies of a multiple eigenvalue. */
  depth: number;
  wanted: number;
  /** How many eigenvalues to find after the wanted pairs. Without their vectors they need far fewer steps. */
  beyond?: number;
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
  { n, operator, panel, depth, wanted, beyond = 0, ritz, tolerance = TOLERANCE }: Iteration,
): Float64Array {
  const locked = basis.panels;
  for (let k = 0; k < depth; k++) {
    basis.fillRandom(panel);
    for (let pass = 0; pass < 2; pass++) basis.project(panel);
    basis.append(panel, 1);
  }
  /** For each panel done, the coordinates of its image in the basis. */
  const images: Float64Array[] = [];
  let scale = 0;
  let shortest = 0;
  // Most local problems have converged by then, and few have sooner.
  let nextCheck = 4 * wanted + 4 * WIDTH * depth;
  for (;;) {
    const current = locked + images.length;
    operator(basis.address(current));
    const image = new Float64Array((basis.panels + 1) * WIDTH * WIDTH);
    const recent = Math.max(locked, current - depth);
    basis.project(panel, image, recent);
    const mild = locked === 0 && depth === 1 && scale <= MILD_GROWTH * shortest && 2 * basis.panels * WIDTH < n;
    if (!mild) basis.project(panel, image);
    else if (images.length % 2) basis.project(panel, image, 0, recent);
    for (let i = 0; i < image.length; i++) scale = Math.max(scale, Math.abs(image[i]));
    let r = basis.append(panel, scale);
    shortest = Math.min(r[0], r[5], r[10], r[15]);
    if (mild && scale > MILD_GROWTH * shortest) {
      basis.dropLast();
      basis.project(panel, image);
      r = basis.append(panel, scale);
    }
    image.set(r, image.length - WIDTH * WIDTH);
    images.push(image.subarray(locked * WIDTH * WIDTH));

    const exhausted = (current + 1) * WIDTH >= n;
    const size = Math.min((current + 1) * WIDTH, n) - locked * WIDTH;
    if (size < nextCheck && !exhausted) continue;
    const { values, coordinates } = symmetricEigen(projection(images, size, depth), Math.min(size, wanted + beyond));
    const residuals = exhausted ? zeros(coordinates.rows, 0) : residualsOf(images, coordinates, depth);
    const excess = worstResidual(values, residuals, wanted, tolerance);
    if (excess > 1) {
      // Residuals fall about twentyfold per block, and a check costs about as much as a block.
      nextCheck = size + WIDTH * depth * Math.ceil(Math.log(excess) / Math.log(20));
      continue;
    }
    const width = padded(wanted);
    const at = space.put(combinationsOf(values, coordinates, residuals, wanted));
    const panels = images.length + residuals.columns / WIDTH;
    ritz.forEach((to, j) => {
      for (let k = 0; k < panels; k++)
        space.kernels.panelUpdate(n, 1, to, 1, basis.address(locked + k), at + 8 * WIDTH * (k * width + j), width);
    });
    return values.slice(0, coordinates.rows);
  }
}

/** The banded matrix of the operator on the first `size` vectors. */
function projection(images: Float64Array[], size: number, depth: number): Matrix {
  const matrix = zeros(size, size);
  for (let j = 0; j < size; j++) {
    const image = images[Math.floor(j / WIDTH)];
    for (let i = j; i <= j + WIDTH * depth && i < size; i++)
      matrix.data[i * size + j] = matrix.data[j * size + i] = image[i * WIDTH + (j % WIDTH)];
  }
  return matrix;
}

/** A row for each Ritz pair (θ, y): the coordinates of Cy − θy in the panels that have not been done yet. */
function residualsOf(images: Float64Array[], { rows, columns: size, data }: Matrix, depth: number): Matrix {
  const band = WIDTH * depth;
  const residuals = zeros(rows, band);
  for (let j = size - band; j < size; j++) {
    const image = images[Math.floor(j / WIDTH)];
    for (let i = size; i <= j + band; i++)
      for (let k = 0; k < rows; k++)
        residuals.data[k * band + i - size] += data[k * size + j] * image[i * WIDTH + (j % WIDTH)];
  }
  return residuals;
}

/** The largest residual of a Ritz pair over what is allowed. */
function worstResidual(values: Float64Array, { rows, columns, data }: Matrix, wanted: number, tolerance: number) {
  let worst = 0;
  for (let k = 0; k < rows; k++) {
    let square = 0;
    for (let i = k * columns; i < (k + 1) * columns; i++) square += data[i] ** 2;
    const theta = Math.abs(values[k]);
    // An eigenvalue's error is r² over its gap to those that the block does not resolve (Parlett 1998, section 11.7).
    const gap = k < wanted ? 0 : values[k] - values[Math.min(k + WIDTH - 1, values.length - 1)];
    const allowed = Math.max(tolerance * theta, Math.sqrt(VALUE_TOLERANCE * theta * gap)) + ROUNDING * values[0];
    if (square > 0) worst = Math.max(worst, Math.sqrt(square) / allowed);
  }
  return worst;
}

/** The coordinates of Cy/θ for each wanted Ritz pair, as columns. That is y + r/θ, so it needs no further product. */
function combinationsOf(values: Float64Array, coordinates: Matrix, residuals: Matrix, wanted: number): Float64Array {
  const [size, band, width] = [coordinates.columns, residuals.columns, padded(wanted)];
  const combinations = new Float64Array((padded(size) + band) * width);
  for (let k = 0; k < wanted; k++) {
    for (let i = 0; i < size; i++) combinations[i * width + k] = coordinates.data[k * size + i];
    // The residual of a tiny eigenvalue may be only the rounding of the largest.
    if (TOLERANCE * values[k] < ROUNDING * values[0]) continue;
    for (let i = 0; i < band; i++) combinations[(size + i) * width + k] = residuals.data[k * band + i] / values[k];
  }
  return combinations;
}
