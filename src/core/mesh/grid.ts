import { PERFORATIONS } from "../scene/boundary-names";
import type { Box, Point } from "../scene/figures";
import { type Geometry, settingOf } from "../scene/geometry";
import { type Mesh, uniformPattern } from "./mesh";

/**
 * The domain with its counts of coarse and fine squares, both row by row from the lower left. For a fitted
 * or imported mesh, `fine` describes a regular grid of about as many nodes.
 */
export interface Grid {
  origin: Point;
  size: Point;
  coarse: [number, number];
  fine: [number, number];
}

export const isRegular = ({ cells }: Geometry["mesh"]): boolean => cells === "quads" || cells === "triangles";

export const followsShapes = ({ cells }: Geometry["mesh"]): boolean => cells === "fitted" || cells === "cut";

/** Whether the fine mesh has a size of its own, and ignores `refine`. */
export const hasOwnSize = ({ cells, fine, size }: Geometry["mesh"]): boolean =>
  cells === "imported" || fine !== undefined || (cells === "fitted" && size !== undefined);

export function gridOf(scene: Geometry): Grid {
  const { origin, size } = settingOf(scene);
  const { cells, coarse, refine, fine, data } = scene.mesh;
  const spacing =
    cells === "imported" && data
      ? Math.sqrt((size[0] * size[1]) / Math.max(1, data.points.length / 2))
      : cells === "fitted"
        ? scene.mesh.size
        : undefined;
  const counts = spacing
    ? size.map((side) => Math.max(1, Math.round(side / spacing)))
    : (fine ?? coarse.map((count) => count * refine));
  return { origin, size, coarse, fine: counts as Point };
}

export const fineSpacing = ({ size, fine }: Grid): Point => [size[0] / fine[0], size[1] / fine[1]];

export const boxOfGrid = ({ origin: [x, y], size }: Pick<Grid, "origin" | "size">): Box => [
  x,
  y,
  x + size[0],
  y + size[1],
];

/** Between points and shares of the domain's sides. */
export const pointAt = ({ origin, size }: Pick<Grid, "origin" | "size">, [s, t]: Point): Point => [
  origin[0] + s * size[0],
  origin[1] + t * size[1],
];
export const sharesAt = ({ origin, size }: Pick<Grid, "origin" | "size">, [x, y]: Point): Point => [
  (x - origin[0]) / size[0],
  (y - origin[1]) / size[1],
];

export function gridPoints(grid: Grid): Float64Array {
  const [[nx, ny], [hx, hy], [x, y]] = [grid.fine, fineSpacing(grid), grid.origin];
  const points = new Float64Array(2 * (nx + 1) * (ny + 1));
  for (let j = 0, k = 0; j <= ny; j++) {
    for (let i = 0; i <= nx; i++) {
      points[k++] = x + i * hx;
      points[k++] = y + j * hy;
    }
  }
  return points;
}

const [LEFT, RIGHT, BOTTOM, TOP] = [0, 1, 2, 3];

/** The fine squares listed in `kept` (ascending) as a mesh. Nodes keep their numbers in the full grid. */
export function gridMesh(grid: Grid, kept: Int32Array): Mesh {
  const [nx, ny] = grid.fine;
  const points = gridPoints(grid);
  const solid = new Uint8Array(nx * ny);
  for (let c = 0; c < kept.length; c++) solid[kept[c]] = 1;
  const nodes = new Int32Array(4 * kept.length);
  const facets: number[] = [];
  for (let c = 0; c < kept.length; c++) {
    const id = kept[c];
    const i = id % nx;
    const j = (id - i) / nx;
    nodes[4 * c] = id + j;
    nodes[4 * c + 1] = id + j + 1;
    nodes[4 * c + 2] = id + j + nx + 2;
    nodes[4 * c + 3] = id + j + nx + 1;
    if (j === 0 || !solid[id - nx]) facets.push(c, 0, j === 0 ? BOTTOM : PERFORATIONS);
    if (i === nx - 1 || !solid[id + 1]) facets.push(c, 1, i === nx - 1 ? RIGHT : PERFORATIONS);
    if (j === ny - 1 || !solid[id + nx]) facets.push(c, 2, j === ny - 1 ? TOP : PERFORATIONS);
    if (i === 0 || !solid[id - 1]) facets.push(c, 3, i === 0 ? LEFT : PERFORATIONS);
  }
  return {
    dimension: 2,
    points,
    cells: uniformPattern(points.length / 2, nodes, 4),
    facets: new Int32Array(facets),
    spacing: fineSpacing(grid),
  };
}

/** The corners of a square's left and right triangle, anticlockwise, by their numbers in the square. */
export const HALVES = {
  rising: [
    [0, 2, 3],
    [0, 1, 2],
  ],
  falling: [
    [0, 1, 3],
    [1, 2, 3],
  ],
};
export type Diagonal = keyof typeof HALVES;

/** The nodes of two triangles in each fine square. */
export function gridTriangles({ fine: [nx, ny] }: Grid, diagonal: Diagonal): Int32Array {
  const steps = HALVES[diagonal].flat().map((corner) => [0, 1, nx + 2, nx + 1][corner]);
  const nodes = new Int32Array(6 * nx * ny);
  for (let j = 0, k = 0; j < ny; j++)
    for (let i = 0; i < nx; i++) for (let n = 0; n < 6; n++) nodes[k++] = j * (nx + 1) + i + steps[n];
  return nodes;
}
