// Joins the parts of a mesh that were meshed apart. They look joined in a picture, but nothing would flow between them.

import { turnAt } from "../../../scene/figures";
import { Refusal } from "../../../scene/refusal";
import { counted, short } from "../../../scene/wording";
import { rowsAt } from "../components";
import type { Outline } from "./outline";
import { Sides } from "./sides";

/** The middle of an arc of 60° lies 0.134 of its chord away from it, and no mesh follows a curve more coarsely. */
const FLATTEST_HOLE = 0.15;

/**
 * Finds the sides of the outline that lie back to back, and the nodes to merge or to insert so that they are shared.
 * Where either side is `marked` by a group they are the banks of a slit, and stay apart. So do parts that meet in a
 * single point, which carries no flux.
 */
function findSeams(outline: Outline, marked: Uint8Array, notes: Set<string>) {
  const { owners, reach } = outline;
  const { from, to } = outline.tiling.sides;
  // For each node, the first of the nodes that it is merged with.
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
  // The nodes that lie inside a side of another cell, in order from the side's start.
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

/** A corner of a cell, and the nodes that hang on the side that starts there. */
type Corner = { node: number; hung: number[] };

/** Cuts from the middle node of the most crowded side to the opposite corner, until no node hangs. */
function cutTriangle(corners: Corner[]): number[][] {
  const most = Math.max(...corners.map(({ hung }) => hung.length));
  if (!most) return [corners.map(({ node }) => node)];
  const first = corners.findIndex(({ hung }) => hung.length === most);
  const [a, b, c] = [0, 1, 2].map((k) => corners[(first + k) % 3]);
  const middle = most >> 1;
  const node = a.hung[middle];
  return [
    [{ node: a.node, hung: a.hung.slice(0, middle) }, { node, hung: [] }, c],
    [{ node, hung: a.hung.slice(middle + 1) }, b, { node: c.node, hung: [] }],
  ].flatMap(cutTriangle);
}

/** A quadrilateral is cut along the diagonal that avoids its flattest corner, which may be straight. */
function trianglesOf(corners: Corner[], points: Float64Array): Corner[][] {
  if (corners.length === 3) return [corners];
  const areas = corners.map(({ node }, k) =>
    turnAt(points, corners[(k + 3) % 4].node, node, corners[(k + 1) % 4].node),
  );
  const flattest = areas.indexOf(Math.min(...areas));
  const [a, b, c, d] = [0, 1, 2, 3].map((k) => corners[(flattest + k) % 4]);
  return [
    [a, b, { node: c.node, hung: [] }],
    [c, d, { node: a.node, hung: [] }],
  ];
}

/**
 * Merges the nodes along the seams, and cuts each cell with hanging nodes into triangles that have them as corners.
 * `nodeAs` is the new number of each old node. `oldNodes` and `oldCells` lead back from each new node and cell.
 */
export function stitch(outline: Outline, marked: Uint8Array, notes: Set<string>) {
  const { tiling } = outline;
  const { sameAs, hanging } = findSeams(outline, marked, notes);
  const oldNodes = sameAs.filter((first, node) => first === node);
  const merged = sameAs.length - oldNodes.length;
  if (!merged && !hanging.size) {
    const oldCells = new Int32Array(tiling.starts.length - 1).map((_, c) => c);
    return { ...tiling, nodeAs: sameAs, oldNodes, oldCells };
  }
  const nodeAs = new Int32Array(sameAs.length);
  for (let node = 0, next = 0; node < sameAs.length; node++)
    nodeAs[node] = sameAs[node] === node ? next++ : nodeAs[sameAs[node]];
  const points = rowsAt(tiling.points, oldNodes, 2);

  const cutCells = new Set(Array.from(hanging.keys(), (side) => outline.owners[side]));
  const hung = [...hanging.values()].flat();
  const sides = new Sides(tiling.corners.length + 2 * cutCells.size + 3 * hung.length);
  const [starts, oldCells]: number[][] = [[0], []];
  for (let c = 0; c + 1 < tiling.starts.length; c++) {
    const add = (nodes: ArrayLike<number>) => {
      for (let k = 0; k < nodes.length; k++) sides.add(nodeAs[nodes[k]], nodeAs[nodes[(k + 1) % nodes.length]]);
      starts.push(sides.count);
      oldCells.push(c);
    };
    const own = tiling.corners.subarray(tiling.starts[c], tiling.starts[c + 1]);
    if (!cutCells.has(c)) add(own);
    else {
      const corners = Array.from(own, (node, k) => ({ node, hung: hanging.get(tiling.starts[c] + k) ?? [] }));
      for (const triangle of trianglesOf(corners, tiling.points).flatMap(cutTriangle)) add(triangle);
    }
  }
  if (merged) {
    const place = outline.place(sameAs.findIndex((first, node) => first !== node));
    notes.add(
      `Merged ${counted(merged, "node")} with others in the same place, as at ${place}. To keep a slit, put its lines in a group.`,
    );
  }
  if (hung.length)
    notes.add(
      `Cut ${counted(cutCells.size, "cell")} into triangles to join ${counted(hung.length, "hanging node")}, as at ${outline.place(hung[0])}.`,
    );
  const corners = sides.from.slice(0, sides.count);
  return {
    points,
    starts: Int32Array.from(starts),
    corners,
    sides,
    nodeAs,
    oldNodes,
    oldCells: Int32Array.from(oldCells),
  };
}
