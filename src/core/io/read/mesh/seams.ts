// Parts that were meshed apart look joined in a picture, but nothing would flow between them.
import { Refusal } from "../../../scene/refusal";
import { short } from "../../../scene/wording";
import type { Outline } from "./outline";

/** The middle of an arc of 60° lies 0.134 of its chord away from it, and no mesh follows a curve more coarsely. */
const FLATTEST_HOLE = 0.15;

export interface Seams {
  /** For each node, the first of the nodes that it is merged with. */
  sameAs: Int32Array;
  /** The nodes that lie inside a side of another cell, in order from the side's start. */
  hanging: Map<number, number[]>;
}

/**
 * Finds the sides of the outline that lie back to back, and the nodes to merge or to insert so that they are shared.
 * Where either side is `marked` by a group they are the banks of a slit, and stay apart. So do parts that meet in a
 * single point, which carries no flux.
 */
export function findSeams(outline: Outline, marked: Uint8Array, notes: Set<string>): Seams {
  const { owners, reach } = outline;
  const { from, to } = outline.tiling.sides;
  const sameAs = new Int32Array(outline.tiling.points.length / 2).map((_, node) => node);
  const root = (node: number) => {
    for (; sameAs[node] !== node; node = sameAs[node]) sameAs[node] = sameAs[sameAs[node]];
    return node;
  };
  const merge = (a: number, b: number) => {
    const [first, second] = [root(a), root(b)];
    sameAs[Math.max(first, second)] = Math.min(first, second);
  };
  const leaving = new Int32Array(sameAs.length);
  for (const side of outline.sides) leaving[from[side]] = side;
  const hanging = new Map<number, number[]>();
  const kept: { slit?: string; gap?: string } = {};

  function meet(side: number, other: number): void {
    if (owners[side] === owners[other]) return;
    const slack = outline.rounding(owners[side], owners[other]);
    const length = outline.length(side);
    const [start, end] = [outline.along(side, to[other]), outline.along(side, from[other])];
    if (Math.min(end, length) - Math.max(start, 0) <= slack) return;
    // The distance between the two, at each end of the stretch that they share.
    const apart = Math.max(
      Math.abs(start >= 0 ? outline.inwards(side, to[other]) : outline.inwards(other, from[side])),
      Math.abs(end <= length ? outline.inwards(side, from[other]) : outline.inwards(other, to[side])),
    );
    if (marked[side] || marked[other]) {
      if (apart <= slack) kept.slit ??= outline.place(from[side]);
    } else if (apart <= slack) {
      for (const node of [from[other], to[other]]) {
        const at = outline.along(side, node);
        if (Math.abs(at) <= slack) merge(node, from[side]);
        else if (Math.abs(at - length) <= slack) merge(node, to[side]);
        else if (at > 0 && at < length) hanging.get(side)?.push(node) ?? hanging.set(side, [node]);
      }
    } else {
      if (outline.distance(from[other], to[side]) <= slack) refuseSliver(outline, side, other, leaving, slack);
      if (apart <= Math.min(reach[owners[side]], reach[owners[other]]))
        kept.gap ??= `${short(apart, 2)} at ${outline.place(from[side])}`;
    }
  }

  const ends = new Int32Array(2);
  for (const side of outline.sides) {
    ends[0] = from[side];
    ends[1] = to[side];
    outline.tree.near(ends, 0, 2, reach[owners[side]], (other) => meet(side, other));
  }
  for (const [side, nodes] of hanging) {
    nodes.sort((a, b) => outline.along(side, a) - outline.along(side, b));
    const slack = outline.rounding(owners[side], owners[side]);
    for (let k = 1; k < nodes.length; k++)
      if (outline.distance(nodes[k - 1], nodes[k]) <= slack) merge(nodes[k - 1], nodes[k]);
  }
  for (let node = 0; node < sameAs.length; node++) sameAs[node] = root(node);
  for (const [side, nodes] of hanging) hanging.set(side, [...new Set(nodes.map(root))]);
  if (kept.slit)
    notes.add(
      `Kept a slit where cells touch along a group of lines, as at ${kept.slit}. Nothing flows across it. To join the cells, take those lines out of their groups.`,
    );
  if (kept.gap) notes.add(`Kept a gap of only ${kept.gap}, which is wider than rounding. Nothing flows across it.`);
  return { sameAs, hanging };
}

/**
 * A node that hangs on a curved interface lies on the curve and off the coarser side, which leaves a flat hole between
 * the two parts. This follows the outline from the end of `side`, by `first`, to see whether it closes such a hole.
 */
function refuseSliver(outline: Outline, side: number, first: number, leaving: Int32Array, slack: number): void {
  const { from, to } = outline.tiling.sides;
  const length = outline.length(side);
  for (let node = to[first], passed = length; ; node = to[leaving[node]]) {
    const [at, off] = [outline.along(side, node), -outline.inwards(side, node)];
    if (!(at < passed && at >= -slack && off >= -slack && off <= FLATTEST_HOLE * length)) return;
    if (outline.distance(node, from[side]) <= slack) break;
    passed = at;
  }
  throw new Refusal(
    `There is a hanging node at ${outline.place(to[first])}, beside the edge from ${outline.place(from[side])} to ` +
      `${outline.place(to[side])}, with a thin gap between them. Mesh both sides of the interface with the same ` +
      "nodes, or put its edges in a group of lines if the gap is meant.",
  );
}
