import { dissect } from "./dissection";
import { largestElement, type Pattern } from "./elements";

/** What a factorisation does with an unknown: solve for it, hold it at zero, or leave it in a Schur complement. */
export const FREE = 0;
export const HELD = 1;
export const KEPT = 2;

/** Where the entries of a supernodal factor lie. Front f eliminates ranks `pivotStarts[f]` onwards. */
export interface Layout {
  /** Each unknown's place in the elimination order; kept ones come last, and held ones have −1. */
  rank: Int32Array;
  pivotStarts: Int32Array;
  /** The later ranks that each front couples to, ascending. */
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

/** A tree node with fewer pivots hands them to its parent: tiny fronts cost more than they save. */
const FEWEST_PIVOTS = 4;

/** A subtree's unknowns that are not yet eliminated, and its elements and fronts not yet absorbed. */
interface Pending {
  unknowns: number;
  elements: number;
  fronts: number;
}

/** Orders the unknowns by nested dissection of the elements, and finds the supernodes. */
export function analyse(pattern: Pattern, centres: Float64Array, roles?: Uint8Array): Plan {
  const { size, starts, unknowns } = pattern;
  const { order, nodes } = dissect(starts, centres);
  const [earliest, latest] = spans(pattern, order, roles);
  const rank = new Int32Array(size).fill(-1);
  const seen = new Int32Array(size).fill(-1);
  const open = new Int32Array(unknowns.length);
  const waiting = new Int32Array(order.length);
  const elements = new Int32Array(order.length);
  const [pivotStarts, borderStarts, elementStarts] = [[0], [0], [0]];
  const borders: number[] = [];
  const children: number[] = [];
  const subtrees: Pending[] = [];
  let [openCount, waitingCount, ranked, assembled] = [0, 0, 0, 0];

  for (let node = 0; node < nodes.length; node += 3) {
    const start = nodes[node];
    const end = nodes[node + 1];
    if (nodes[node + 2]) {
      subtrees.push({ unknowns: openCount, elements: waitingCount, fronts: 0 });
      for (let k = start; k < end; k++) {
        const e = order[k];
        waiting[waitingCount++] = e;
        for (let i = starts[e]; i < starts[e + 1]; i++)
          if (roles?.[unknowns[i]] !== HELD) open[openCount++] = unknowns[i];
      }
    } else {
      const { fronts } = subtrees.pop() as Pending;
      subtrees[subtrees.length - 1].fronts += fronts;
    }
    const subtree = subtrees[subtrees.length - 1];
    let distinct = subtree.unknowns;
    let pivots = 0;
    for (let i = subtree.unknowns; i < openCount; i++) {
      const u = open[i];
      if (seen[u] === node) continue;
      seen[u] = node;
      open[distinct++] = u;
      if (earliest[u] >= start && latest[u] < end) pivots++;
    }
    openCount = distinct;
    if (pivots < FEWEST_PIVOTS && node + 3 < nodes.length) continue;

    openCount = subtree.unknowns;
    for (let i = subtree.unknowns; i < distinct; i++) {
      const u = open[i];
      if (earliest[u] >= start && latest[u] < end) rank[u] = ranked++;
      else {
        open[openCount++] = u;
        borders.push(u);
      }
    }
    for (let k = subtree.elements; k < waitingCount; k++) elements[assembled++] = waiting[k];
    waitingCount = subtree.elements;
    pivotStarts.push(ranked);
    borderStarts.push(borders.length);
    elementStarts.push(assembled);
    children.push(subtree.fronts);
    subtree.fronts = 1;
  }
  for (let u = 0; u < size; u++) if (roles?.[u] === KEPT) rank[u] = ranked++;

  const { stackEntries, ...sizes } = measure(pivotStarts, borderStarts, children);
  return {
    layout: {
      rank,
      pivotStarts: new Int32Array(pivotStarts),
      borderStarts: new Int32Array(borderStarts),
      borders: sortedByRank(borders, borderStarts, rank),
      ...sizes,
    },
    elementStarts: new Int32Array(elementStarts),
    elements,
    children: new Int32Array(children),
    stackEntries,
    largestElement: largestElement(pattern),
  };
}

/** The first and last place in `order` at which each unknown occurs. A kept unknown never ends. */
function spans({ size, starts, unknowns }: Pattern, order: Int32Array, roles?: Uint8Array): Int32Array[] {
  const earliest = new Int32Array(size).fill(-1);
  const latest = new Int32Array(size);
  for (let k = 0; k < order.length; k++) {
    for (let i = starts[order[k]]; i < starts[order[k] + 1]; i++) {
      const u = unknowns[i];
      if (earliest[u] < 0) earliest[u] = k;
      latest[u] = roles?.[u] === KEPT ? order.length : k;
    }
  }
  return [earliest, latest];
}

/** Sorts every border at once, by bucketing the fronts by rank and reading the buckets in order. */
function sortedByRank(borders: number[], borderStarts: number[], rank: Int32Array): Int32Array {
  const ends = new Int32Array(rank.length + 1);
  for (let i = 0; i < borders.length; i++) ends[rank[borders[i]] + 1]++;
  for (let r = 0; r < rank.length; r++) ends[r + 1] += ends[r];
  const fronts = new Int32Array(borders.length);
  for (let f = 0; f + 1 < borderStarts.length; f++) {
    for (let i = borderStarts[f]; i < borderStarts[f + 1]; i++) fronts[ends[rank[borders[i]]]++] = f;
  }
  const next = new Int32Array(borderStarts);
  const sorted = new Int32Array(borders.length);
  for (let r = 0, i = 0; r < rank.length; r++) for (; i < ends[r]; i++) sorted[next[fronts[i]]++] = r;
  return sorted;
}

function measure(pivotStarts: number[], borderStarts: number[], children: number[]) {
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
