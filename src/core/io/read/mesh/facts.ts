// The figures that describe an imported mesh.
import { connectedPieces } from "../../../linalg/elements";
import { extremes, sum } from "../../../linalg/matrix";
import { cellAreasOf } from "../../../mesh/mesh";
import { componentsOf } from "../components";
import type { MeshData, MeshGroup } from "../data";
import { Sides } from "./sides";

export function meshFacts({ points, starts, corners, cellGroups, lineGroups }: MeshData) {
  const [vertices, cells] = [points.length / 2, starts.length - 1];
  const pattern = { size: vertices, starts, unknowns: corners };
  const areas = cellAreasOf({ dimension: 2, points, cells: pattern });
  const [[left, right], [bottom, top]] = componentsOf(points, 2).map(extremes);
  const sides = new Sides(corners.length);
  let smallest = Math.PI;
  for (let c = 0; c < cells; c++) {
    const size = starts[c + 1] - starts[c];
    const corner = (k: number) => corners[starts[c] + (k % size)];
    for (let k = 0; k < size; k++) {
      const [here, next, previous] = [corner(k), corner(k + 1), corner(k + size - 1)];
      const [ux, uy] = [points[2 * next] - points[2 * here], points[2 * next + 1] - points[2 * here + 1]];
      const [vx, vy] = [points[2 * previous] - points[2 * here], points[2 * previous + 1] - points[2 * here + 1]];
      const cross = Math.abs(ux * vy - uy * vx);
      smallest = Math.min(smallest, Math.atan2(cross, ux * vx + uy * vy));

      sides.add(here, next);
    }
  }
  let boundaryEdges = 0;
  for (let side = 0; side < sides.count; side++) if (sides.onBoundary(side)) boundaryEdges++;
  const edges = (sides.count + boundaryEdges) / 2;
  // Cells that share even one node are in one component.
  const components = connectedPieces(pattern).count;
  const quadrilaterals = corners.length - 3 * cells;
  return {
    vertices,
    cells,
    triangles: cells - quadrilaterals,
    quadrilaterals,
    area: sum(areas),
    // Euler: vertices - edges + cells = components - holes.
    holes: components - (vertices - edges + cells),
    components,
    boundaryEdges,
    /** In degrees. */
    smallestAngle: (smallest * 180) / Math.PI,
    box: [left, bottom, right, top],
    cellGroups: cellGroups.map((group) => ({
      ...groupFacts(group),
      area: group.members.reduce((total, c) => total + areas[c], 0),
    })),
    lineGroups: lineGroups.map(groupFacts),
  };
}

const groupFacts = ({ members, ...label }: MeshGroup) => ({ ...label, count: members.length });
