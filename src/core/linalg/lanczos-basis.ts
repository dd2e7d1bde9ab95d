// The orthonormal basis that the Lanczos iteration builds.
import { seededRandom } from "./random";
import type { Workspace } from "./workspace";

/** Vectors are kept in panels of this many side by side, which is the kernels' natural width. */
export const WIDTH = 4;
export const SQUARE = WIDTH * WIDTH;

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
    this.square = space.allocate(2 * SQUARE);
    this.start = space.allocate(0);
  }

  address(panel: number): number {
    return this.start + 8 * panel * WIDTH * this.length;
  }

  /**
   * Removes from a panel its parts along the panels from `first` up to `end`. From the panel `kept` on, it adds their
   * sizes to the blocks at `sizes`.
   */
  project(panel: number, first = 0, end = this.panels, kept = end, sizes = 0): void {
    this.space.kernels.projectPanels(this.length, this.start, first, end, panel, kept, sizes, this.square);
  }

  /**
   * Appends a panel that is already orthogonal to the basis, and writes at `r` the triangular R with
   * panel = (new vectors) R. A column that vanishes against `scale` is replaced by a random direction;
   * once the space is exhausted, by zero.
   */
  append(panel: number, scale: number, r = this.square + 8 * SQUARE): void {
    const { space, length, square } = this;
    const { kernels } = space;
    const [own, second] = [space.allocate(WIDTH * length), square + 8 * SQUARE];
    const fits = (this.panels + 1) * WIDTH <= length;
    const share = fits ? kernels.panelQr(length, panel, own, r, CANCELLED, CANCELLED ** 2 * scale, square) : 0;
    if (!share) {
      space.doubles.copyWithin(own / 8, panel / 8, panel / 8 + WIDTH * length);
      space.doubles.set(this.oneByOne(scale), r / 8);
    } else if (share < SHRUNK && kernels.panelQr(length, own, own, second, CANCELLED, 0, square)) {
      kernels.panelUpdate(WIDTH, 0, r, 1, second, r, WIDTH);
    }
    this.panels++;
  }

  dropLast(): void {
    this.space.top = this.address(--this.panels);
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
