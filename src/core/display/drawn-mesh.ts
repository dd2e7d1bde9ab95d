// Any fine mesh as triangles, in two tables that the shader reads. Each coarse cell has its own copy of its nodes, as
// in a field, so jumps are drawn as they are. Places are given as shares of the domain's sides.

import { cellCount } from "../mesh/mesh";
import { cellsAcross, cellsAtNodes } from "../mesh/neighbours";
import { labelsIn } from "../mesh/partition";
import type { Model } from "../physics/model";
import type { Box, Point } from "../scene/figures";

export const TEXTURE_WIDTH = 2048;

/** Room for `count` numbers in whole rows of a texture. */
export const textureOf = (count: number) =>
  new Float32Array(count > TEXTURE_WIDTH ? Math.ceil(count / TEXTURE_WIDTH) * TEXTURE_WIDTH : Math.max(1, count));

/** The kinds of line that a triangle's side can be. The diagonal of a quadrilateral is none. */
export const SIDES = { none: 0, fine: 1, coarse: 2, rim: 3 };
/** A triangle's entries: three nodes, its fine cell, and two bits for the side opposite each node. */
export const STRIDE = 5;

export interface DrawnMesh {
  points: Float32Array;
  triangles: Float32Array;
  /** Where each coarse cell's triangles start, and the box around them. */
  starts: number[];
  boxes: Box[];
}

/** The box around some coarse cells. */
export function boxOf({ grid: { origin, size }, mesh, partition }: Model, cells: number[]): Box {
  const { dimension, points } = mesh;
  const box: Box = [...size.map(() => Infinity), ...size.map(() => -Infinity)];
  for (const id of cells)
    for (const node of partition.coarseCells[id].nodes)
      for (let d = 0; d < dimension; d++) {
        const share = (points[dimension * node + d] - origin[d]) / size[d];
        box[d] = Math.min(box[d], share);
        box[d + dimension] = Math.max(box[d + dimension], share);
      }
  return box;
}

export function drawnMesh(model: Model): DrawnMesh {
  const { grid, mesh, partition } = model;
  const { coarseCells } = partition;
  const points = textureOf(2 * partition.fieldSize);
  const triangles = textureOf(STRIDE * (mesh.cells.unknowns.length - 2 * cellCount(mesh)));
  const across = cellsAcross(mesh);
  const labels = labelsIn(partition);
  const firsts = [0];
  let next = 0;
  const boxes = coarseCells.map(({ nodes, cells, shape, offset }, id) => {
    for (let k = 0; k < 2 * nodes.length; k++)
      points[2 * offset + k] = (mesh.points[2 * nodes[k >> 1] + (k % 2)] - grid.origin[k % 2]) / grid.size[k % 2];
    const { starts, unknowns } = shape.mesh.cells;
    const side = (cell: number, k: number) => {
      const other = across[mesh.cells.starts[cell] + k];
      return other < 0 ? SIDES.rim : labels[other] === id ? SIDES.fine : SIDES.coarse;
    };
    for (let c = 0; c < cells.length; c++) {
      const last = starts[c + 1] - starts[c] - 1;
      for (let k = 1; k < last; k++) {
        triangles[next++] = offset + unknowns[starts[c]];
        triangles[next++] = offset + unknowns[starts[c] + k];
        triangles[next++] = offset + unknowns[starts[c] + k + 1];
        triangles[next++] = cells[c];
        triangles[next++] =
          side(cells[c], k) + 4 * (k + 1 === last ? side(cells[c], last) : 0) + 16 * (k === 1 ? side(cells[c], 0) : 0);
      }
    }
    firsts.push(next / STRIDE);
    return boxOf(model, [id]);
  });
  return { points, triangles, starts: firsts, boxes };
}

/** The first triangle and the count that cover all of the mesh within a box. */
export function trianglesWithin({ starts, boxes }: DrawnMesh, [left, bottom, right, top]: Box): [number, number] {
  const meets = (box: Box) => box[0] < right && box[2] > left && box[1] < top && box[3] > bottom;
  const first = starts[Math.max(0, boxes.findIndex(meets))];
  return [first, starts[boxes.findLastIndex(meets) + 1] - first];
}

const indexes = new WeakMap<DrawnMesh, ReturnType<typeof indexOf>>();

/** The triangles that reach into each square of a grid. */
function indexOf({ points, triangles, starts }: DrawnMesh) {
  const count = starts[starts.length - 1];
  const side = Math.ceil(Math.sqrt(count) / 3);
  const along = (share: number) => Math.max(0, Math.min(side - 1, Math.floor(share * side)));
  const squares: number[] = [];
  const firsts = new Int32Array(count + 1);
  for (let n = 0; n < count; n++) {
    const [a, b, c] = [2 * triangles[STRIDE * n], 2 * triangles[STRIDE * n + 1], 2 * triangles[STRIDE * n + 2]];
    const [i0, i1] = [
      along(Math.min(points[a], points[b], points[c])),
      along(Math.max(points[a], points[b], points[c])),
    ];
    const j1 = along(Math.max(points[a + 1], points[b + 1], points[c + 1]));
    for (let j = along(Math.min(points[a + 1], points[b + 1], points[c + 1])); j <= j1; j++)
      for (let i = i0; i <= i1; i++) squares.push(j * side + i);
    firsts[n + 1] = squares.length;
  }
  const lists = cellsAtNodes({ size: side * side, starts: firsts, unknowns: Int32Array.from(squares) });
  return ([s, t]: Point) => {
    const square = along(t) * side + along(s);
    return lists.unknowns.subarray(lists.starts[square], lists.starts[square + 1]);
  };
}

/** The fine cell at a place, with three nodes and their weights there; nothing in a hole. */
export function locate(
  mesh: DrawnMesh,
  [s, t]: Point,
): { cell: number; nodes: number[]; weights: number[] } | undefined {
  const { points, triangles } = mesh;
  const near = indexes.get(mesh) ?? indexOf(mesh);
  indexes.set(mesh, near);
  const area = (a: number, b: number) =>
    (points[2 * a] - s) * (points[2 * b + 1] - t) - (points[2 * a + 1] - t) * (points[2 * b] - s);
  for (const n of near([s, t])) {
    // Streamlines ask thousands of times, so a triangle that is missed allocates nothing.
    const a = triangles[STRIDE * n];
    const b = triangles[STRIDE * n + 1];
    const c = triangles[STRIDE * n + 2];
    const whole = area(b, c) + area(c, a) + area(a, b);
    if (whole > 0 && Math.min(area(b, c), area(c, a), area(a, b)) >= -1e-4 * whole)
      return {
        cell: triangles[STRIDE * n + 3],
        nodes: [a, b, c],
        weights: [area(b, c) / whole, area(c, a) / whole, area(a, b) / whole],
      };
  }
  return undefined;
}
