// Joins the parts of a mesh that were meshed separately.
import { turnAt } from "../../../scene/figures";
import { counted } from "../../../scene/wording";
import type { Tiling } from "./cells";
import type { Outline } from "./outline";
import type { Seams } from "./seams";
import { Sides } from "./sides";

export interface Stitched extends Tiling {
  /** The new number of each old node, and the old number of each new one. */
  nodeAs: Int32Array;
  oldNodes: Int32Array;
  /** The old cell that each new one is, or is a part of. */
  oldCells: Int32Array;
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

/** Merges the nodes along the seams, and cuts each cell with hanging nodes into triangles that have them as corners. */
export function stitch(outline: Outline, { sameAs, hanging }: Seams, notes: Set<string>): Stitched {
  const { tiling } = outline;
  const oldNodes = sameAs.filter((first, node) => first === node);
  const merged = sameAs.length - oldNodes.length;
  if (!merged && !hanging.size) {
    const oldCells = new Int32Array(tiling.starts.length - 1).map((_, c) => c);
    return { ...tiling, nodeAs: sameAs, oldNodes, oldCells };
  }
  const nodeAs = new Int32Array(sameAs.length);
  for (let node = 0, next = 0; node < sameAs.length; node++)
    nodeAs[node] = sameAs[node] === node ? next++ : nodeAs[sameAs[node]];
  const points = new Float64Array(2 * oldNodes.length).map((_, k) => tiling.points[2 * oldNodes[k >> 1] + (k % 2)]);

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
  const joined = { points, starts: Int32Array.from(starts), corners, sides };
  return { ...joined, nodeAs, oldNodes, oldCells: Int32Array.from(oldCells) };
}
