// The regular grid over the domain's box, and its mesh. Nodes and cells are numbered with x running fastest.
import { productOf, stridesOf } from "../scene/axes";
import { domainSide, perforationsOf } from "../scene/boundary-names";
import type { Box, Point } from "../scene/figures";
import { type Geometry, settingOf } from "../scene/geometry";
import { type Mesh, uniformPattern } from "./mesh";
import { boxCellOf } from "./reference";

/**
 * The domain with its counts of coarse and fine cells along each axis. For a fitted or imported mesh, `fine` describes
 * a regular grid of about as many nodes.
 */
export interface Grid {
  origin: Point;
  size: Point;
  coarse: Point;
  fine: Point;
}

/** The number of the node (i, j, …) in a grid with these counts of cells. */
export const nodeAt = (counts: number[], place: number[]): number =>
  place.reduceRight((node, i, d) => node * (counts[d] + 1) + i, 0);

/** The nodes of a grid's first cell. Those of any other are these plus its own first node. */
export const cornerSteps = (counts: number[]): number[] =>
  boxCellOf(counts.length).corners.map((corner) => nodeAt(counts, corner));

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

export const fineSpacing = ({ size, fine }: Grid) => size.map((side, d) => side / fine[d]);

type Extent = Pick<Grid, "origin" | "size">;

export const boxOfGrid = ({ origin, size }: Extent): Box => [...origin, ...origin.map((at, d) => at + size[d])];

/** The point at given shares of the domain's sides. */
export const pointAt = ({ origin, size }: Extent, shares: Point): Point =>
  shares.map((share, d) => origin[d] + share * size[d]);

/** The inverse of `pointAt`. */
export const sharesAt = ({ origin, size }: Extent, point: Point): Point =>
  point.map((at, d) => (at - origin[d]) / size[d]);

/** One coordinate of a fine cell's centre. */
export function gridCentres(grid: Grid): (cell: number, axis: number) => number {
  const [{ origin, fine }, spacing, strides] = [grid, fineSpacing(grid), stridesOf(grid.fine)];
  return (cell, d) => origin[d] + ((((cell / strides[d]) | 0) % fine[d]) + 0.5) * spacing[d];
}

function fillEvery(values: Float64Array, value: number, first: number, end: number, step: number): void {
  for (let k = first; k < end; k += step) values[k] = value;
}

export function gridPoints(grid: Grid): Float64Array {
  const counts = grid.fine.map((count) => count + 1);
  const [dimension, spacing] = [counts.length, fineSpacing(grid)];
  const points = new Float64Array(dimension * productOf(counts));
  const along = counts.map((count, d) => new Float64Array(count).map((_, i) => grid.origin[d] + i * spacing[d]));
  // The first row is written, and each further axis repeats all that has been written so far.
  for (let d = 0, size = dimension; d < dimension; size *= counts[d++]) {
    for (let i = 0; i < counts[d]; i++) {
      points.copyWithin(i * size, 0, size);
      fillEvery(points, along[d][i], i * size + d, (i + 1) * size, dimension);
    }
  }
  return points;
}

/** Writes the nodes of the kept cells from the `first` on whose numbers are below `bound`. Returns where those end. */
function writeRow(nodes: Int32Array, kept: Int32Array, first: number, bound: number, shift: number, steps: Int32Array) {
  let c = first;
  for (let next = c * steps.length; c < kept.length && kept[c] < bound; c++)
    for (let k = 0; k < steps.length; k++) nodes[next++] = kept[c] + shift + steps[k];
  return c;
}

/** A region meshes its grid again once loose pieces are gone, and the points of 200³ voxels take 200 MB. */
const knownPoints = new WeakMap<Grid, Float64Array>();

/** The fine cells listed in `kept` (ascending) as a mesh. Nodes keep their numbers in the full grid. */
export function gridMesh(grid: Grid, kept: Int32Array): Mesh {
  const { fine } = grid;
  const dimension = fine.length;
  const { corners, facets: sides } = boxCellOf(dimension);
  const [steps, strides, holes] = [Int32Array.from(cornerSteps(fine)), stridesOf(fine), perforationsOf({ dimension })];
  // Each side of the reference cell lies across one axis, at its lower or its upper end.
  const axes = sides.map((side) => fine.findIndex((_, d) => side.every((k) => corners[k][d] === corners[side[0]][d])));
  const ends = sides.map(([corner], side) => corners[corner][axes[side]]);
  const solid = new Uint8Array(productOf(fine));
  const perforated = kept.length < solid.length;
  if (perforated) for (let c = 0; c < kept.length; c++) solid[kept[c]] = 1;
  const nodes = new Int32Array(steps.length * kept.length);
  const facets: number[] = [];
  const addFacets = (c: number, place: number[]) => {
    for (let side = 0; side < sides.length; side++) {
      const d = axes[side];
      const end = ends[side];
      if (place[d] === end * (fine[d] - 1)) facets.push(c, side, domainSide(d, end));
      else if (perforated && !solid[kept[c] + (2 * end - 1) * strides[d]]) facets.push(c, side, holes);
    }
  };
  // The cells of a row along x have their first nodes one constant shift from their own numbers.
  for (let c = 0; c < kept.length; ) {
    const start = kept[c] - (kept[c] % fine[0]);
    const place = strides.map((stride, d) => Math.floor(start / stride) % fine[d]);
    const end = writeRow(nodes, kept, c, start + fine[0], nodeAt(fine, place) - start, steps);
    const exposed = perforated || place.some((i, d) => d > 0 && (i === 0 || i === fine[d] - 1));
    // Otherwise only the row's two ends have boundary facets.
    const step = exposed ? 1 : Math.max(1, end - c - 1);
    for (; c < end; c += step) {
      place[0] = kept[c] - start;
      addFacets(c, place);
    }
    c = end;
  }
  const points = knownPoints.get(grid) ?? gridPoints(grid);
  knownPoints.set(grid, points);
  const cells = uniformPattern(points.length / dimension, nodes, steps.length);
  return { dimension, points, cells, facets: new Int32Array(facets), spacing: fineSpacing(grid) };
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
  const steps = HALVES[diagonal].flat().map((corner) => cornerSteps([nx, ny])[corner]);
  const nodes = new Int32Array(6 * nx * ny);
  for (let j = 0, k = 0; j < ny; j++)
    for (let i = 0; i < nx; i++) for (let n = 0; n < 6; n++) nodes[k++] = j * (nx + 1) + i + steps[n];
  return nodes;
}
