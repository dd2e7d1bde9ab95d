import { addScaled, dot } from "./matrix";

type Product = (x: Float64Array) => Float64Array;

/** Where the iteration's own two vectors lie, and the operations on them. */
export interface Vectors {
  zeros(length: number): Float64Array;
  dot: typeof dot;
  addScaled: typeof addScaled;
}

const PLAIN: Vectors = { zeros: (length) => new Float64Array(length), dot, addScaled };

export interface Iterate {
  /** The next step overwrites it. */
  x: Float64Array;
  /** The Euclidean norm of the residual, over that of the load. */
  residual: number;
  /** An estimate of the preconditioned matrix's condition number, from below. */
  condition(): number;
}

/** The k-th smallest eigenvalue of a positive definite tridiagonal matrix, by bisection on Sturm counts. */
function tridiagonalEigenvalue(diagonal: number[], squaresBeside: number[], k: number): number {
  let [low, high] = [0, diagonal.reduce((trace, entry) => trace + entry, 0)];
  for (let step = 0; step < 200 && high - low > 1e-12 * high; step++) {
    const middle = (low + high) / 2;
    let [below, pivot] = [0, 1];
    for (const [i, entry] of diagonal.entries()) {
      pivot = entry - middle - squaresBeside[i] / pivot || Number.MIN_VALUE;
      if (pivot < 0) below++;
    }
    [low, high] = below > k ? [low, middle] : [middle, high];
  }
  return high;
}

/** Preconditioned conjugate gradients from zero. It yields the start and every step, until the caller has had enough. */
export function* conjugateGradients(
  matrix: Product,
  precondition: Product,
  load: Float64Array,
  { zeros, dot, addScaled } = PLAIN,
): Generator<Iterate> {
  const [x, r] = [zeros(load.length), zeros(load.length)];
  r.set(load);
  const size = Math.sqrt(dot(load, load));
  // The steps' coefficients make up the Lanczos matrix, whose extreme eigenvalues approach the true ones.
  const [diagonal, squaresBeside]: number[][] = [[], []];
  const extreme = (k: number) => tridiagonalEigenvalue(diagonal, squaresBeside, k);
  const condition = () => (diagonal.length ? extreme(diagonal.length - 1) / extreme(0) : 1);
  let [direction, lastProduct, lastLength]: [Float64Array, number, number] = [x, Infinity, 1];
  for (;;) {
    yield { x, residual: size === 0 ? 0 : Math.sqrt(dot(r, r)) / size, condition };
    const z = precondition(r);
    const product = dot(r, z);
    const turn = product / lastProduct;
    direction = addScaled(z, turn, direction);
    const image = matrix(direction);
    const length = product / dot(direction, image);
    if (!(length > 0 && length < Infinity)) return;
    addScaled(x, length, direction);
    addScaled(r, -length, image);
    diagonal.push(1 / length + turn / lastLength);
    squaresBeside.push(turn / lastLength ** 2);
    [lastProduct, lastLength] = [product, length];
  }
}
