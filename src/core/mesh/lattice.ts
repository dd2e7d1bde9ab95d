// The coarse cells as a grid of boxes, or in a plane as the halves of a grid's rectangles.

import { zeros } from "../linalg/matrix";
import { placesIn, productOf } from "../scene/axes";
import type { Point } from "../scene/figures";
import type { MeshOptions } from "../scene/mesh-options";
import { cornerSteps, type Diagonal, type Grid, HALVES, isRegular, nodeAt } from "./grid";
import type { CoarseElement, CoarseMesh } from "./partition";
import { boxCellOf, QUAD } from "./reference";

export interface Lattice {
  grid: Grid;
  /** The coordinates of the coarse lines or planes across each axis, with the domain's sides. */
  lines: number[][];
  /** The diagonal that cuts each rectangle in two, if any. The halves are the cells (2i, j) and (2i + 1, j). */
  diagonal?: Diagonal;
  /** Whether the fine mesh follows the coarse cells' outlines. */
  followed: boolean;
}

export function followsCoarse({ coarse, fine }: Grid, { cells, partition = "grid" }: MeshOptions): boolean {
  if (cells === "imported" || cells === "disc") return false;
  if (partition === "grid") return cells !== "cut" || fine.every((count, d) => count % coarse[d] === 0);
  const square = fine[0] % coarse[0] === 0 && fine[0] / coarse[0] === fine[1] / coarse[1];
  return partition === "triangles" && (cells === "fitted" || (cells !== "quads" && square));
}

export function latticeOf(grid: Grid, mesh: MeshOptions): Lattice {
  const { origin, size, coarse, fine } = grid;
  const { partition, diagonal = "rising" } = mesh;
  // Where the coarse cells do not divide a regular grid, each line moves to the nearest fine one.
  const line = (d: number, i: number) =>
    origin[d] +
    (isRegular(mesh)
      ? Math.round((i * fine[d]) / coarse[d]) * (size[d] / fine[d])
      : i === coarse[d]
        ? size[d]
        : (i * size[d]) / coarse[d]);
  return {
    grid,
    lines: coarse.map((count, d) => Array.from({ length: count + 1 }, (_, i) => line(d, i))),
    diagonal: partition === "triangles" ? diagonal : undefined,
    followed: followsCoarse(grid, mesh),
  };
}

/** The inner coarse lines of a flat lattice from side to side, if the fine mesh is to follow them. */
export function latticeEdges({ lines: [xs, ys], diagonal, followed }: Lattice): [Point, Point][] {
  if (!followed) return [];
  const [nx, ny] = [xs.length - 1, ys.length - 1];
  const line = (i: number, j: number, k: number, l: number): [Point, Point] => [
    [xs[i], ys[j]],
    [xs[k], ys[l]],
  ];
  const diagonals = Array.from({ length: diagonal ? nx + ny - 1 : 0 }, (_, k) => {
    const [i, j] = [Math.max(0, k + 1 - ny), Math.max(0, ny - 1 - k)];
    const run = Math.min(nx - i, ny - j);
    return diagonal === "rising" ? line(i, j, i + run, j + run) : line(i, ny - j, i + run, ny - j - run);
  });
  return [
    ...xs.slice(1, -1).map((_, i) => line(i + 1, 0, i + 1, ny)),
    ...ys.slice(1, -1).map((_, j) => line(0, j + 1, nx, j + 1)),
    ...diagonals,
  ];
}

/** The coarse cells without their vertices, which depend on whether the fine mesh follows them. */
export function latticeCells({ grid: { size, coarse }, lines, diagonal }: Lattice) {
  const parts = diagonal ? 2 : 1;
  const cellSize = size.map((side, d) => side / coarse[d]);
  const cellPlaces = placesIn(coarse.with(0, parts * coarse[0]));
  const cells = cellPlaces.map((place): CoarseElement => {
    const square = place.with(0, Math.floor(place[0] / parts));
    return { square, origin: square.map((i, d) => lines[d][i]), vertices: [] };
  });
  // On a box, the squared slopes along one axis sum to 2/H², times t² + (1 − t)², of mean 2/3, for each other axis.
  const slopes = diagonal ? 2 : 2 * (2 / 3) ** (size.length - 1);
  return {
    cells,
    cellPlaces,
    cellSize,
    cellArea: productOf(cellSize) / parts,
    hatSlopes: slopes * cellSize.reduce((total, side) => total + 1 / side ** 2, 0),
  };
}

/** The hats of a square's halves, in the order of `HALVES`. */
const HALF_HATS: Record<Diagonal, ((s: number, t: number) => number[])[]> = {
  rising: [(s, t) => [1 - t, s, t - s], (s, t) => [1 - s, s - t, t]],
  falling: [(s, t) => [1 - s - t, s, t], (s, t) => [1 - t, s + t - 1, 1 - s]],
};

/** The hats of a rectangle or of one of its halves, at shares of its sides. Outside it they continue as polynomials. */
export const latticeHats = (half?: [Diagonal, number]) =>
  half ? HALF_HATS[half[0]][half[1]] : (s: number, t: number) => QUAD.shapes([s, t]);

/** The distance, as a share of a coarse cell, within which a node counts as lying on its outline. */
const ON_EDGE = 1e-8;
const snapped = (t: number) => (Math.abs(t) < ON_EDGE ? 0 : Math.abs(t - 1) < ON_EDGE ? 1 : t);

/** The coarse mesh of a lattice that the fine mesh follows, with the usual multilinear or linear hats. */
export function followedLattice(lattice: Lattice, spacing?: number[]): CoarseMesh {
  const { grid, lines, diagonal } = lattice;
  const { cells, ...sizes } = latticeCells(lattice);
  const vertexPlaces = placesIn(grid.coarse.map((count) => count + 1));
  const steps = cornerSteps(grid.coarse);
  // The sides are rounded to whole fine cells, so that equal coarse cells are equal bit for bit.
  const sidesOf = ({ square }: CoarseElement) =>
    square.map((i, d) => {
      const side = lines[d][i + 1] - lines[d][i];
      return spacing ? Math.round(side / spacing[d]) * spacing[d] : side;
    });
  cells.forEach((cell, id) => {
    const corners = steps.map((step) => nodeAt(grid.coarse, cell.square) + step);
    const sides = sidesOf(cell);
    cell.vertices = diagonal ? HALVES[diagonal][id % 2].map((corner) => corners[corner]) : corners;
    cell.outline = {
      key: `${sides} ${diagonal ? diagonal + (id % 2) : ""}`,
      area: productOf(sides) / (diagonal ? 2 : 1),
    };
  });
  return {
    ...sizes,
    cells,
    vertexPlaces,
    vertexPoints: vertexPlaces.map((place) => place.map((i, d) => lines[d][i])),
    coveringLayers: diagonal ? undefined : Math.max(...grid.coarse) - 1,
    hatsOn(id, { dimension, points }) {
      const [sides, { shapes }] = [sidesOf(cells[id]), boxCellOf(dimension)];
      const hats = zeros(points.length / dimension, cells[id].vertices.length);
      const rim = new Uint8Array(hats.rows);
      const at = sides.slice();
      for (let i = 0; i < hats.rows; i++) {
        for (let d = 0; d < dimension; d++) at[d] = snapped(points[dimension * i + d] / sides[d]);
        const values = diagonal ? HALF_HATS[diagonal][id % 2](at[0], at[1]).map(snapped) : shapes(at);
        for (let k = 0; k < values.length; k++) {
          hats.data[i * hats.columns + k] = values[k];
          if (values[k] === 0) rim[i] = 1;
        }
      }
      return { hats, rim };
    },
  };
}
