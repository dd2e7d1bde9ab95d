import type { MeshData, MeshGroup } from "../data";
import { Sides } from "./sides";

export interface GroupFacts {
  tag: number;
  name?: string;
  count: number;
}

export interface MeshFacts {
  vertices: number;
  cells: number;
  triangles: number;
  quadrilaterals: number;
  area: number;
  holes: number;
  /** Cells that share even one node are in one component. */
  components: number;
  boundaryEdges: number;
  /** In degrees. */
  smallestAngle: number;
  box: [left: number, bottom: number, right: number, top: number];
  cellGroups: (GroupFacts & { area: number })[];
  lineGroups: GroupFacts[];
}

export function meshFacts({ points, starts, corners, cellGroups, lineGroups }: MeshData): MeshFacts {
  const [vertices, cells] = [points.length / 2, starts.length - 1];
  const areas = new Float64Array(cells);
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
      // The triangles at two opposite corners make up a convex quadrilateral.
      if (k === 0 || (k === 2 && size === 4)) areas[c] += cross / 2;
      sides.add(here, next);
    }
  }
  let boundaryEdges = 0;
  for (let side = 0; side < sides.count; side++) if (sides.onBoundary(side)) boundaryEdges++;
  const edges = (sides.count + boundaryEdges) / 2;
  const components = componentCount(vertices, sides);
  const quadrilaterals = corners.length - 3 * cells;
  return {
    vertices,
    cells,
    triangles: cells - quadrilaterals,
    quadrilaterals,
    area: areas.reduce((sum, area) => sum + area, 0),
    // Euler: vertices - edges + cells = components - holes.
    holes: components - (vertices - edges + cells),
    components,
    boundaryEdges,
    smallestAngle: (smallest * 180) / Math.PI,
    box: boxOf(points),
    cellGroups: cellGroups.map((group) => ({
      ...groupFacts(group),
      area: group.members.reduce((sum, c) => sum + areas[c], 0),
    })),
    lineGroups: lineGroups.map(groupFacts),
  };
}

const groupFacts = ({ members, ...label }: MeshGroup): GroupFacts => ({ ...label, count: members.length });

function boxOf(points: Float64Array): MeshFacts["box"] {
  const box: MeshFacts["box"] = [Infinity, Infinity, -Infinity, -Infinity];
  points.forEach((value, k) => {
    box[k % 2] = Math.min(box[k % 2], value);
    box[2 + (k % 2)] = Math.max(box[2 + (k % 2)], value);
  });
  return box;
}

/** Union-find, with path halving. */
function componentCount(vertices: number, sides: Sides): number {
  const parent = new Int32Array(vertices).map((_, node) => node);
  const root = (node: number) => {
    for (; parent[node] !== node; node = parent[node]) parent[node] = parent[parent[node]];
    return node;
  };
  let count = vertices;
  for (let side = 0; side < sides.count; side++) {
    const [a, b] = [root(sides.from[side]), root(sides.to[side])];
    if (a !== b) count--;
    parent[Math.max(a, b)] = Math.min(a, b);
  }
  return count;
}
