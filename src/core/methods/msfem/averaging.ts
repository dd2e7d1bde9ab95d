// Averaged oversampling (Efendiev 1999, section 7.6): a cell is no whole number of periods, so its matrix
// is off by O(ε/H), but the mean over many cells is not.

import { solveSemidefinite } from "../../linalg/cholesky";
import { multiply, multiplyTransposed } from "../../linalg/dense";
import { apply } from "../../linalg/elements";
import { groupsBy } from "../../linalg/lists";
import { addScaled, asColumn, difference, type Matrix, pickRows, sum, transpose, zeros } from "../../linalg/matrix";
import { hasInnerBoundary } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { cellValues, type Functions } from "../../multiscale/cellwise-basis";
import { isZero } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { fullOperator } from "../../physics/operator";
import type { Basis } from "./basis";

/** The matrix a(trial, test) of each cell. Rows are test functions. */
export const cellMatrices = (model: Model, { cells }: Basis, testOf: Functions): Matrix[] =>
  cells.map((cell, id) =>
    cell.fixed.length
      ? multiplyTransposed(testOf(cell), apply(fullOperator(model.cells[id].operator), cell.trial))
      : zeros(0, 0),
  );

/** Whether the vertex functions together have energy, as where holes in the cell's box hold u at zero. */
function absorbs({ columns, data }: Matrix, vertices: number): boolean {
  const rows = Array.from({ length: vertices }, (_, i) => data.subarray(i * columns, i * columns + vertices));
  return rows.some((row, i) => Math.abs(sum(row)) > 1e-8 * Math.abs(row[i]));
}

/** The mean over the cells with the same outline. Cells that holes or Robin data make different keep their own. */
export function meanMatrices({ cells, partition }: Model, own: Matrix[]): Matrix[] {
  const groups = groupsBy(cells.keys(), (id) => {
    const { operator, vertices } = cells[id];
    const special = !own[id].rows || hasInnerBoundary(operator.mesh) || absorbs(own[id], vertices.length);
    const { outline } = partition.coarse.cells[id];
    // A fitted mesh's coarse lines are equally spaced only up to rounding.
    const sides = outline?.key.replace(/[\d.]+(e-?\d+)?/g, (side) => Number(side).toPrecision(6));
    return special ? id : `${sides} ${own[id].rows}`;
  });
  const means = [...own];
  for (const ids of groups) {
    const mean = zeros(own[ids[0]].rows, own[ids[0]].rows);
    for (const id of ids) {
      addScaled(mean.data, 1 / ids.length, own[id].data);
      means[id] = mean;
    }
  }
  return means;
}

/** The mean matrices on each cell's free unknowns, in ascending order. */
export function averagedElements(model: Model, basis: Basis, testOf: Functions): Matrix[] {
  const means = meanMatrices(model, cellMatrices(model, basis, testOf));
  return basis.cells.map((cell, id) => {
    const columns = [...cell.unknowns.keys()]
      .filter((k) => cell.fixed.length && basis.unknowns[cell.unknowns[k]].free)
      .sort((a, b) => cell.unknowns[a] - cell.unknowns[b]);
    return transpose(pickRows(transpose(pickRows(means[id], columns)), columns));
  });
}

/**
 * The online stage applies each cell's own matrix A to the Dirichlet values g, where the mean Ā belongs.
 * These loads have a further flux that tests to (A − Ā)g. Without it not even a constant would be reproduced.
 */
export function averagedLoads(model: Model, basis: Basis, testOf: Functions, given: Float64Array, loads: Loads): Loads {
  if (isZero(given)) return loads;
  const own = cellMatrices(model, basis, testOf);
  const means = meanMatrices(model, own);
  const flux = loads.flux.slice();
  for (const [id, cell] of basis.cells.entries()) {
    const values = cellValues(cell, given);
    if (!cell.fixed.length || isZero(values)) continue;
    const excess = difference(own[id], means[id]);
    const test = testOf(cell);
    const weights = solveSemidefinite(multiplyTransposed(test, test), multiply(excess, asColumn(values)));
    addScaled(partOf(flux, model.cells[id]), 1, multiply(test, weights).data);
  }
  return { ...loads, flux };
}
