// AssemblyScript. Nested dissection by position: halve the elements across their longest extent, again
// and again. The unknowns that two halves share are their separator.
import { get } from "./dense";
import { Ints } from "./ints";

let centres: usize = 0;
let dimension = 0;
let leafSize = 0;
let listed = 0;

function halve(order: Ints, spare: Ints, start: i32, end: i32): i32 {
  let axis = 0;
  let longest: f64 = -1;
  let cut: f64 = 0;
  for (let d = 0; d < dimension; d++) {
    let low = Infinity;
    let high = -Infinity;
    let total: f64 = 0;
    for (let k = start; k < end; k++) {
      const x = get(centres, order[k] * dimension + d);
      if (x < low) low = x;
      if (x > high) high = x;
      total += x;
    }
    if (high - low <= longest * (1 + 1e-9)) continue;
    axis = d;
    longest = high - low;
    // The nudge keeps a row of cells that lies exactly on the mean together.
    cut = total / <f64>(end - start) - 1e-7 * longest;
  }
  let middle = start;
  let above = 0;
  for (let k = start; k < end; k++) {
    const e = order[k];
    if (get(centres, e * dimension + axis) < cut) order[middle++] = e;
    else spare[above++] = e;
  }
  for (let k = 0; k < above; k++) order[middle + k] = spare[k];
  return middle > start && middle < end ? middle : (start + end) >> 1;
}

function visit(order: Ints, spare: Ints, nodes: Ints, start: i32, end: i32): void {
  const leaf = end - start <= leafSize;
  if (!leaf) {
    const middle = halve(order, spare, start, end);
    visit(order, spare, nodes, start, middle);
    visit(order, spare, nodes, middle, end);
  }
  nodes[3 * listed] = start;
  nodes[3 * listed + 1] = end;
  nodes[3 * listed + 2] = leaf ? 1 : 0;
  listed++;
}

/**
 * Reorders `count` elements, and lists a binary tree over them children first: the start and end of each
 * node's range of `order`, and 1 for a leaf. Returns the number of nodes, at most 2 count + 1.
 */
export function dissect(
  count: i32,
  points: usize,
  coordinates: i32,
  largestLeaf: i32,
  order: Ints,
  spare: Ints,
  nodes: Ints,
): i32 {
  centres = points;
  dimension = coordinates;
  leafSize = largestLeaf;
  listed = 0;
  for (let e = 0; e < count; e++) order[e] = e;
  visit(order, spare, nodes, 0, count);
  return listed;
}
