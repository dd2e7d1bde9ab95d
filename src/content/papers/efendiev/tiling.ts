// In a periodic medium a few coarse cells repeat, and in 2D their matrices do not depend on their size. So a
// small scene gives the coarse problem of any finer one with the same H/ε, whose fine grid is never built.
import { multiplyTransposed } from "../../../core/linalg/dense";
import type { ElementMatrix } from "../../../core/linalg/elements";
import { addScaled, asColumn, type Matrix, scaled, zeros } from "../../../core/linalg/matrix";
import { analyse, FIXED } from "../../../core/linalg/plan";
import { uniformPattern } from "../../../core/mesh/mesh";
import { partOf } from "../../../core/mesh/partition";
import { cellMatrices, meanMatrices } from "../../../core/methods/msfem/averaging";
import { recipeOf } from "../../../core/methods/msfem/options";
import { offline } from "../../../core/methods/msfem/solve";
import { plainOf, trialOf } from "../../../core/multiscale/cellwise-basis";
import type { Tensor } from "../../../core/multiscale/inspection";
import { solveDirect } from "../../../core/solvers/direct";
import type { Study } from "../../../core/study/solve";

/** Square cells, row by row, with corners anticlockwise from the lower left. Loads are per unit area. */
export interface Tile {
  across: number;
  matrices: Matrix[];
  loads: Matrix[];
  symmetric: boolean;
}

/**
 * The tile of an MsFEM scene on the unit square, which must hold whole periods and have a constant source. Where it
 * holds three tiles of `across` cells or more, an inner one is taken: oscillatory data differ along the sides.
 */
export async function tileOf(study: Study, across = study.model.grid.coarse[0]): Promise<Tile> {
  const { scene, model, loads, run } = study;
  const { method } = scene;
  if (method.type !== "msfem") throw new Error("Only MsFEM can be tiled.");
  const { basis } = await offline(model, recipeOf(method), run);
  const symmetric = method.test === "galerkin";
  const testOf = symmetric ? trialOf : plainOf;
  const own = cellMatrices(model, basis, testOf);
  const matrices = method.averaged ? meanMatrices(model, own) : own;
  const [n] = model.grid.coarse;
  const first = n >= 3 * across ? across * (n + 1) : 0;
  const ids = Array.from({ length: across ** 2 }, (_, k) => first + Math.floor(k / across) * n + (k % across));
  return {
    across,
    matrices: ids.map((id) => matrices[id]),
    loads: ids.map((id) =>
      scaled(multiplyTransposed(testOf(basis.cells[id]), asColumn(partOf(loads.source, model.cells[id]))), n ** 2),
    ),
    symmetric,
  };
}

/** The same tile with the mean of the cells' loads in each. */
export function withMeanLoads(tile: Tile): Tile {
  const mean = zeros(4, 1);
  for (const { data } of tile.loads) addScaled(mean.data, 1 / tile.loads.length, data);
  return { ...tile, loads: tile.loads.map(() => mean) };
}

/** The signs of a bilinear hat's slopes along x and y. */
const SLOPES = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];

/** The bilinear element for a constant tensor, with f = 1. */
export function uniformTile([xx, xy, yx, yy]: Tensor): Tile {
  const data = SLOPES.flatMap(([a, b]) =>
    SLOPES.map(([c, d]) => (xx * a * c * (3 + b * d) + yy * b * d * (3 + a * c)) / 12 + (xy * a * d + yx * b * c) / 4),
  );
  return {
    across: 1,
    matrices: [{ rows: 4, columns: 4, data: Float64Array.from(data) }],
    loads: [asColumn(new Float64Array(4).fill(1 / 4))],
    symmetric: xy === yx,
  };
}

/** The values at the nodes of n × n cells, with 0 on the sides. `source` puts a unit load at that node, in place of f. */
export function solveTiled({ across, matrices, loads, symmetric }: Tile, n: number, source?: number): Float64Array {
  const [unknowns, centres, load] = [new Int32Array(4 * n * n), new Float64Array(2 * n * n), zeros((n + 1) ** 2, 1)];
  const inTile = (cell: number) => (Math.floor(cell / n) % across) * across + ((cell % n) % across);
  for (let cell = 0; cell < n * n; cell++) {
    const [i, j] = [cell % n, Math.floor(cell / n)];
    const corners = [cell + j, cell + j + 1, cell + j + n + 2, cell + j + n + 1];
    unknowns.set(corners, 4 * cell);
    centres.set([i, j], 2 * cell);
    for (let k = 0; k < 4; k++) load.data[corners[k]] += loads[inTile(cell)].data[k] / n ** 2;
  }
  if (source !== undefined) load.data.fill(0)[source] = 1;
  const roles = new Uint8Array(load.rows);
  for (let k = 0; k <= n; k++)
    for (const node of [k, n * (n + 1) + k, k * (n + 1), k * (n + 1) + n]) roles[node] = FIXED;
  const matrix: ElementMatrix = {
    pattern: uniformPattern(load.rows, unknowns, 4),
    write: (cell, out, offset) => out.set(matrices[inTile(cell)].data, offset),
  };
  return solveDirect(analyse(matrix.pattern, centres, roles), matrix, load, !symmetric).data;
}
