/** A binary tree over a reordering of the elements, listed children first. */
export interface Dissection {
  order: Int32Array;
  /** Three numbers per tree node: the start and end of its range of `order`, and 1 if it is a leaf. */
  nodes: number[];
}

/** Elements with this few unknowns in all are not worth separating. */
const LEAF_ENTRIES = 16;

/**
 * Nested dissection by position: halve the elements across their longest extent, again and again.
 * The unknowns that two halves share are their separator. `centres` holds a point per element, in
 * units that make elements about as long as they are wide.
 */
export function dissect(starts: Int32Array, centres: Float64Array): Dissection {
  const count = starts.length - 1;
  const dimension = count ? centres.length / count : 0;
  const leafSize = Math.max(1, Math.floor((LEAF_ENTRIES * count) / Math.max(1, starts[count])));
  const order = new Int32Array(count);
  for (let e = 0; e < count; e++) order[e] = e;
  const spare = new Int32Array(count);
  const nodes: number[] = [];

  function halve(start: number, end: number): number {
    let axis = 0;
    let longest = -1;
    let cut = 0;
    for (let d = 0; d < dimension; d++) {
      let low = Infinity;
      let high = -Infinity;
      let total = 0;
      for (let k = start; k < end; k++) {
        const x = centres[order[k] * dimension + d];
        if (x < low) low = x;
        if (x > high) high = x;
        total += x;
      }
      if (high - low <= longest * (1 + 1e-9)) continue;
      axis = d;
      longest = high - low;
      // The nudge keeps a row of cells that lies exactly on the mean together.
      cut = total / (end - start) - 1e-7 * longest;
    }
    let middle = start;
    let above = 0;
    for (let k = start; k < end; k++) {
      const e = order[k];
      if (centres[e * dimension + axis] < cut) order[middle++] = e;
      else spare[above++] = e;
    }
    for (let k = 0; k < above; k++) order[middle + k] = spare[k];
    return middle > start && middle < end ? middle : (start + end) >> 1;
  }

  function visit(start: number, end: number): void {
    const leaf = end - start <= leafSize;
    if (!leaf) {
      const middle = halve(start, end);
      visit(start, middle);
      visit(middle, end);
    }
    nodes.push(start, end, leaf ? 1 : 0);
  }

  visit(0, count);
  return { order, nodes };
}
