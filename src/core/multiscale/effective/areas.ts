import { sum } from "../../linalg/matrix";
import { finderOf } from "../../mesh/finder";
import { isRegular } from "../../mesh/grid";
import { labelsOf } from "../../mesh/labels";
import type { Model, ModelCell } from "../../physics/model";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Point } from "../../scene/figures";
import { nodeAreas } from "./sample";

/** Points along a coarse cell's side that measure it, where the fine mesh has no cells in the holes. */
const PROBES = 32;

export const touchesHole = ({ shape: { mesh } }: ModelCell): boolean =>
  mesh.facets.some((boundary, k) => k % 3 === 2 && boundary >= PERFORATIONS);

/** Each coarse cell's area, its holes included. */
export function cellAreas({ cells, partition, lattice, grid, backgroundMesh, geometry }: Model): number[] {
  if (lattice.followed) return partition.coarse.cells.map(({ outline }) => outline?.area ?? 0);
  const probes = grid.coarse.map((count, d) => Math.min(count * PROBES, 4 * grid.fine[d])) as Point;
  const finder = finderOf(
    isRegular(geometry.mesh) ? backgroundMesh : { grid: { ...grid, fine: probes }, warnings: [] },
  );
  const all = new Int32Array(finder.count).map((_, k) => k);
  const measured = cells.map(() => 0);
  for (const id of labelsOf(lattice, geometry.mesh, finder, all))
    measured[id] += (grid.size[0] * grid.size[1]) / all.length;
  return cells.map((cell, id) => {
    const fluid = sum(nodeAreas(cell.shape.mesh));
    return fluid && !touchesHole(cell) ? fluid : Math.max(fluid, measured[id]);
  });
}
