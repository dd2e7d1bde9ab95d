// A Cholesky factor while it is on the WebAssembly heap.
import type { ElementMatrix } from "./elements";
import { beginFronts, eliminateFronts, type Pivoting } from "./fronts";
import { type Matrix, zeros } from "./matrix";
import type { Layout, Plan } from "./plan";
import { padded, type Workspace } from "./workspace";

/** The pivoting for matrices that should be definite. It drops only pivots that are pure rounding. */
export const DEFINITE: Pivoting = { dropBelow: 2e-15, lift: 0 };

export type Sweep = "forward" | "backward";

/** A Cholesky factor A = UᵀU on a WebAssembly heap. It lives as long as its workspace is held. */
export class ResidentFactor {
  protected readonly index: [fronts: number, pivotStarts: number, borderStarts: number, borders: number];
  readonly valuesAt: number;
  /** Each pivot over its diagonal entry, by rank, zero where dropped. Set by `eliminate`. */
  pivotRatios: Float64Array = new Float64Array(0);
  /** The Schur complement on the kept unknowns, in their own order. Set by `eliminate`. */
  schur = zeros(0, 0);

  constructor(
    protected readonly space: Workspace,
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
  *eliminate(plan: Plan, matrix: ElementMatrix, pivoting = DEFINITE): Generator<void, this> {
    const { space } = this;
    const { kernels, top } = space;
    const { pivotStarts, borderStarts } = this.layout;
    const [fronts, , , bordersAt] = this.index;
    const stackAt = space.allocate(plan.stackEntries);
    const { frontAt, diagonalAt } = beginFronts(space, plan, pivoting, stackAt, this.valuesAt);
    yield* eliminateFronts(space, plan, matrix, bordersAt, kernels);
    this.pivotRatios = space.take(diagonalAt, pivotStarts[fronts]);
    const kept = borderStarts[fronts] - borderStarts[fronts - 1];
    kernels.unpackSymmetric(kept, stackAt, frontAt);
    this.schur = space.takeRows(frontAt, kept, kept, kept);
    space.top = top;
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
