// The coarse cells as a grid of rectangles, or of their halves, and how any fine mesh is shared out among them.
import { zeros } from "../linalg/matrix";
import type { Point } from "../scene/figures";
import type { MeshOptions } from "../scene/mesh-options";
import { type Diagonal, type Grid, HALVES, isRegular } from "./grid";
import type { CoarseElement, CoarseMesh } from "./partition";
import { QUAD } from "./reference";

export interface Lattice {
  grid: Grid;
  /** Where the coarse lines lie along x and y, both sides included. */
  lines: [number[], number[]];
  /** Given if each rectangle is cut in two. Its left and right halves are then the cells (2i, j) and (2i + 1, j). */
  diagonal?: Diagonal;
  /** The fine mesh follows the coarse edges. */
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
  const lines = [0, 1].map((d) => Array.from({ length: coarse[d] + 1 }, (_, i) => line(d, i))) as Lattice["lines"];
  return {
    grid,
    lines,
    diagonal: partition === "triangles" ? diagonal : undefined,
    followed: followsCoarse(grid, mesh),
  };
}

/** The inner coarse lines from side to side, if the fine mesh is to follow them. */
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

const placesIn = (across: number, up: number) =>
  Array.from({ length: across * up }, (_, k): Point => [k % across, Math.floor(k / across)]);

/** The coarse cells without their vertices, which depend on whether the fine mesh follows them. */
export function latticeCells({ grid: { size, coarse }, lines: [xs, ys], diagonal }: Lattice) {
  const parts = diagonal ? 2 : 1;
  const cellSize: Point = [size[0] / coarse[0], size[1] / coarse[1]];
  const cellPlaces = placesIn(parts * coarse[0], coarse[1]);
  const cells = cellPlaces.map(([k, j]): CoarseElement => {
    const i = Math.floor(k / parts);
    return { square: [i, j], origin: [xs[i], ys[j]], vertices: [] };
  });
  return {
    cells,
    cellPlaces,
    cellSize,
    cellArea: (cellSize[0] * cellSize[1]) / parts,
    hatSlopes: (diagonal ? 2 : 4 / 3) * (1 / cellSize[0] ** 2 + 1 / cellSize[1] ** 2),
  };
}

/** The hats of a square's halves, in the order of `HALVES`. */
const HALF_HATS: Record<Diagonal, ((s: number, t: number) => number[])[]> = {
  rising: [(s, t) => [1 - t, s, t - s], (s, t) => [1 - s, s - t, t]],
  falling: [(s, t) => [1 - s - t, s, t], (s, t) => [1 - t, s + t - 1, 1 - s]],
};

/** The hats of a rectangle or of one of its halves, at shares of its sides. They go on as polynomials outside it. */
export const latticeHats = (half?: [Diagonal, number]) =>
  half ? HALF_HATS[half[0]][half[1]] : (s: number, t: number) => QUAD.shapes([s, t]);

/** A node this near a coarse edge, in coarse cells, is on it. */
const ON_EDGE = 1e-8;
const snapped = (t: number) => (Math.abs(t) < ON_EDGE ? 0 : Math.abs(t - 1) < ON_EDGE ? 1 : t);

/** The coarse mesh of a lattice that the fine mesh follows, with the usual bilinear or linear hats. */
export function followedLattice(lattice: Lattice, spacing?: Point): CoarseMesh {
  const { grid, lines, diagonal } = lattice;
  const [nx, ny] = grid.coarse;
  const { cells, ...sizes } = latticeCells(lattice);
  const vertexPlaces = placesIn(nx + 1, ny + 1);
  // In whole fine cells where there are such, so that equal coarse cells are equal bit for bit.
  const sidesOf = ({ square }: CoarseElement) =>
    square.map((i, d) => {
      const side = lines[d][i + 1] - lines[d][i];
      return spacing ? Math.round(side / spacing[d]) * spacing[d] : side;
    });
  cells.forEach((cell, id) => {
    const first = cell.square[1] * (nx + 1) + cell.square[0];
    const corners = [first, first + 1, first + nx + 2, first + nx + 1];
    const sides = sidesOf(cell);
    cell.vertices = diagonal ? HALVES[diagonal][id % 2].map((corner) => corners[corner]) : corners;
    cell.outline = {
      key: `${sides} ${diagonal ? diagonal + (id % 2) : ""}`,
      area: (sides[0] * sides[1]) / (diagonal ? 2 : 1),
    };
  });
  return {
    ...sizes,
    cells,
    vertexPlaces,
    vertexPoints: vertexPlaces.map(([i, j]) => [lines[0][i], lines[1][j]]),
    coveringLayers: diagonal ? undefined : Math.max(nx, ny) - 1,
    hatsOn(id, { points }) {
      const [width, height] = sidesOf(cells[id]);
      const hats = zeros(points.length / 2, cells[id].vertices.length);
      const rim = new Uint8Array(hats.rows);
      for (let i = 0; i < hats.rows; i++) {
        const [s, t] = [snapped(points[2 * i] / width), snapped(points[2 * i + 1] / height)];
        const values = diagonal ? HALF_HATS[diagonal][id % 2](s, t).map(snapped) : QUAD.shapes([s, t]);
        hats.data.set(values, i * hats.columns);
        rim[i] = values.includes(0) ? 1 : 0;
      }
      return { hats, rim };
    },
  };
}
