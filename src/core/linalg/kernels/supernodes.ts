// AssemblyScript. The symbolic factorisation: which front eliminates each unknown, and what it borders on.
// plan.ts describes the arrays.
import { Ints } from "./ints";

const FIXED = 1;
const KEPT = 2;

/** A tree node with fewer pivots hands them to its parent: tiny fronts cost more than they save. */
const FEWEST_PIVOTS = 4;

/** The first and last place in `order` at which each unknown occurs. A held one has none, and a kept one never ends. */
export function findSpans(
  size: i32,
  count: i32,
  starts: Ints,
  unknowns: Ints,
  roles: usize,
  order: Ints,
  earliest: Ints,
  latest: Ints,
): void {
  earliest.fill(size, -1);
  for (let k = 0; k < count; k++) {
    for (let i = starts[order[k]]; i < starts[order[k] + 1]; i++) {
      const u = unknowns[i];
      const role = <i32>load<u8>(roles + u);
      if (earliest[u] < 0 && role !== FIXED) earliest[u] = k;
      latest[u] = role === KEPT ? count : k;
    }
  }
}

/**
 * Walks the tree, and returns the number of fronts. `fronts` receives four numbers for each: the ranks,
 * border entries and elements so far, and its children. Borders past `room` are counted but not stored.
 * `work` holds size + count + 3 nodeCount + starts[count] integers.
 */
export function findFronts(
  size: i32,
  count: i32,
  starts: Ints,
  unknowns: Ints,
  roles: usize,
  order: Ints,
  nodeCount: i32,
  nodes: Ints,
  earliest: Ints,
  latest: Ints,
  rank: Ints,
  elements: Ints,
  fronts: Ints,
  borders: Ints,
  room: i32,
  work: Ints,
): i32 {
  const seen = work;
  const waiting = seen.from(size);
  // Per unfinished subtree: where its open unknowns and its waiting elements start, and its unabsorbed fronts.
  const subtrees = waiting.from(count);
  const open = subtrees.from(3 * nodeCount);
  seen.fill(size, -1);
  rank.fill(size, -1);
  let top = -3;
  let openCount = 0;
  let waitingCount = 0;
  let ranked = 0;
  let bordered = 0;
  let assembled = 0;
  let found = 0;
  for (let node = 0; node < nodeCount; node++) {
    const start = nodes[3 * node];
    const end = nodes[3 * node + 1];
    if (nodes[3 * node + 2]) {
      top += 3;
      subtrees[top] = openCount;
      subtrees[top + 1] = waitingCount;
      subtrees[top + 2] = 0;
      for (let k = start; k < end; k++) {
        const e = order[k];
        waiting[waitingCount++] = e;
        for (let i = starts[e]; i < starts[e + 1]; i++) if (earliest[unknowns[i]] >= 0) open[openCount++] = unknowns[i];
      }
    } else {
      top -= 3;
      subtrees[top + 2] += subtrees[top + 5];
    }
    let distinct = subtrees[top];
    let pivots = 0;
    for (let i = subtrees[top]; i < openCount; i++) {
      const u = open[i];
      if (seen[u] === node) continue;
      seen[u] = node;
      open[distinct++] = u;
      if (earliest[u] >= start && latest[u] < end) pivots++;
    }
    openCount = distinct;
    if (pivots < FEWEST_PIVOTS && node + 1 < nodeCount) continue;

    openCount = subtrees[top];
    for (let i = subtrees[top]; i < distinct; i++) {
      const u = open[i];
      if (earliest[u] >= start && latest[u] < end) rank[u] = ranked++;
      else {
        open[openCount++] = u;
        if (bordered < room) borders[bordered] = u;
        bordered++;
      }
    }
    for (let k = subtrees[top + 1]; k < waitingCount; k++) elements[assembled++] = waiting[k];
    waitingCount = subtrees[top + 1];
    fronts[4 * found] = ranked;
    fronts[4 * found + 1] = bordered;
    fronts[4 * found + 2] = assembled;
    fronts[4 * found + 3] = subtrees[top + 2];
    found++;
    subtrees[top + 2] = 1;
  }
  for (let u = 0; u < size; u++) if (<i32>load<u8>(roles + u) === KEPT) rank[u] = ranked++;
  return found;
}

/**
 * Turns every border into its ranks, ascending, by bucketing the fronts by rank and reading the buckets
 * in order. `work` holds size + 1 + frontCount + borderStarts[frontCount] integers.
 */
export function sortBorders(
  size: i32,
  frontCount: i32,
  borderStarts: Ints,
  borders: Ints,
  rank: Ints,
  work: Ints,
): void {
  const ends = work;
  const next = ends.from(size + 1);
  const owners = next.from(frontCount);
  ends.fill(size + 1, 0);
  for (let i = 0; i < borderStarts[frontCount]; i++) ends[rank[borders[i]] + 1] += 1;
  for (let r = 0; r < size; r++) ends[r + 1] += ends[r];
  for (let f = 0; f < frontCount; f++) {
    next[f] = borderStarts[f];
    for (let i = borderStarts[f]; i < borderStarts[f + 1]; i++) {
      const r = rank[borders[i]];
      owners[ends[r]] = f;
      ends[r] += 1;
    }
  }
  for (let r = 0, i = 0; r < size; r++) {
    for (; i < ends[r]; i++) {
      borders[next[owners[i]]] = r;
      next[owners[i]] += 1;
    }
  }
}
