// The orthonormal basis that the Lanczos iteration builds.
import { seededRandom } from "./random";
import type { Workspace } from "./workspace";

/** Vectors are kept in panels of this many side by side, which is the kernels' natural width. */
export const WIDTH = 4;
const SQUARE = WIDTH * WIDTH;

/** A new vector that shrinks below this share of its length has lost its orthogonality to rounding. */
const CANCELLED = 1e-3;
/** One Cholesky step loses the square of the shrinking, so below this share a second one follows. */
const SHRUNK = 0.05;
/** Below this share of the operator's scale, a new vector is rounding alone. */
const VANISHED = 1e-14;

/** Orthonormal panels, one after another at the top of a heap so that the set can grow. */
export class LanczosBasis {
  panels = 0;
  private readonly start: number;
  private readonly square: number;
  private readonly random = seededRandom(1);

  constructor(
    private readonly space: Workspace,
    private readonly length: number,
  ) {
    this.square = space.allocate(SQUARE);
    this.start = space.allocate(0);
  }

  address(panel: number): number {
    return this.start + 8 * panel * WIDTH * this.length;
  }

  /** Removes from a panel its parts along the panels from `first` up to `end`, and adds their sizes to `overlaps`. */
  project(panel: number, overlaps?: Float64Array, first = 0, end = this.panels): void {
    const { space, length, square } = this;
    for (let k = end - 1; k >= first; k--) {
      space.kernels.panelOverlaps(length, this.address(k), panel, square);
      space.kernels.panelUpdate(length, 1, panel, -1, this.address(k), square, WIDTH);
      if (overlaps) for (let i = 0; i < SQUARE; i++) overlaps[k * SQUARE + i] += space.doubles[square / 8 + i];
    }
  }

  /**
   * Appends a panel that is already orthogonal to the basis, and returns the triangular R with
   * panel = (new vectors) R. A column that vanishes against `scale` is replaced by a random direction;
   * once the space is exhausted, by zero.
   */
  append(panel: number, scale: number): Float64Array {
    const { space, length } = this;
    const own = space.allocate(WIDTH * length);
    const first =
      (this.panels + 1) * WIDTH <= length ? this.choleskyStep(panel, own, CANCELLED ** 2 * scale) : undefined;
    const second = first && first.shrinking < SHRUNK ? this.choleskyStep(own, own, 0) : undefined;
    if (!first) space.doubles.copyWithin(own / 8, panel / 8, panel / 8 + WIDTH * length);
    const r = first ? (second ? product(second.r, first.r) : first.r) : this.oneByOne(scale);
    this.panels++;
    return r;
  }

  dropLast(): void {
    this.space.top = this.address(--this.panels);
  }

  /** Orthonormalises a panel into `to` through the Cholesky factor of its Gram matrix, unless that would lose too much. */
  private choleskyStep(
    panel: number,
    to: number,
    shortest: number,
  ): { r: Float64Array; shrinking: number } | undefined {
    const { space, length, square } = this;
    space.kernels.panelOverlaps(length, panel, panel, square);
    const [heap, at] = [space.doubles, square / 8];
    const r = new Float64Array(SQUARE);
    let shrinking = 1;
    for (let i = 0; i < WIDTH; i++) {
      for (let j = i; j < WIDTH; j++) {
        let entry = heap[at + i * WIDTH + j];
        for (let k = 0; k < i; k++) entry -= r[k * WIDTH + i] * r[k * WIDTH + j];
        r[i * WIDTH + j] = j === i ? Math.sqrt(entry) : entry / r[i * WIDTH + i];
      }
      shrinking = Math.min(shrinking, r[i * WIDTH + i] / Math.sqrt(heap[at + i * WIDTH + i]));
      if (!(shrinking > CANCELLED && r[i * WIDTH + i] > shortest)) return undefined;
    }
    for (let j = 0; j < WIDTH; j++) {
      for (let i = WIDTH - 1; i >= 0; i--) {
        let entry = i === j ? 1 : 0;
        for (let k = i + 1; k <= j; k++) entry -= r[i * WIDTH + k] * heap[at + k * WIDTH + j];
        heap[at + i * WIDTH + j] = entry / r[i * WIDTH + i];
      }
    }
    space.kernels.panelUpdate(length, 0, to, 1, panel, square, WIDTH);
    return { r, shrinking };
  }

  /** Gram-Schmidt on the newest panel, twice and against everything: slow, but it survives any breakdown. */
  private oneByOne(scale: number): Float64Array {
    const heap = this.space.doubles;
    const end = WIDTH * this.length;
    const vector = (k: number) => this.address(Math.floor(k / WIDTH)) / 8 + (k % WIDTH);
    const dot = (a: number, b: number) => {
      let total = 0;
      for (let i = 0; i < end; i += WIDTH) total += heap[a + i] * heap[b + i];
      return total;
    };
    const r = new Float64Array(SQUARE);
    for (let j = 0, first = this.panels * WIDTH; j < WIDTH; j++) {
      const v = vector(first + j);
      const purge = (record: boolean) => {
        for (let step = 0; step < 2 * (first + j); step++) {
          const k = step % (first + j);
          const [u, overlap] = [vector(k), dot(vector(k), v)];
          for (let i = 0; i < end; i += WIDTH) heap[v + i] -= overlap * heap[u + i];
          if (record && k >= first) r[(k - first) * WIDTH + j] += overlap;
        }
        return Math.sqrt(dot(v, v));
      };
      let norm = purge(true);
      if (first + j >= this.length) norm = Infinity;
      else if (norm > VANISHED * scale) r[j * WIDTH + j] = norm;
      else {
        for (let i = 0; i < end; i += WIDTH) heap[v + i] = this.random() - 0.5;
        norm = purge(false);
      }
      for (let i = 0; i < end; i += WIDTH) heap[v + i] /= norm;
    }
    return r;
  }

  fillRandom(panel: number): void {
    this.space.kernels.fillRandom(WIDTH * this.length, panel, this.random() * 2 ** 31);
  }
}

function product(a: Float64Array, b: Float64Array): Float64Array {
  const c = new Float64Array(SQUARE);
  for (let i = 0; i < WIDTH; i++) {
    for (let j = i; j < WIDTH; j++)
      for (let k = i; k <= j; k++) c[i * WIDTH + j] += a[i * WIDTH + k] * b[k * WIDTH + j];
  }
  return c;
}
