import { type ElementMatrix, putStencils } from "./elements";
import { type Matrix, zeros } from "./matrix";
import type { Layout, Plan } from "./plan";
import { padded, type Workspace } from "./workspace";

export interface Pivoting {
  /** An unknown whose pivot falls below this share of its diagonal entry is dropped: it solves to zero. */
  dropBelow: number;
  /** This share of the diagonal is added, so that rounding cannot make a semidefinite matrix indefinite. */
  lift: number;
}

/** For matrices that should be definite: only pivots that are pure rounding are dropped. */
export const DEFINITE: Pivoting = { dropBelow: 2e-15, lift: 0 };

export type Sweep = "forward" | "backward";

/** Multiply-adds between two chances to pause: about ten milliseconds. */
const WORK_PER_STEP = 4e7;
/** What handling one matrix entry costs, in multiply-adds. */
const ENTRY_WORK = 30;

/** A Cholesky factor A = UᵀU on a WebAssembly heap. It lives as long as its workspace is held. */
export class ResidentFactor {
  private readonly index: [fronts: number, pivotStarts: number, borderStarts: number, borders: number];
  readonly valuesAt: number;
  /** Each pivot over its diagonal entry, by rank, zero where dropped. Set by `eliminate`. */
  pivotRatios: Float64Array = new Float64Array(0);
  /** The Schur complement on the kept unknowns, in their own order. Set by `eliminate`. */
  schur = zeros(0, 0);

  constructor(
    private readonly space: Workspace,
    readonly layout: Layout,
    values?: Float64Array,
  ) {
    const { pivotStarts, borderStarts, borders } = layout;
    this.index = [
      pivotStarts.length - 1,
      space.putInts(pivotStarts),
      space.putInts(borderStarts),
      space.putInts(borders),
    ];
    this.valuesAt = values ? space.put(values) : space.allocate(layout.entries);
    // The forward solve reads a little past the last row.
    space.zeros(4);
  }

  /** The multifrontal factorisation. It yields now and then, so that a caller can pause or give up. */
  *eliminate(plan: Plan, { pattern, write, stencils }: ElementMatrix, { dropBelow, lift }: Pivoting): Generator<void> {
    const { space, layout } = this;
    const { kernels, top } = space;
    const { rank, pivotStarts, borderStarts, largestFront } = layout;
    const { starts } = pattern;
    const [fronts, , , bordersAt] = this.index;
    const panel = kernels.PANEL.value;
    const unknownsAt = space.putInts(pattern.unknowns);
    const rankAt = space.putInts(rank);
    const elementAt = space.allocate(plan.largestElement ** 2);
    const diagonalAt = space.zeros(rank.length);
    const stackAt = space.allocate(plan.stackEntries);
    const frontAt = space.allocate((largestFront + 4) ** 2);
    const packedAt = space.allocate((largestFront + 4) * panel);
    const positionAt = space.allocate(rank.length / 2);
    const localAt = space.allocate(Math.max(largestFront, plan.largestElement));
    kernels.beginFactor(frontAt, packedAt, diagonalAt, positionAt, localAt, stackAt, this.valuesAt, dropBelow, lift);

    const [listAt, stencilsAt] = stencils ? [space.putInts(plan.elements), putStencils(space, stencils)] : [0, 0];

    const stack: number[] = [];
    let work = 0;
    for (let f = 0; f < fronts; f++) {
      const pivots = pivotStarts[f + 1] - pivotStarts[f];
      const border = borderStarts[f + 1] - borderStarts[f];
      kernels.openFront(pivotStarts[f], pivots, bordersAt + 4 * borderStarts[f], border);
      const first = plan.elementStarts[f];
      const last = plan.elementStarts[f + 1];
      if (stencils && last > first) {
        kernels.addStencilElements(
          last - first,
          listAt + 4 * first,
          plan.largestElement,
          unknownsAt,
          rankAt,
          stencils.length,
          stencilsAt,
          elementAt,
        );
      }
      for (let k = first; k < last && !stencils; k++) {
        const e = plan.elements[k];
        const count = starts[e + 1] - starts[e];
        write(e, space.doubles, elementAt / 8);
        kernels.addElement(count, unknownsAt + 4 * starts[e], rankAt, elementAt);
        work += ENTRY_WORK * count * count;
        if (work > WORK_PER_STEP) {
          work = 0;
          yield;
        }
      }
      for (let k = 0; k < plan.children[f]; k++) {
        const child = stack.pop() as number;
        kernels.addChild(bordersAt + 4 * borderStarts[child], borderStarts[child + 1] - borderStarts[child]);
      }
      for (let start = 0; start < pivots; start += panel) {
        kernels.eliminatePanel(start);
        work += (panel * (pivots + border - start) ** 2) / 2;
        if (work > WORK_PER_STEP) {
          work = 0;
          yield;
        }
      }
      kernels.closeFront();
      stack.push(f);
    }
    this.pivotRatios = space.take(diagonalAt, pivotStarts[fronts]);
    const kept = borderStarts[fronts] - borderStarts[fronts - 1];
    kernels.unpackSymmetric(kept, stackAt, frontAt);
    this.schur = space.takeRows(frontAt, kept, kept, kept);
    space.top = top;
  }

  eliminateNow(plan: Plan, matrix: ElementMatrix, pivoting = DEFINITE): this {
    for (const steps = this.eliminate(plan, matrix, pivoting); !steps.next().done; );
    return this;
  }

  /** One triangular solve, in place, on vectors that are on the heap in elimination order. */
  sweep(direction: Sweep, x: number, width: number): void {
    const { kernels } = this.space;
    const [fronts, pivotStarts, borderStarts, borders] = this.index;
    if (direction === "forward") kernels.forward(fronts, pivotStarts, borderStarts, borders, this.valuesAt, x, width);
    else
      kernels.backward(fronts, pivotStarts, borderStarts, borders, this.valuesAt + 8 * this.layout.entries, x, width);
  }

  substitute(b: Matrix, sweeps: Sweep[]): Matrix {
    const { rank } = this.layout;
    const width = b.columns === 1 ? 1 : padded(b.columns);
    const x = this.space.putRows(b, width, rank);
    if (width) for (const direction of sweeps) this.sweep(direction, x, width);
    return this.space.takeRows(x, b.rows, b.columns, width, rank);
  }
}
