// The flat mesh of the disc in the domain's box: eight triangles round its centre, each split into four again and again, with new nodes
// on the outline pushed out to the circle. Its nodes and triangles are numbered like those of a grid of halved squares.

import { zeros } from "../linalg/matrix";
import { placesIn } from "../scene/axes";
import { pointIn, xy } from "../scene/figures";
import { cornerSteps, type Diagonal, type Grid, HALVES, pointAt } from "./grid";
import { type Lattice, latticeCells, latticeHats } from "./lattice";
import { type Cells, facetNodes, type Mesh, uniformPattern } from "./mesh";
import type { CoarseMesh } from "./partition";
import { hatsAt } from "./polygon-hats";

/** In square (i, j) of n × n, the diagonal points away from the centre. */
const diagonalOf = (i: number, j: number, n: number): Diagonal => (2 * i < n === 2 * j < n ? "rising" : "falling");

function discPoints(grid: Grid, n: number): Float64Array {
  const unit = new Float64Array(2 * (n + 1) ** 2);
  const at = (i: number, j: number) => 2 * (j * (n + 1) + i);
  const place = (i: number, j: number, x: number, y: number) => {
    const radius = i % n && j % n ? 1 : Math.hypot(x, y);
    unit.set([x / radius, y / radius], at(i, j));
  };
  for (const y of [-1, 0, 1]) for (const x of [-1, 0, 1]) place(((x + 1) * n) / 2, ((y + 1) * n) / 2, x, y);
  for (let step = n / 4; step >= 1; step /= 2) {
    for (let j = 0; j <= n; j += step) {
      for (let i = 0; i <= n; i += step) {
        const [di, dj] = [i % (2 * step), (j % (2 * step)) * (diagonalOf(i, j, n) === "rising" ? 1 : -1)];
        const [a, b] = [at(i - di, j - dj), at(i + di, j + dj)];
        if (a !== b) place(i, j, (unit[a] + unit[b]) / 2, (unit[a + 1] + unit[b + 1]) / 2);
      }
    }
  }
  for (let k = 0; k < unit.length; k += 2) unit.set(pointAt(grid, [(unit[k] + 1) / 2, (unit[k + 1] + 1) / 2]), k);
  return unit;
}

/** The disc with `n` edges along a diameter, which is a power of two. */
export function discCells(grid: Grid, n = grid.fine[0]): Cells {
  const nodes = new Int32Array(6 * n * n);
  const steps = cornerSteps([n, n]);
  for (let j = 0, k = 0; j < n; j++)
    for (let i = 0; i < n; i++)
      for (const half of HALVES[diagonalOf(i, j, n)]) for (const c of half) nodes[k++] = j * (n + 1) + i + steps[c];
  return { dimension: 2, points: discPoints(grid, n), cells: uniformPattern((n + 1) ** 2, nodes, 3) };
}

/** Gives each quarter of the outline to the side of the domain that it touches. */
export function withDiscSides(mesh: Mesh, { fine: [n] }: Grid): Mesh {
  const sidesAt = (node: number) => [node % (n + 1), Math.floor(node / (n + 1))].flatMap((i) => [i === 0, i === n]);
  const facets = mesh.facets.slice();
  for (let f = 0; f < facets.length; f += 3) {
    const [first, second] = facetNodes(mesh, f).map(sidesAt);
    const side = first.findIndex((on, k) => on && second[k]);
    if (side >= 0) facets[f + 2] = side;
  }
  return { ...mesh, facets };
}

/** The coarse triangle from which a fine one was split. */
export function parentOf({ fine: [n], coarse: [count] }: Grid, cell: number): number {
  const [i, j, half, refine] = [(cell >> 1) % n, Math.floor((cell >> 1) / n), cell % 2, n / count];
  const [across, up] = [i % refine, diagonalOf(i, j, n) === "rising" ? j % refine : refine - 1 - (j % refine)];
  return 2 * (Math.floor(j / refine) * count + Math.floor(i / refine)) + (across === up ? half : Number(across > up));
}

/** The coarse mesh, which is the same disc split fewer times. Between a chord and the circle, the inner vertex's hat is zero. */
export function coarseDisc(lattice: Lattice): CoarseMesh {
  const { grid } = lattice;
  const [n, count] = [grid.fine[0], grid.coarse[0]];
  const { cells, ...sizes } = latticeCells(lattice);
  const coarse = discCells(grid, count);
  const vertexPlaces = placesIn([count + 1, count + 1]);
  const vertexPoints = vertexPlaces.map((_, v) => pointIn(coarse.points, v));
  for (const [id, cell] of cells.entries())
    cell.vertices = Array.from(coarse.cells.unknowns.subarray(3 * id, 3 * id + 3));
  return {
    ...sizes,
    cells,
    vertexPlaces,
    vertexPoints,
    hatsOn(id, { points }, nodes) {
      const { square, origin, vertices } = cells[id];
      const corners = vertices.map((vertex) => vertexPoints[vertex]);
      const unbent = latticeHats([diagonalOf(...xy(square), count), id % 2]);
      const [hats, rim] = [zeros(nodes.length, 3), new Uint8Array(nodes.length)];
      for (const [k, node] of nodes.entries()) {
        const [s, t] = [node % (n + 1), Math.floor(node / (n + 1))].map((i, d) => (i * count) / n - square[d]);
        rim[k] = Number(unbent(s, t).includes(0));
        hats.data.set(hatsAt(corners, origin[0] + points[2 * k], origin[1] + points[2 * k + 1]), 3 * k);
      }
      return { hats, rim };
    },
  };
}
