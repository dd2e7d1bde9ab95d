// A symmetric indefinite factor while it is on the WebAssembly heap.
import { type ElementMatrix, elementOffsets } from "./elements";
import { ENTRY_WORK, WORK_PER_STEP } from "./fronts";
import type { Matrix } from "./matrix";
import type { Layout, Plan } from "./plan";
import { padded, type Workspace } from "./workspace";

/** A factor A = UᵀDU on a WebAssembly heap. It lives as long as its workspace is held. */
export interface ResidentIndefinite {
  /** Pivoting changes the plan's order and fronts. These borders do not ascend. */
  layout: Layout;
  /** U, laid out like a Cholesky factor. The forward solve reads a little past its end. */
  valuesAt: number;
  /** For each rank, the diagonal entry of D⁻¹ and the entry to its right. */
  inverseAt: number;
}

/** Every element written out once, since equilibration, elimination and residuals all read them. */
export interface ResidentElements {
  /** The first arguments of the kernels that walk the elements. */
  list: [count: number, startsAt: number, unknownsAt: number, valuesAt: number];
  /** Where each element starts, in doubles. */
  offsets: Float64Array;
  /** The equilibration, by unknown. */
  scalesAt: number;
}

/** Held unknowns take part in the equilibration: they show that a pressure's other entries are only rounding. */
export function* putElements(space: Workspace, { pattern, write }: ElementMatrix): Generator<void, ResidentElements> {
  const { size, starts, unknowns } = pattern;
  const count = starts.length - 1;
  const offsets = elementOffsets(pattern);
  const valuesAt = space.allocate(offsets[count]);
  for (let e = 0, paused = 0; e < count; e++) {
    write(e, space.doubles, valuesAt / 8 + offsets[e]);
    if (ENTRY_WORK * (offsets[e] - paused) > WORK_PER_STEP) {
      paused = offsets[e];
      yield;
    }
  }
  const list: ResidentElements["list"] = [count, space.putInts(starts), space.putInts(unknowns), valuesAt];
  const [scalesAt, workAt] = [space.allocate(size), space.allocate(2 * size)];
  space.kernels.equilibrate(...list, size, scalesAt, workAt);
  space.top = workAt;
  return { list, offsets, scalesAt };
}

/** Delayed pivots usually stay within this multiple of the planned storage. */
const HEADROOM = 1.5;

/** A stretch of the heap that moves when delayed pivots outgrow it. Lengths count doubles. */
class Region {
  at = 0;
  private room = 0;

  constructor(
    private readonly space: Workspace,
    planned: number,
  ) {
    this.reserve(planned, 0);
  }

  /** Makes room for `length` doubles, of which the first `kept` survive a move. */
  reserve(length: number, kept: number): void {
    if (length <= this.room) return;
    const from = this.at / 8;
    this.room = Math.ceil(HEADROOM * length);
    this.at = this.space.allocate(this.room);
    this.space.doubles.copyWithin(this.at / 8, from, from + Math.ceil(kept));
  }
}

const triangle = (size: number) => (size * (size + 1)) / 2;

/**
 * The multifrontal factorisation. A candidate without a stable pivot in its front is delayed: it joins that
 * front's border, and is a candidate again in the parent. Yields now and then, so that a caller can pause.
 * `schur` is what remains on the plan's kept unknowns.
 */
