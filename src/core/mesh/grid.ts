import { PERFORATIONS } from "../scene/boundary-names";
import type { Point } from "../scene/figures";
import { type Mesh, uniformPattern } from "./mesh";
import type { CoarseMesh } from "./partition";

/** A regular grid of coarse cells, each cut into refine × refine fine cells. Both count row by row from the lower left. */
export interface Grid {
  size: Point;
  coarse: [number, number];
  refine: number;
}

export const fineCounts = ({ coarse, refine }: Grid): [number, number] => [coarse[0] * refine, coarse[1] * refine];

export function fineSpacing(grid: Grid): Point {
  const [nx, ny] = fineCounts(grid);
  return [grid.size[0] / nx, grid.size[1] / ny];
}

const [LEFT, RIGHT, BOTTOM, TOP] = [0, 1, 2, 3];

/** The fine cells listed in `kept` (ascending) as a mesh. Nodes keep their numbers in the full grid. */
export function gridMesh(grid: Grid, kept: Int32Array): Mesh {
  const [nx, ny] = fineCounts(grid);
  const spacing = fineSpacing(grid);
  const points = new Float64Array(2 * (nx + 1) * (ny + 1));
  for (let j = 0, k = 0; j <= ny; j++) {
    for (let i = 0; i <= nx; i++) {
      points[k++] = i * spacing[0];
      points[k++] = j * spacing[1];
    }
  }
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
    kind: "quad",
    points,
    cells: uniformPattern(points.length / 2, nodes, 4),
    facets: new Int32Array(facets),
    spacing,
  };
}

/** The coarse cell of each kept fine cell. */
export function gridLabels(grid: Grid, kept: Int32Array): Int32Array {
  const [nx] = fineCounts(grid);
  const labels = new Int32Array(kept.length);
  for (let c = 0; c < kept.length; c++) {
    labels[c] = Math.floor(kept[c] / (nx * grid.refine)) * grid.coarse[0] + Math.floor((kept[c] % nx) / grid.refine);
  }
  return labels;
}

/** `hole` marks the fine cells inside perforations, which decide the coarse vertices that lie on them. */
export function gridCoarseMesh(grid: Grid, hole: Uint8Array): CoarseMesh {
  const { coarse, refine, size } = grid;
  const [nx, ny] = fineCounts(grid);
  const mesh = gridMesh(
    { ...grid, refine: 1 },
    Int32Array.from({ length: coarse[0] * coarse[1] }, (_, c) => c),
  );
  const places = (across: number, up: number) =>
    Array.from({ length: across * up }, (_, k): Point => [k % across, Math.floor(k / across)]);
  const vertexPlaces = places(coarse[0] + 1, coarse[1] + 1);
  const inHole = (i: number, j: number) => i >= 0 && j >= 0 && i < nx && j < ny && hole[j * nx + i] === 1;
  const vertexBoundaries = vertexPlaces.map(([I, J]) => {
    const [i, j] = [I * refine, J * refine];
    const onHole = inHole(i - 1, j - 1) || inHole(i, j - 1) || inHole(i - 1, j) || inHole(i, j);
    return [i === 0, i === nx, j === 0, j === ny, onHole].flatMap((on, boundary) => (on ? [boundary] : []));
  });
  const cellSize: Point = [size[0] / coarse[0], size[1] / coarse[1]];
  return { mesh, cellSize, cellPlaces: places(...coarse), vertexPlaces, vertexBoundaries };
}
