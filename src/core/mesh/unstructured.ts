// Finds and tags the boundary facets of a flat mesh that is given cell by cell.
import type { Pattern } from "../linalg/elements";
import { BOUNDARIES, PERFORATIONS } from "../scene/boundary-names";
import { type Box, pointIn } from "../scene/figures";
import { type Cells, type Mesh, someCells } from "./mesh";
import { neighboursOf } from "./neighbours";

/** The sides of the box that a point lies on, as bits by boundary index. Files often round to single precision. */
export function sidesAt(point: ArrayLike<number>, box: Box): number {
  let sides = 0;
  for (let d = 0; d < point.length; d++) {
    const [low, high] = [box[d], box[point.length + d]];
    const slack = 1e-7 * (high - low);
    sides |= (+(point[d] - low <= slack) | (+(high - point[d] <= slack) << 1)) << (2 * d);
  }
  return sides;
}

/** The side of the box along which two nodes lie, or −1. */
export function sideAlong(points: Float64Array, a: number, b: number, box: Box): number {
  return 31 - Math.clz32(sidesAt(pointIn(points, a), box) & sidesAt(pointIn(points, b), box));
}

const lineKey = (a: number, b: number, { size }: Pattern) => Math.min(a, b) * size + Math.max(a, b);

/**
 * The cells listed in `kept` as a mesh. Any part of the box that they do not cover counts as a hole. Each of `groups` lists
 * pairs of nodes and is a further boundary, which may also run between cells; later ones win.
 */
export function meshOfCells(all: Cells, kept: Int32Array, box: Box, groups: Int32Array[]): Mesh {
  const { points } = all;
  const cells = someCells(all.cells, kept);
  const { starts, unknowns } = cells;
  const across = neighboursOf(cells);
  const tags = new Map<number, number>();
  for (const [g, lines] of groups.entries())
    for (let k = 0; k < lines.length; k += 2) tags.set(lineKey(lines[k], lines[k + 1], cells), BOUNDARIES.length + g);
  const facets: number[] = [];
  for (let c = 0; c < kept.length; c++) {
    for (let k = starts[c]; k < starts[c + 1]; k++) {
      if (across[k] > c || (across[k] >= 0 && !tags.size)) continue;
      const [a, b] = [unknowns[k], unknowns[k + 1 < starts[c + 1] ? k + 1 : starts[c]]];
      const tag = tags.get(lineKey(a, b, cells));
      if (tag === undefined && across[k] >= 0) continue;
      const side = sideAlong(points, a, b, box);
      facets.push(c, k - starts[c], tag ?? (side < 0 ? PERFORATIONS : side));
    }
  }
  return { ...all, cells, facets: new Int32Array(facets) };
}
