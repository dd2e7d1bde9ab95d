import { seededRandom } from "./random";
import type { Workspace } from "./workspace";

/** A new vector that shrinks below this share of its length has lost its orthogonality to rounding. */
const CANCELLED = 1e-3;
/** Below this share of the operator's scale, a new vector is rounding alone. */
const VANISHED = 1e-14;

/** Orthonormal vectors stored one after another at the top of a heap, so that the set can grow. */
export class LanczosBasis {
  count = 0;
  private readonly start: number;
  private readonly random = seededRandom(1);

  constructor(
    private readonly space: Workspace,
    private readonly length: number,
  ) {
    this.start = space.allocate(0);
  }

  private vector(k: number): number {
    return this.start + 8 * k * this.length;
  }

  /** Copies vectors first, first + 1, … into the columns of a block. */
  read(first: number, block: number, width: number): void {
    this.space.kernels.transpose(width, this.length, this.vector(first), block);
  }

  /** block += α V C, with V the `rows` vectors from `first` on. */
  combine(first: number, rows: number, alpha: number, coefficients: number, block: number, width: number): void {
    const { length } = this;
    this.space.kernels.gemm(
      length,
      width,
      rows,
      alpha,
      this.vector(first),
      1,
      length,
      coefficients,
      width,
      block,
      width,
    );
  }

  /** Removes from a block its parts along the vectors from `first` on, and returns their sizes. */
  project(first: number, block: number, width: number): Float64Array {
    const { space, length } = this;
    const { top } = space;
    const rows = this.count - first;
    const overlaps = space.zeros(rows * width);
    space.kernels.gemm(rows, width, length, 1, this.vector(first), length, 1, block, width, overlaps, width);
    this.combine(first, rows, -1, overlaps, block, width);
    space.top = top;
    return space.take(overlaps, rows * width);
  }

  /**
   * Appends the columns of a block that is already orthogonal to the basis, and returns the
   * triangular R with block = (new vectors) R. A column that vanishes against `scale` is replaced by
   * a random direction; once the space is exhausted, by zero.
   */
  append(block: number, width: number, scale: number): Float64Array {
    const { space, length } = this;
    const first = this.count;
    space.allocate(width * length);
    space.kernels.transpose(length, width, block, this.vector(first));
    const r = new Float64Array(width * width);
    for (let j = 0; j < width; j++) {
      const v = this.vector(this.count);
      const before = this.norm(v);
      for (let i = 0; i < j; i++) r[i * width + j] = this.removeAlong(first + i, v);
      let norm = this.norm(v);
      if (norm < CANCELLED * before || norm < CANCELLED ** 2 * scale) norm = this.purge(v);
      if (this.count >= length) space.kernels.clear(length, v);
      else if (norm > VANISHED * scale) {
        r[j * width + j] = norm;
        space.kernels.scale(length, 1 / norm, v);
      } else {
        this.fillRandom(v, length);
        space.kernels.scale(length, 1 / this.purge(v), v);
      }
      this.count++;
    }
    return r;
  }

  fillRandom(address: number, count: number): void {
    const heap = this.space.doubles;
    for (let i = 0; i < count; i++) heap[address / 8 + i] = this.random() - 0.5;
  }

  private norm(v: number): number {
    return Math.sqrt(this.space.kernels.dot(this.length, v, v));
  }

  private removeAlong(k: number, v: number): number {
    const { kernels } = this.space;
    const overlap = kernels.dot(this.length, this.vector(k), v);
    kernels.axpy(this.length, -overlap, this.vector(k), v);
    return overlap;
  }

  private purge(v: number): number {
    for (let pass = 0; pass < 2; pass++) for (let k = 0; k < this.count; k++) this.removeAlong(k, v);
    return this.norm(v);
  }
}
