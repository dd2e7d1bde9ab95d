// The outline of a mesh that is being read, and the search for overlapping cells.
import { Refusal } from "../../../scene/refusal";
import type { Tiling } from "./cells";
import { SideTree } from "./side-tree";

/** Six decimals or single precision move a point by less than this share of its distance from zero. */
const ROUNDING = 8e-7;
/** The share of a cell's width beyond which two points are distinct, however far they are from the origin. */
const NEAR = 1e-3;

/** The sides that only one cell has, which is where the parts of a mesh can meet or overlap. */
export class Outline {
  readonly sides: Int32Array;
  readonly tree: SideTree;
  /** The cell of each of the tiling's sides. */
  readonly owners: Int32Array;
  /** For each cell, the distance within which something lies next to it. */
  readonly reach: Float64Array;
  private readonly farthest: number;

  constructor(readonly tiling: Tiling) {
    const { points, starts, sides } = tiling;
    this.farthest = points.reduce((most, at) => Math.max(most, Math.abs(at)), 0);
    this.owners = new Int32Array(sides.count);
    this.reach = new Float64Array(starts.length - 1);
    const found: number[] = [];
    for (let c = 0; c + 1 < starts.length; c++) {
      let width = Infinity;
      for (let side = starts[c]; side < starts[c + 1]; side++) {
        this.owners[side] = c;
        if (sides.onBoundary(side)) found.push(side);
        width = Math.min(width, this.depth(side, c));
      }
      this.reach[c] = Math.max(NEAR * width, 8 * Number.EPSILON * this.farthest);
    }
    this.sides = Int32Array.from(found);
    this.tree = new SideTree(points, sides, this.sides, (node) => {
      throw new Refusal(
        `Too many edges of the mesh's outline meet near ${this.place(node)} to check how its parts join.`,
      );
    });
  }

  /** The distance between places on two cells that rounding explains. */
  rounding(cell: number, other: number): number {
    return Math.min(ROUNDING * this.farthest, this.reach[cell], this.reach[other]);
  }

  distance(a: number, b: number): number {
    const { points } = this.tiling;
    return Math.sqrt((points[2 * b] - points[2 * a]) ** 2 + (points[2 * b + 1] - points[2 * a + 1]) ** 2);
  }

  length(side: number): number {
    return this.distance(this.tiling.sides.from[side], this.tiling.sides.to[side]);
  }

  /** How far a node lies along a side, from its start. */
  along(side: number, node: number): number {
    const { points, sides } = this.tiling;
    const a = 2 * sides.from[side];
    const b = 2 * sides.to[side];
    const dot =
      (points[b] - points[a]) * (points[2 * node] - points[a]) +
      (points[b + 1] - points[a + 1]) * (points[2 * node + 1] - points[a + 1]);
    return dot / this.length(side);
  }

  /** How far a node lies to the left of a side, where the side's own cell is. */
  inwards(side: number, node: number): number {
    return this.cross(side, node) / this.length(side);
  }

  /** How far a cell reaches to the left of a side. */
  depth(side: number, cell: number): number {
    const { starts, corners } = this.tiling;
    let most = -Infinity;
    for (let k = starts[cell]; k < starts[cell + 1]; k++) most = Math.max(most, this.cross(side, corners[k]));
    return most / this.length(side);
  }

  /** With enough digits to find the place on a map too. */
  place(node: number): string {
    const digits = this.farthest > 1e3 ? 9 : 4;
    return `(${[0, 1].map((d) => Number(this.tiling.points[2 * node + d].toPrecision(digits))).join(", ")})`;
  }

  private cross(side: number, node: number): number {
    const { points, sides } = this.tiling;
    const a = 2 * sides.from[side];
    const b = 2 * sides.to[side];
    return (
      (points[b] - points[a]) * (points[2 * node + 1] - points[a + 1]) -
      (points[b + 1] - points[a + 1]) * (points[2 * node] - points[a])
    );
  }
}

/**
 * Two cells that overlap, if there are any. A region that is covered twice is bounded by sides of the
 * outline, so each cell need only be compared with the cells whose outline it meets.
 */
export function findOverlap(outline: Outline): { cells: [number, number]; node: number } | undefined {
  const { starts, corners, sides } = outline.tiling;
  const separates = (cell: number, other: number) => {
    const slack = outline.rounding(cell, other);
    for (let side = starts[cell]; side < starts[cell + 1]; side++) if (outline.depth(side, other) <= slack) return true;
    return false;
  };
  const comparedWith = new Int32Array(starts.length - 1).fill(-1);
  let [cell, found] = [0, -1];
  const compare = (side: number) => {
    const other = outline.owners[side];
    if (found >= 0 || other === cell || comparedWith[other] === cell) return;
    comparedWith[other] = cell;
    if (!separates(other, cell) && !separates(cell, other)) found = side;
  };
  for (; cell + 1 < starts.length; cell++) {
    outline.tree.near(corners, starts[cell], starts[cell + 1], outline.reach[cell], compare);
    if (found >= 0) return { cells: [cell, outline.owners[found]], node: sides.from[found] };
  }
  return undefined;
}
