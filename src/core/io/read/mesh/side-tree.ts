// A tree of bounding rectangles over the sides of a mesh's outline.
import type { Sides } from "./sides";

const LEAF = 4;
/** Far more than any mesh needs, unless thousands of its separate wedges meet in one point and all are near each other. */
const VISITS_PER_SIDE = 200;
/** Below this depth the sides are halved as they come, so that no spacing of them can make the tree a chain. */
const DEEPEST_BY_PLACE = 64;

/** A rectangle around some sides: its centre, its direction (ux, uy), and half its length along and across that. */
interface Branch {
  x: number;
  y: number;
  ux: number;
  uy: number;
  along: number;
  across: number;
  first: number;
  end: number;
  halves: [Branch, Branch] | undefined;
}

type Visit = (side: number) => void;

/**
 * Finds the sides near a cell. A rectangle of the tree may be turned along its longest side, since upright boxes around
 * long slanting sides would all overlap, and a search would then cost as much as trying every side.
 */
export class SideTree {
  private readonly order: Int32Array;
  private readonly root: Branch;
  private visitsLeft: number;

  constructor(
    private readonly points: Float64Array,
    private readonly sides: Sides,
    chosen: Int32Array,
    private readonly tooCrowded: (node: number) => never,
  ) {
    this.visitsLeft = 1e7 + VISITS_PER_SIDE * chosen.length + 10 * sides.count;
    this.order = chosen.slice();
    this.root = this.build(0, chosen.length, 0, 0);
  }

  /** Visits at least the sides within `margin` of a segment or a convex polygon, whose nodes are `nodes[first…end]`. */
  near(nodes: Int32Array, first: number, end: number, margin: number, visit: Visit, branch = this.root) {
    if (!this.meets(branch, nodes, first, end, margin)) return;
    if (branch.halves) {
      this.near(nodes, first, end, margin, visit, branch.halves[0]);
      this.near(nodes, first, end, margin, visit, branch.halves[1]);
      return;
    }
    this.visitsLeft -= branch.end - branch.first;
    if (this.visitsLeft < 0) this.tooCrowded(nodes[first]);
    for (let k = branch.first; k < branch.end; k++) visit(this.order[k]);
  }

  /** Two convex figures are apart if a side of one of them separates them. */
  private meets(branch: Branch, nodes: Int32Array, first: number, end: number, margin: number): boolean {
    const { x, y, ux, uy, along, across } = branch;
    const { points } = this;
    // One bit for each side of the rectangle that all the polygon's corners lie beyond.
    let beyond = 15;
    for (let k = first; k < end; k++) {
      const dx = points[2 * nodes[k]] - x;
      const dy = points[2 * nodes[k] + 1] - y;
      const u = dx * ux + dy * uy;
      const v = dy * ux - dx * uy;
      const own =
        (u > along + margin ? 1 : -u > along + margin ? 2 : 0) |
        (v > across + margin ? 4 : -v > across + margin ? 8 : 0);
      if (!own) return true;
      beyond &= own;
    }
    if (beyond) return false;
    for (let k = first; k < end; k++) {
      const a = 2 * nodes[k];
      const b = 2 * nodes[k + 1 < end ? k + 1 : first];
      const nx = points[b + 1] - points[a + 1];
      const ny = points[a] - points[b];
      const radius = along * Math.abs(nx * ux + ny * uy) + across * Math.abs(ny * ux - nx * uy);
      if (nx * (x - points[a]) + ny * (y - points[a + 1]) > radius + margin * (Math.abs(nx) + Math.abs(ny)))
        return false;
    }
    return true;
  }

  private build(first: number, end: number, depth: number, parentSize: number): Branch {
    const { points, order } = this;
    const { from, to } = this.sides;
    let [ux, uy, longest] = [1, 0, 0];
    for (let k = first; k < end; k++) {
      const dx = points[2 * to[order[k]]] - points[2 * from[order[k]]];
      const dy = points[2 * to[order[k]] + 1] - points[2 * from[order[k]] + 1];
      if (dx * dx + dy * dy <= longest * longest) continue;
      longest = Math.sqrt(dx * dx + dy * dy);
      ux = dx / longest;
      uy = dy / longest;
    }
    // Around many short sides, upright rectangles overlap each other less.
    if (longest < parentSize / 4) [ux, uy] = [1, 0];
    const [x0, y0] = [points[2 * from[order[first]]], points[2 * from[order[first]] + 1]];
    const project = (node: number, dx: number, dy: number) =>
      (points[2 * node] - x0) * dx + (points[2 * node + 1] - y0) * dy;
    /** How far the sides reach in a direction, and how far their midpoints do. */
    const extent = (dx: number, dy: number) => {
      let [low, high, lowMiddle, highMiddle] = [Infinity, -Infinity, Infinity, -Infinity];
      for (let k = first; k < end; k++) {
        const a = project(from[order[k]], dx, dy);
        const b = project(to[order[k]], dx, dy);
        low = Math.min(low, a, b);
        high = Math.max(high, a, b);
        lowMiddle = Math.min(lowMiddle, (a + b) / 2);
        highMiddle = Math.max(highMiddle, (a + b) / 2);
      }
      const cut = (lowMiddle + highMiddle) / 2;
      return { dx, dy, centre: (low + high) / 2, half: (high - low) / 2, cut, spread: highMiddle - lowMiddle };
    };
    const [u, v] = [extent(ux, uy), extent(-uy, ux)];
    let halves: Branch["halves"];
    if (end - first > LEAF) {
      const { dx, dy, cut } = u.spread > v.spread ? u : v;
      let middle = first;
      for (let k = first; k < end; k++) {
        const side = order[k];
        if (project(from[side], dx, dy) + project(to[side], dx, dy) >= 2 * cut) continue;
        order[k] = order[middle];
        order[middle++] = side;
      }
      if (middle === first || middle === end || depth > DEEPEST_BY_PLACE) middle = (first + end) >> 1;
      const size = u.half + v.half;
      halves = [this.build(first, middle, depth + 1, size), this.build(middle, end, depth + 1, size)];
    }
    const [x, y] = [x0 + u.centre * ux - v.centre * uy, y0 + u.centre * uy + v.centre * ux];
    return { x, y, ux, uy, along: u.half, across: v.half, first, end, halves };
  }
}
