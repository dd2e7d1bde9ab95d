// Cholesky factors of matrices that have many elements in common, as overlapping patches do. A front depends only on
// the elements below it in the dissection tree, so a thread keeps its recent fronts and computes each of them once.
// A front is the same to the bit whether it is found or computed, so no result depends on what a thread did before.
import { type Block, BlockStore, fitsInStore } from "./block-store";
import type { ElementMatrix, Pattern } from "./elements";
import { beginFronts, countPivots, type Pivoting } from "./fronts";
import { hashOf } from "./hash";
import { maxOf } from "./lists";
import { type Matrix, sum } from "./matrix";
import { analyse, analyseAlong, type Dissection, type Plan } from "./plan";
import { DEFINITE, ResidentFactor, type Sweep } from "./resident-factor";
import { runNow, withWorkspace } from "./workspace";

interface Front {
  /** Equal for fronts that put their elements and their children's borders in the same places. */
  signature: string;
  elements: Int32Array;
  children: number[];
  /** Its rows of U, in doubles. */
  entries: number;
  bytes: number;
}

export interface SharedPlan {
  plan: Plan;
  /** There are none if the factor is too large to be kept. */
  fronts?: Front[];
}

function frontsOf({ starts, unknowns }: Pattern, plan: Plan): Front[] {
  const { rank, pivotStarts, borderStarts, borders } = plan.layout;
  const position = new Int32Array(rank.length);
  const places = new Int32Array(unknowns.length + borders.length + starts.length + plan.children.length + 2);
  const stack: number[] = [];
  return Array.from(plan.children, (childCount, f) => {
    const pivots = pivotStarts[f + 1] - pivotStarts[f];
    const border = borderStarts[f + 1] - borderStarts[f];
    for (let i = 0; i < pivots; i++) position[pivotStarts[f] + i] = i;
    for (let i = 0; i < border; i++) position[borders[borderStarts[f] + i]] = pivots + i;
    const elements = plan.elements.subarray(plan.elementStarts[f], plan.elementStarts[f + 1]);
    const children = stack.splice(stack.length - childCount);
    stack.push(f);
    places[0] = pivots;
    let count = 1;
    for (const e of elements) count = notePlaces(places, count, position, unknowns, starts[e], starts[e + 1], rank);
    for (const c of children)
      count = notePlaces(places, count, position, borders, borderStarts[c], borderStarts[c + 1]);
    const entries = (pivots * (pivots + 1)) / 2 + pivots * border;
    const bytes = 16 * Math.ceil((entries + (border * (border + 3)) / 2 + 1) / 2);
    return { signature: hashOf(places.subarray(0, count)), elements, children, entries, bytes };
  });
}

/** Appends the length of a stretch of `list`, and where each of its entries lies in the front. */
function notePlaces(
  places: Int32Array,
  count: number,
  position: Int32Array,
  list: Int32Array,
  start: number,
  end: number,
  rank?: Int32Array,
): number {
  let next = count;
  places[next++] = end - start;
  for (let k = start; k < end; k++) {
    const own = rank ? rank[list[k]] : list[k];
    places[next++] = own < 0 ? -1 : position[own];
  }
  return next;
}

/**
 * The plan that follows a tree whose branches other matrices have too. A factor that is too large to be kept gains
 * nothing from that, and takes the balanced dissection of the `centres` instead.
 */
export function sharedPlan(pattern: Pattern, tree: Dissection, centres: Float64Array, roles: Uint8Array): SharedPlan {
  const plan = analyseAlong(pattern, tree, roles);
  const fronts = frontsOf(pattern, plan);
  return fitsInStore(sum(fronts.map(({ bytes }) => bytes)))
    ? { plan, fronts }
    : { plan: analyse(pattern, centres, roles) };
}

/** A factor while it is on a heap. */
export interface HeldFactor extends Pick<ResidentFactor, "schur" | "substitute"> {
  dropped: number;
  smallestPivot: number;
}

/** A factor whose fronts lie apart, each in its block. */
class BlockFactor extends ResidentFactor {
  /** Where the rows of U start and end in each front. */
  readonly spans: number[] = [];

  override sweep(direction: Sweep, x: number, width: number): void {
    const { kernels } = this.space;
    const [count, pivotStarts, borderStarts, borders] = this.index;
    const [kernel, back] = [kernels[direction], Number(direction === "backward")];
    for (let k = 0; k < count; k++) {
      const f = back ? count - 1 - k : k;
      kernel(1, pivotStarts + 4 * f, borderStarts + 4 * f, borders, this.spans[2 * f + back], x, width);
    }
  }

