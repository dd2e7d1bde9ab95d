// The block Lanczos iteration for the largest eigenvalues of a symmetric operator.
import { symmetricEigen } from "./dense";
import { type LanczosBasis, SQUARE, WIDTH } from "./lanczos-basis";
import { type Matrix, zeros } from "./matrix";
import { padded, type Workspace } from "./workspace";

/**
 * The residual of an accepted pair, relative to its own eigenvalue. The eigenvalue's error is its square. The vector
 * gains about another digit from the half step that ends the iteration.
 */
const TOLERANCE = 3e-6;
/** The relative error of an eigenvalue whose vector is not wanted. */
const VALUE_TOLERANCE = 1e-6;
/** Within this relative gap of the last wanted one, an eigenvalue is found as sharply, so that a tie can be told. */
const NEAR = 1e-3;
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
  basisOf: () => LanczosBasis,
  { n, operator, panel, depth, wanted, beyond = 0, ritz, tolerance = TOLERANCE }: Iteration,
): Float64Array {
  // For each panel done, a column of blocks of the projected matrix, from the diagonal down.
  const blocks = (depth + 1) * SQUARE;
  const images = space.allocate((Math.ceil(n / WIDTH) + 1) * blocks);
  const basis = basisOf();
  const locked = basis.panels;
  for (let k = 0; k < depth; k++) {
    basis.fillRandom(panel);
    for (let pass = 0; pass < 2; pass++) basis.project(panel);
    basis.append(panel, 1);
  }
  let scale = 0;
  let shortest = 0;
  // Most local problems have converged by then, and few have sooner.
  const firstCheck = 4 * wanted + 4 * WIDTH * depth;
  let nextCheck = firstCheck;
  for (let done = 1; ; done++) {
    const current = locked + done - 1;
    const exhausted = (current + 1) * WIDTH >= n;
    const size = Math.min((current + 1) * WIDTH, n) - locked * WIDTH;
    const image = images + 8 * (done - 1) * blocks;
    const r = image + 8 * depth * SQUARE;
    const recent = Math.max(locked, current - depth);
    const mild = locked === 0 && depth === 1 && scale <= MILD_GROWTH * shortest && 2 * basis.panels * WIDTH < n;
    operator(basis.address(current));
    space.kernels.clear(blocks, image);
    basis.project(panel, recent, basis.panels, current, image);
    const due = mild && done % 2 === 0;
    // If the first check ends the iteration, the new panel serves only to measure residuals.
    const deferred = due && size === firstCheck;
    if (!mild) basis.project(panel, 0, basis.panels, current, image);
    else if (due && !deferred) basis.project(panel, 0, recent);
    for (let i = 0; i < SQUARE; i++) scale = Math.max(scale, Math.abs(space.doubles[image / 8 + i]));
    basis.append(panel, scale, r);
    shortest = leastOnDiagonal(space.doubles, r / 8);
    const reorthogonalise = () => {
      basis.dropLast();
      basis.project(panel, 0, basis.panels, current, image);
      basis.append(panel, scale, r);
    };
    if (mild && scale > MILD_GROWTH * shortest) reorthogonalise();

    if (size < nextCheck && !exhausted) continue;
    const band = { entries: space.doubles, first: images / 8, width: WIDTH * depth };
    const { values, coordinates } = symmetricEigen(projection(band, size), Math.min(size, wanted + beyond));
    const residuals = exhausted ? zeros(coordinates.rows, 0) : residualsOf(band, coordinates);
    const excess = worstResidual(values, residuals, wanted, tolerance);
    if (excess > 1) {
      if (deferred) reorthogonalise();
      // Residuals fall about twentyfold per block, and a check costs about as much as a block.
      nextCheck = size + WIDTH * depth * Math.ceil(Math.log(excess) / Math.log(20));
      continue;
    }
    const width = padded(wanted);
    const at = space.put(combinationsOf(values, coordinates, residuals, wanted));
    const panels = done + residuals.columns / WIDTH;
    ritz.forEach((to, j) => {
      for (let k = 0; k < panels; k++)
        space.kernels.panelUpdate(n, 1, to, 1, basis.address(locked + k), at + 8 * WIDTH * (k * width + j), width);
    });
    return values.slice(0, coordinates.rows);
  }
}

const leastOnDiagonal = (heap: Float64Array, r: number) => Math.min(heap[r], heap[r + 5], heap[r + 10], heap[r + 15]);

/** The lower band of the operator's matrix in the basis, as the iteration stores it on the heap. */
interface Band {
  entries: Float64Array;
  first: number;
  width: number;
}

/** The entry (i, j), for i from j to j + width. */
const entryOf = ({ entries, first, width }: Band, i: number, j: number): number =>
  entries[first + (j - (j % WIDTH)) * width + i * WIDTH + (j % WIDTH)];

/** The matrix of the operator on the first `size` vectors. */
function projection(band: Band, size: number): Matrix {
  const matrix = zeros(size, size);
  for (let j = 0; j < size; j++)
    for (let i = j; i <= j + band.width && i < size; i++)
      matrix.data[i * size + j] = matrix.data[j * size + i] = entryOf(band, i, j);
  return matrix;
}

/** A row for each Ritz pair (θ, y): the coordinates of Cy − θy in the panels that have not been done yet. */
function residualsOf(band: Band, { rows, columns: size, data }: Matrix): Matrix {
  const { width } = band;
  const residuals = zeros(rows, width);
  for (let j = size - width; j < size; j++)
    for (let i = size; i <= j + width; i++)
      for (let k = 0; k < rows; k++) residuals.data[k * width + i - size] += data[k * size + j] * entryOf(band, i, j);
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
    const sharp = k < wanted || values[wanted - 1] - values[k] < NEAR * theta;
    const gap = sharp ? 0 : values[k] - values[Math.min(k + WIDTH - 1, values.length - 1)];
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
