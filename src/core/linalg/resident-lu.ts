// An LU factor while it is on the WebAssembly heap.
import type { ElementMatrix } from "./elements";
import { beginFronts, eliminateFronts } from "./fronts";
import { type Matrix, zeros } from "./matrix";
import type { Layout, Plan } from "./plan";
import type { Sweep } from "./resident-factor";
import { padded, type Workspace } from "./workspace";

/** Lᵀ or U on a heap, with the places that pivoting gave to its equations or unknowns. */
export interface Triangle {
  valuesAt: number;
  places: Int32Array;
}

/** The share of its size below which a column counts as zero. A contrast of 10¹² leaves ten times more. */
const DROP_BELOW = 2e-14;

/** The forward solve reads a little past the last row. */
const SPARE = 4;

export function putTriangle(space: Workspace, values: Float64Array, places: Int32Array): Triangle {
  const valuesAt = space.put(values);
  space.zeros(SPARE);
  return { valuesAt, places };
}

/** An LU factor on a WebAssembly heap. It lives as long as its workspace is held. */
export class ResidentLu {
  readonly triangles: Record<Sweep, Triangle>;
  /** Each equilibrated pivot's size, zero where dropped. Set by `eliminate`. */
  pivotRatios: Float64Array = new Float64Array(0);
  /** The Schur complement on the kept unknowns, in their own order. Set by `eliminate`. */
  schur = zeros(0, 0);

  constructor(
    private readonly space: Workspace,
    readonly plan: Plan,
  ) {
    const { entries, rank } = plan.layout;
    const unswapped = () => {
      const places = new Int32Array(rank.length);
      for (let i = 0; i < places.length; i++) places[i] = i;
      return { valuesAt: space.allocate(entries + SPARE), places };
    };
    this.triangles = { forward: unswapped(), backward: unswapped() };
  }

  /** The multifrontal factorisation. It yields now and then, so that a caller can pause or give up. */
  *eliminate({ pattern, write }: ElementMatrix): Generator<void, this> {
    const { space, plan } = this;
    const { kernels, top } = space;
    const { rank, pivotStarts, borderStarts, borders, largestFront } = plan.layout;
    const { forward: lower, backward: upper } = this.triangles;
    const stackAt = space.allocate(2 * plan.stackEntries);
    const [rowsAt, columnsAt] = [space.putInts(lower.places), space.putInts(upper.places)];
    const workAt = space.allocate(3 * largestFront + 4 * kernels.PANEL.value);
    const { diagonalAt } = beginFronts(space, plan, { dropBelow: DROP_BELOW, lift: 0 }, 0, 0);
    kernels.beginLu(stackAt, lower.valuesAt, upper.valuesAt, rowsAt, columnsAt, largestFront, workAt);
    yield* eliminateFronts(space, plan, { pattern, write }, space.putInts(borders), {
      openFront: kernels.openLuFront,
      addElement: kernels.addLuElement,
      addChild: kernels.addLuChild,
      eliminatePanel: kernels.eliminateLuPanel,
      closeFront: kernels.closeLuFront,
    });
    const fronts = plan.children.length;
    const kept = borderStarts[fronts] - borderStarts[fronts - 1];
    lower.places = space.takeInts(rowsAt, rank.length);
    upper.places = space.takeInts(columnsAt, rank.length);
    this.pivotRatios = space.take(diagonalAt, pivotStarts[fronts]);
    this.schur = space.takeRows(stackAt, kept, kept, kept);
    space.top = top;
    return this;
  }

  solve(b: Matrix): Matrix {
    return substituteLu(this.space, this.plan.layout, this.triangles, b);
  }
}

/** Each unknown's rank after the swaps. */
function swapped(rank: Int32Array, triangle?: Triangle): Int32Array {
  if (!triangle) return rank;
  const result = new Int32Array(rank.length);
  for (let i = 0; i < rank.length; i++) result[i] = rank[i] < 0 ? -1 : triangle.places[rank[i]];
  return result;
}

/** Solves with the triangles that are given. Renumbering the borders by the swaps lets Cholesky's kernels do it. */
export function substituteLu(
  space: Workspace,
  layout: Layout,
  triangles: Partial<Record<Sweep, Triangle>>,
  b: Matrix,
): Matrix {
  const { kernels, top } = space;
  const { rank, pivotStarts, borderStarts, borders, entries } = layout;
  const width = b.columns === 1 ? 1 : padded(b.columns);
  const x = space.putRows(b, width, swapped(rank, triangles.forward));
  const index = [pivotStarts.length - 1, space.putInts(pivotStarts), space.putInts(borderStarts)];
  for (const direction of ["forward", "backward"] as const) {
    const triangle = triangles[direction];
    if (!triangle || !width) continue;
    const bordersAt = space.putInts(borders);
    kernels.renumber(borders.length, bordersAt, space.putInts(triangle.places), 0);
    kernels[direction](...index, bordersAt, triangle.valuesAt + (direction === "forward" ? 0 : 8 * entries), x, width);
  }
  const result = space.takeRows(x, b.rows, b.columns, width, swapped(rank, triangles.backward));
  space.top = top;
  return result;
}
