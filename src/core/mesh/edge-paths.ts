// Edge paths in a flat mesh. A straight line is approximated by the fine edges whose two cells have centres on opposite sides of it.
import type { Point } from "../scene/figures";
import { cellCentres, type Mesh, sideOf } from "./mesh";
import { cellsAcross } from "./neighbours";

/** A fine edge with the cells on its two sides. On a boundary, both are the same cell. */
export interface Step {
  cell: number;
  side: number;
  other: number;
  otherSide: number;
  /** The cosine of its angle with the line. Among triangles, a path may step backwards. */
  cosine: number;
}

/** A nudge of this share of a fine edge, in no special direction, keeps a line off centres and corners. */
const NUDGE = [Math.SQRT2 * 1e-6, Math.LN2 * 1e-6];
/** A boundary edge's second centre lies just outside it, so that a line along the boundary is caught. */
const OUTSIDE = 1e-2;
/** The number of consecutive edges that share one bounding box. */
const RUN = 64;

/** Which side of the line from a to b a point lies on. */
const isLeft = (ax: number, ay: number, bx: number, by: number, x: number, y: number): boolean =>
  (bx - ax) * (y - ay) > (by - ay) * (x - ax);

/** Finds the edges of a segment. Over a polyline they form one path, unbroken but for holes, and paths that cross share a node. */
export function edgePathFinder(mesh: Mesh): (from: Point, to: Point) => Step[] {
  const { starts } = mesh.cells;
  const [across, centres] = [cellsAcross(mesh), cellCentres(mesh)];
  const count = (across.length + across.filter((other) => other < 0).length) / 2;
  const [sides, links] = [new Int32Array(2 * count), new Float64Array(4 * count)];
  const boxes = new Float64Array(4 * Math.ceil(count / RUN)).map((_, k) => (k % 4 < 2 ? Infinity : -Infinity));
  for (let cell = 0, e = 0; cell + 1 < starts.length; cell++) {
    for (let side = 0; side < starts[cell + 1] - starts[cell]; side++) {
      const other = across[starts[cell] + side];
      if (other >= 0 && other < cell) continue;
      const rim = other < 0 && sideOf(mesh, cell, side);
      for (let d = 0, box = 4 * Math.floor(e / RUN); d < 2; d++, box++) {
        const own = centres[2 * cell + d];
        const far = rim
          ? own + (1 + OUTSIDE) * ((mesh.points[2 * rim.a + d] + mesh.points[2 * rim.b + d]) / 2 - own)
          : centres[2 * other + d];
        links[4 * e + d] = own;
        links[4 * e + 2 + d] = far;
        boxes[box] = Math.min(boxes[box], own, far);
        boxes[box + 2] = Math.max(boxes[box + 2], own, far);
      }
      sides[2 * e] = cell;
      sides[2 * e++ + 1] = side;
    }
  }
  const { length } = sideOf(mesh, 0, 0);

  return (from, to) => {
    const [ax, ay, bx, by] = [...from, ...to].map((x, k) => x + NUDGE[k % 2] * length);
    const [left, bottom, right, top] = [Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by)];
    const steps: Step[] = [];
    for (let first = 0, box = 0; first < count; first += RUN, box += 4) {
      if (boxes[box] > right || boxes[box + 1] > top || boxes[box + 2] < left || boxes[box + 3] < bottom) continue;
      for (let e = first; e < Math.min(count, first + RUN); e++) {
        const [px, py, qx, qy] = [links[4 * e], links[4 * e + 1], links[4 * e + 2], links[4 * e + 3]];
        if (isLeft(ax, ay, bx, by, px, py) === isLeft(ax, ay, bx, by, qx, qy)) continue;
        if (isLeft(px, py, qx, qy, ax, ay) === isLeft(px, py, qx, qy, bx, by)) continue;
        const [cell, side] = [sides[2 * e], sides[2 * e + 1]];
        const other = across[starts[cell] + side];
        const { normal } = sideOf(mesh, cell, side);
        const turn = isLeft(ax, ay, bx, by, px, py) ? 1 : -1;
        const cosine = (turn * (normal[0] * (by - ay) - normal[1] * (bx - ax))) / Math.hypot(bx - ax, by - ay);
        steps.push(
          other < 0
            ? { cell, side, cosine, other: cell, otherSide: side }
            : { cell, side, cosine, other, otherSide: across.indexOf(cell, starts[other]) - starts[other] },
        );
      }
    }
    return steps;
  };
}