export function* eliminateIndefinite(
  space: Workspace,
  plan: Plan,
  { pattern: { size: unknowns, starts } }: ElementMatrix,
  { list: [, , unknownsAt, elementsAt], offsets, scalesAt }: ResidentElements,
  dropBelow: number,
): Generator<void, ResidentIndefinite & { schur: Matrix }> {
  const { kernels } = space;
  const planned = plan.layout;
  const fronts = plan.children.length;
  const [free, kept] = [planned.pivotStarts[fronts], planned.borderStarts[fronts] - planned.borderStarts[fronts - 1]];
  const panel = kernels.INDEFINITE_PANEL.value + 2;
  const ints = (length: number) => space.allocate(length / 2);
  const [rankAt, plannedAt] = [space.putInts(planned.rank), space.putInts(planned.borders)];
  const [placesAt, positionAt, labelsAt] = [ints(unknowns), ints(unknowns), ints(unknowns)];
  const [rankedScalesAt, inverseAt] = [space.allocate(unknowns), space.allocate(2 * unknowns)];
  const [diagonalAt, localAt] = [space.zeros(unknowns), space.allocate(unknowns)];
  kernels.scatterRows(unknowns, 1, scalesAt, rankAt, rankedScalesAt, 1);
  // Kept unknowns have no say in the choice of pivots, so that the last front places every free one.
  kernels.clear(kept, rankedScalesAt + 8 * free);
  kernels.beginIndefinite(rankedScalesAt, placesAt, inverseAt, labelsAt);

  // A front, two packed copies of its panel, and the panel.
  const scratchFor = (size: number) => (size + 4) * (size + 4 + 3 * panel);
  const scratch = new Region(space, scratchFor(planned.largestFront));
  const stack = new Region(space, plan.stackEntries);
  const borders = new Region(space, planned.borders.length / 2);
  const values = new Region(space, planned.entries);
  const [pivotStarts, borderStarts] = [new Int32Array(fronts + 1), new Int32Array(fronts + 1)];
  const borderOf = (f: number) => borderStarts[f + 1] - borderStarts[f];
  const plannedBorderOf = (f: number) => planned.borderStarts[f + 1] - planned.borderStarts[f];

  const waiting: number[] = [];
  let [entries, stacked, largestFront, work] = [0, 0, 0, 0];
  for (let f = 0; f < fronts; f++) {
    const own = planned.pivotStarts[f + 1] - planned.pivotStarts[f];
    let candidates = own;
    for (let k = waiting.length - plan.children[f]; k < waiting.length; k++) {
      const delayed = borderOf(waiting[k]) - plannedBorderOf(waiting[k]);
      kernels.inheritDelayed(borders.at + 4 * borderStarts[waiting[k]], delayed);
      candidates += delayed;
    }
    const size = candidates + plannedBorderOf(f);
    largestFront = Math.max(largestFront, size);
    scratch.reserve(scratchFor(size), 0);
    const packedAt = scratch.at + 8 * (size + 4) ** 2;
    kernels.beginFactor(scratch.at, packedAt, diagonalAt, positionAt, localAt, stack.at + 8 * stacked, 0, dropBelow, 0);
    kernels.openIndefiniteFront(
      planned.pivotStarts[f],
      own,
      plannedAt + 4 * planned.borderStarts[f],
      plannedBorderOf(f),
      packedAt + 16 * panel * (size + 4),
    );
    for (let k = plan.elementStarts[f]; k < plan.elementStarts[f + 1]; k++) {
      const e = plan.elements[k];
      kernels.addElement(starts[e + 1] - starts[e], unknownsAt + 4 * starts[e], rankAt, elementsAt + 8 * offsets[e]);
    }
    for (let k = 0; k < plan.children[f]; k++) {
      const child = waiting.pop() as number;
      kernels.addChild(borders.at + 4 * borderStarts[child], borderOf(child));
      stacked -= triangle(borderOf(child));
    }
    for (let more = 1; more; ) {
      more = kernels.eliminateIndefinitePanel();
      if (more < 0) throw new Error("The matrix has an entry that is not a finite number.");
      work += panel * triangle(size);
      if (work > WORK_PER_STEP) {
        work = 0;
        yield;
      }
    }

    values.reserve(entries + triangle(size) - triangle(size - candidates) + 4, entries);
    stack.reserve(stacked + triangle(size), stacked);
    borders.reserve((borderStarts[f] + size) / 2, borderStarts[f] / 2);
    const pivots = kernels.closeIndefiniteFront(
      values.at + 8 * entries,
      stack.at + 8 * stacked,
      borders.at + 4 * borderStarts[f],
    );
    pivotStarts[f + 1] = pivotStarts[f] + pivots;
    borderStarts[f + 1] = borderStarts[f] + size - pivots;
    entries += triangle(size) - triangle(size - pivots);
    stacked += triangle(size - pivots);
    waiting.push(f);
  }
  // The last front always has a pivot, unless products overflow.
  if (borderOf(fronts - 1) > kept) throw new Error("The matrix has entries too large or too small to factorise.");

  const keptRanks = new Int32Array(kept).map((_, k) => free + k);
  space.setInts(placesAt + 4 * free, keptRanks);
  kernels.unpackSymmetric(kept, stack.at, scratch.at);
  const schur = space.takeRows(scratch.at, kept, kept, kept);
  kernels.renumber(borderStarts[fronts], borders.at, placesAt, 0);
  const places = space.takeInts(placesAt, unknowns);
  const rank = new Int32Array(unknowns);
  for (let i = 0; i < unknowns; i++) rank[i] = planned.rank[i] < 0 ? -1 : places[planned.rank[i]];
  const finalBorders = space.takeInts(borders.at, borderStarts[fronts]);
  return {
    layout: { rank, pivotStarts, borderStarts, borders: finalBorders, entries, largestFront },
    valuesAt: values.at,
    inverseAt,
    schur,
  };
}

/** The triangular solves X ← U⁻ᵀX and X ← U⁻¹X on the heap, by Cholesky's kernels. */
export function sweepsOf(space: Workspace, { layout, valuesAt }: ResidentIndefinite) {
  const { pivotStarts, borderStarts, borders, entries } = layout;
  const index = [
    pivotStarts.length - 1,
    space.putInts(pivotStarts),
    space.putInts(borderStarts),
    space.putInts(borders),
  ];
  return {
    forward: (x: number, width: number) => space.kernels.forward(...index, valuesAt, x, width),
    backward: (x: number, width: number) => space.kernels.backward(...index, valuesAt + 8 * entries, x, width),
  };
}

/** U⁻¹D⁻¹U⁻ᵀB */
export function substituteIndefinite(space: Workspace, factor: ResidentIndefinite, b: Matrix): Matrix {
  const { rank, pivotStarts } = factor.layout;
  const width = b.columns === 1 ? 1 : padded(b.columns);
  return space.borrowing(() => {
    const [{ forward, backward }, x] = [sweepsOf(space, factor), space.putRows(b, width, rank)];
    forward(x, width);
    space.kernels.applyBlockInverse(pivotStarts[pivotStarts.length - 1], factor.inverseAt, x, width);
    backward(x, width);
    return space.takeRows(x, b.rows, b.columns, width, rank);
  });
}
