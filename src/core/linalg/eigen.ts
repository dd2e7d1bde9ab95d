import { symmetricEigen } from "./dense";
import { combine, type ElementMatrix, residentProduct } from "./elements";
import { LanczosBasis } from "./lanczos-basis";
import { type Matrix, rowRange, sliceColumns, stacked, tabulate, transpose, zeros } from "./matrix";
import type { Plan } from "./plan";
import { ResidentFactor } from "./resident-factor";
import { padded, type Workspace, withWorkspace } from "./workspace";

export interface Eigenproblem {
  plan: Plan;
  /** Both are positive semidefinite, with one pattern. */
  stiffness: ElementMatrix;
  mass: ElementMatrix;
  /** A positive number somewhat below the first eigenvalues that are not small. */
  shift: number;
}

export interface Eigenpairs {
  /** Ascending. */
  values: Float64Array;
  /** A column each, orthonormal in the mass matrix. */
  vectors: Matrix;
}

/** Residual of an accepted pair, relative to its own eigenvalue of the inverted operator. */
const TOLERANCE = 1e-8;
/** Eigenvalues of the inverted operator below this share of the largest stand for λ = ∞. */
const NULL = 1e-12;
/** Eigenvalues this close may hide further copies from a narrow block. */
const CLUSTER = 1e-5;
const NARROW = 4;

/** Applies a symmetric operator in place to a block on the heap. */
type Operator = (block: number, width: number) => void;

/**
 * The next `count` smallest eigenpairs of Ax = λMx or as many as are finite, after those `known`
 * (a multiple of four of them).
 *
 * With A + σM = UᵀU, block Lanczos runs on C = U⁻ᵀMU⁻¹, whose largest eigenvalues are 1/(λ + σ).
 * C is symmetric in the plain inner product even where M is singular, and indifferent to scaling.
 */
export function smallestEigenpairs(problem: Eigenproblem, count: number, known?: Matrix): Eigenpairs {
  const { plan, stiffness, mass, shift } = problem;
  const { rank, pivotStarts } = plan.layout;
  const n = pivotStarts[pivotStarts.length - 1];
  const wanted = Math.min(count, n - (known?.columns ?? 0));
  if (wanted <= 0) return { values: new Float64Array(0), vectors: zeros(rank.length, 0) };

  return withWorkspace((space) => {
    const factor = new ResidentFactor(space, plan.layout).eliminateNow(plan, combine(stiffness, shift, mass));
    // Held unknowns all read row n of a block, which stays zero.
    const addMassProduct = residentProduct(
      space,
      mass,
      mass.pattern.unknowns.map((u) => (rank[u] < 0 ? n : rank[u])),
    );
    const weigh: Operator = (block, width) => {
      const { top } = space;
      const product = space.zeros((n + 1) * width);
      addMassProduct(block, product, width);
      space.doubles.copyWithin(block / 8, product / 8, product / 8 + n * width);
      space.top = top;
      factor.sweep("forward", block, width);
    };
    const operator: Operator = (block, width) => {
      factor.sweep("backward", block, width);
      weigh(block, width);
    };

    const run = (width: number) => {
      const block = space.zeros((n + 1) * width);
      const locked = known && space.putRows(stacked(known, zeros(1, known.columns)), known.columns, rank);
      const ritz = space.zeros((n + 1) * padded(wanted));
      const basis = new LanczosBasis(space, n);
      if (known && locked) {
        // U⁻ᵀMx is parallel to Ux, the eigenvector of C.
        weigh(locked, known.columns);
        basis.append(locked, known.columns, 0);
      }
      return { ritz, thetas: iterate(space, basis, operator, { n, block, width, wanted, ritz }) };
    };
    let { ritz, thetas } = run(NARROW);
    const crowded = thetas.some((theta, k) => theta - thetas[k + NARROW - 1] < CLUSTER * theta);
    if (crowded && wanted > NARROW) ({ ritz, thetas } = run(padded(wanted)));

    factor.sweep("backward", ritz, padded(wanted));
    const vectors = space.takeRows(ritz, rank.length, wanted, padded(wanted), rank);
    const finite = thetas.filter((theta) => theta > NULL / shift);
    return {
      values: finite.map((theta) => 1 / theta - shift),
      vectors: normalised(sliceColumns(vectors, 0, finite.length), finite),
    };
  });
}

