// The symbolic factorisation, which orders the unknowns and lays out the fronts.
import { largestElement, type Pattern } from "./elements";
import { type Workspace, withWorkspace } from "./workspace";

/** What a factorisation does with an unknown: solve for it, hold it at zero, or leave it in a Schur complement. */
export const FREE = 0;
export const FIXED = 1;
export const KEPT = 2;

/** Where the entries of a supernodal factor lie. Front f eliminates ranks `pivotStarts[f]` onwards. */
export interface Layout {
  /** Each unknown's place in the elimination order; kept ones come last, and held ones have −1. */
  rank: Int32Array;
  pivotStarts: Int32Array;
  /** The later ranks that each front couples to. They ascend, unless the plan is from `analyseAlong`. */
  borderStarts: Int32Array;
  borders: Int32Array;
  entries: number;
  largestFront: number;
}

/** The symbolic factorisation. It depends on the pattern alone, so equal shapes can share it. */
export interface Plan {
  layout: Layout;
  /** The elements that each front assembles. */
  elementStarts: Int32Array;
  elements: Int32Array;
  /** How many earlier fronts, the newest on the stack, each front absorbs. */
  children: Int32Array;
  stackEntries: number;
  largestElement: number;
}

/** The number of unknowns, summed over some elements, below which those are not dissected further. */
const LEAF_ENTRIES = 16;

/**
 * Orders the unknowns by nested dissection of the elements, and finds the supernodes. `centres` holds a
 * point per element, in units that make elements about as long as they are wide.
 */
export function analyse(
  pattern: Pattern,
  centres: Float64Array,
  roles: Uint8Array = new Uint8Array(pattern.size),
): Plan {
  const count = pattern.starts.length - 1;
  return withWorkspace((space) => {
    const [order, spare, tree] = [count, count, 6 * count + 3].map((length) => space.allocate(length / 2));
    const leafSize = Math.max(1, Math.floor((LEAF_ENTRIES * count) / Math.max(1, pattern.unknowns.length)));
    const dimension = count && centres.length / count;
    const nodes = space.kernels.dissect(count, space.put(centres), dimension, leafSize, order, spare, tree);
    return planOf(space, pattern, roles, [order, nodes, tree], true);
  });
}

/** A binary tree over the elements. Its nodes come children first: the start and end of a range of `order`, and 1 for a leaf. */
export interface Dissection {
  order: Int32Array;
  nodes: Int32Array;
}

/**
 * The plan that follows a given tree. Each border stays in the order in which its branch meets the unknowns, so a front
 * does not depend on the rest of the tree. Only shared-factor.ts can assemble such fronts.
 */
export const analyseAlong = (pattern: Pattern, { order, nodes }: Dissection, roles: Uint8Array): Plan =>
  withWorkspace((space) =>
    planOf(space, pattern, roles, [space.putInts(order), nodes.length / 3, space.putInts(nodes)], false),
  );

function planOf(
  space: Workspace,
  pattern: Pattern,
  roles: Uint8Array,
  [order, nodes, tree]: number[],
  sorted: boolean,
): Plan {
  const { size, starts, unknowns } = pattern;
  const { kernels } = space;
  const count = starts.length - 1;
  const ints = (length: number) => space.allocate(length / 2);
  const elements = ints(count);
  const given = [size, count, space.putInts(starts), space.putInts(unknowns), space.putBytes(roles), order];
  const [earliest, latest, rank, fronts] = [ints(size), ints(size), ints(size), ints(4 * nodes)];
  kernels.findSpans(...given, earliest, latest);
  const work = ints(size + count + 3 * nodes + unknowns.length);
  const find = (room: number) => {
    const borders = ints(room);
    const results = [rank, elements, fronts, borders];
    const found = kernels.findFronts(...given, nodes, tree, earliest, latest, ...results, room, work);
    return { borders, room, table: space.takeInts(fronts, 4 * found) };
  };
  const guess = find(3 * unknowns.length);
  const needed = guess.table[guess.table.length - 3];
  const { borders, table } = needed <= guess.room ? guess : find(needed);

  const [pivotStarts, borderStarts, elementStarts, counts] = [0, 1, 2, 3].map((k) => columnAfterZero(table, k));
  const children = counts.subarray(1);
  // The last border holds the kept unknowns, whose Schur complement is always in their own order.
  const first = sorted ? 0 : children.length - 1;
  const sortedStarts = borderStarts.subarray(first).map((start) => start - borderStarts[first]);
  const buckets = ints(size + 1 + children.length + needed);
  kernels.renumber(borderStarts[first], borders, rank, -1);
  const rest = borders + 4 * borderStarts[first];
  kernels.sortBorders(size, children.length - first, space.putInts(sortedStarts), rest, rank, buckets);
  const { stackEntries, ...sizes } = measure(pivotStarts, borderStarts, children);
  return {
    layout: {
      rank: space.takeInts(rank, size),
      pivotStarts,
      borderStarts,
      borders: space.takeInts(borders, needed),
      ...sizes,
    },
    elementStarts,
    elements: space.takeInts(elements, count),
    children,
    stackEntries,
    largestElement: largestElement(pattern),
  };
}

function columnAfterZero(table: Int32Array, column: number): Int32Array {
  const values = new Int32Array(table.length / 4 + 1);
  for (let f = 1; f < values.length; f++) values[f] = table[4 * f - 4 + column];
  return values;
}

function measure(pivotStarts: Int32Array, borderStarts: Int32Array, children: Int32Array) {
  const tops = [0];
  let [entries, largestFront, stackEntries] = [0, 0, 0];
  for (let f = 0; f < children.length; f++) {
    const pivots = pivotStarts[f + 1] - pivotStarts[f];
    const border = borderStarts[f + 1] - borderStarts[f];
    entries += (pivots * (pivots + 1)) / 2 + pivots * border;
    largestFront = Math.max(largestFront, pivots + border);
    tops.length -= children[f];
    tops.push(tops[tops.length - 1] + (border * (border + 1)) / 2);
    stackEntries = Math.max(stackEntries, tops[tops.length - 1]);
  }
  return { entries, largestFront, stackEntries };
}
