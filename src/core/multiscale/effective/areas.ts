// The areas of the coarse cells, by which effective tensors are averaged.

import { nodeAreas } from "../../fem/nodal";
import { sum } from "../../linalg/matrix";
import { finderOf } from "../../mesh/finder";
import { isRegular } from "../../mesh/grid";
import { labelsOf } from "../../mesh/labels";
import { hasInnerBoundary } from "../../mesh/mesh";
import type { Model } from "../../physics/model";
import type { Point } from "../../scene/figures";

/** Where the fine mesh has no cells in the holes, a jagged cell is measured by this many points along each side. */
const PROBES = 32;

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
    return fluid && !hasInnerBoundary(cell.shape.mesh) ? fluid : Math.max(fluid, measured[id]);
  });
}