interface Iteration {
  n: number;
  block: number;
  width: number;
  wanted: number;
  /** Receives the eigenvectors. */
  ritz: number;
}

/** Block Lanczos with full reorthogonalisation. Returns the largest eigenvalues, descending. */
function iterate(space: Workspace, basis: LanczosBasis, operator: Operator, iteration: Iteration): Float64Array {
  const { n, block, width, wanted, ritz } = iteration;
  const locked = basis.count;
  const diagonal: Float64Array[] = [];
  const below: Float64Array[] = [];
  basis.fillRandom(block, n * width);
  basis.project(0, block, width);
  basis.append(block, width, 1);
  let scale = 0;
  let nextCheck = 4 * wanted + 4 * width;
  for (;;) {
    basis.read(basis.count - width, block, width);
    operator(block, width);
    const overlaps = basis.project(Math.max(locked, basis.count - 2 * width), block, width);
    basis.project(0, block, width);
    diagonal.push(overlaps.subarray(overlaps.length - width * width));
    for (const overlap of overlaps) scale = Math.max(scale, Math.abs(overlap));
    const exhausted = basis.count >= n;
    const size = Math.min(basis.count, n) - locked;
    below.push(basis.append(block, width, scale));
    if (size < nextCheck && !exhausted) continue;

    const projected = blockTridiagonal(diagonal, below, width, size);
    const excess = exhausted ? 0 : worstResidual(projected, below[below.length - 1], width, wanted);
    if (excess > 1) {
      // Residuals fall about tenfold per block, and a check costs as much as a block or two.
      nextCheck = size + width * Math.max(1, Math.round(0.8 * Math.log10(excess)));
      continue;
    }
    const { values, coordinates } = symmetricEigen(projected);
    const combinations = space.putRows(transpose(rowRange(coordinates, 0, wanted)), padded(wanted));
    basis.combine(locked, size, 1, combinations, ritz, padded(wanted));
    return values.slice(0, wanted);
  }
}

function blockTridiagonal(diagonal: Float64Array[], below: Float64Array[], width: number, size: number): Matrix {
  const matrix = zeros(size, size);
  for (let i = 0; i < size; i++) {
    const row = Math.floor(i / width);
    for (let j = Math.max(0, i - width); j <= i; j++) {
      const source = j >= row * width ? diagonal[row] : below[row - 1];
      const entry = source[(i % width) * width + (j % width)];
      matrix.data[i * size + j] = entry;
      matrix.data[j * size + i] = entry;
    }
  }
  return matrix;
}

/** The largest residual of a wanted Ritz pair over what is allowed. It needs only the last block of each. */
function worstResidual(projected: Matrix, coupling: Float64Array, width: number, wanted: number): number {
  const last = projected.rows - width;
  const probes = tabulate(projected.rows, width, (i, j) => (i < last ? 0 : coupling[j * width + i - last]));
  const { values, coordinates } = symmetricEigen(projected, probes);
  let worst = 0;
  for (let k = 0; k < wanted; k++) {
    const residual = Math.hypot(...rowRange(coordinates, k, k + 1).data);
    if (residual > 0) worst = Math.max(worst, residual / (TOLERANCE * Math.abs(values[k]) + 1e-15 * values[0]));
  }
  return worst;
}

/** Scales x = U⁻¹y to unit mass, with its largest entry positive so that pictures do not flip. */
function normalised(vectors: Matrix, thetas: Float64Array): Matrix {
  const { rows, columns, data } = vectors;
  for (let j = 0; j < columns; j++) {
    let largest = 0;
    for (let i = 0; i < rows; i++)
      if (Math.abs(data[i * columns + j]) > 1.000001 * Math.abs(largest)) largest = data[i * columns + j];
    const factor = (largest < 0 ? -1 : 1) / Math.sqrt(thetas[j]);
    for (let i = 0; i < rows; i++) data[i * columns + j] *= factor;
  }
  return vectors;
}