  /** Finds or computes each front in turn. */
  gather(store: BlockStore, plan: Plan, fronts: Front[], matrix: NamedMatrix, pivoting: Pivoting): Block[] {
    const { space, spans } = this;
    const { kernels } = space;
    const { rank, pivotStarts, borderStarts } = this.layout;
    const { starts, unknowns } = matrix.pattern;
    const { frontAt, diagonalAt } = beginFronts(space, plan, pivoting, 0, 0);
    const [unknownsAt, rankAt] = [space.putInts(unknowns), space.putInts(rank)];
    const elementAt = space.allocate(plan.largestElement ** 2);
    const borderAt = (f: number) => this.index[3] + 4 * borderStarts[f];
    const borderOf = (f: number) => borderStarts[f + 1] - borderStarts[f];

    const compute = (f: number, key: string) => {
      const { elements, children, entries, bytes } = fronts[f];
      const pivots = pivotStarts[f + 1] - pivotStarts[f];
      kernels.openBlock(pivotStarts[f], pivots, borderAt(f), borderOf(f));
      for (const e of elements) {
        matrix.write(e, space.doubles, elementAt / 8);
        kernels.addElement(starts[e + 1] - starts[e], unknownsAt + 4 * starts[e], rankAt, elementAt);
      }
      for (const child of children) kernels.addBlock(borderAt(child), borderOf(child), spans[2 * child + 1]);
      for (let start = 0; start < pivots; start += kernels.PANEL.value) kernels.eliminatePanel(start);
      const first = diagonalAt / 8 + pivotStarts[f];
      const block = store.add(key, bytes, countPivots(space.doubles.subarray(first, first + pivots)));
      const at = store.addressOf(block);
      kernels.closeBlock(borderAt(f), at, at + 8 * entries, pivoting.lift);
      return block;
    };

    const blocks: Block[] = [];
    const prefix = `${pivoting.dropBelow} ${pivoting.lift} `;
    for (let f = 0; f < fronts.length; f++) {
      const { signature, elements, children, entries } = fronts[f];
      let key = prefix + signature;
      for (let k = 0; k < elements.length; k++) key += ` ${matrix.names[elements[k]]}`;
      for (let k = 0; k < children.length; k++) key += ` ${blocks[children[k]].serial}`;
      blocks.push(store.find(key) ?? compute(f, key));
      const at = store.addressOf(blocks[f]);
      spans.push(at, at + 8 * entries);
    }
    const kept = borderOf(fronts.length - 1);
    kernels.unpackSymmetric(kept, spans[spans.length - 1], frontAt);
    this.schur = space.takeRows(frontAt, kept, kept, kept);
    return blocks;
  }
}

/** A matrix with a name for each element. Elements that have the same name must be equal. */
export type NamedMatrix = ElementMatrix & { names: string[] };

let store: BlockStore | undefined;

/** Eliminates the plan's free unknowns, and lets `use` solve with the factor. It must not ask for another meanwhile. */
export function withSharedFactor<T>(
  { plan, fronts }: SharedPlan,
  matrix: NamedMatrix,
  use: (factor: HeldFactor) => T,
  pivoting = DEFINITE,
): T {
  const held = (factor: ResidentFactor, pivots: ReturnType<typeof countPivots>): HeldFactor => ({
    ...pivots,
    schur: factor.schur,
    substitute: (b: Matrix, sweeps: Sweep[]) => factor.substitute(b, sweeps),
  });
  if (!fronts) {
    return withWorkspace((space) => {
      const factor = runNow(new ResidentFactor(space, plan.layout).eliminate(plan, matrix, pivoting));
      return use(held(factor, countPivots(factor.pivotRatios)));
    });
  }
  store ??= new BlockStore();
  const sizes = fronts.map(({ bytes }) => bytes);
  store.begin(sum(sizes), maxOf(sizes));
  const factor = new BlockFactor(store.space, plan.layout, new Float64Array(0));
  let [dropped, smallestPivot] = [0, 1];
  for (const block of factor.gather(store, plan, fronts, matrix, pivoting)) {
    dropped += block.dropped;
    smallestPivot = Math.min(smallestPivot, block.smallestPivot);
  }
  return use(held(factor, { dropped, smallestPivot }));
}
