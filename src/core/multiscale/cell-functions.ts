// The basis functions that live on each coarse cell, as inputs for the tasks that compute a coarse matrix.

import { type Matrix, rowRange, sideBySide, zeros } from "../linalg/matrix";
import type { Model } from "../physics/model";
import type { Operator } from "../physics/operator";
import type { Task } from "../runtime/runner";
import type { Context } from "../solvers/context";
import { type CoarseSystem, galerkinSystem } from "./coarse-system";
import { cellEnergy, type FunctionSet, nodalSpace } from "./space";

/** One cell's rows of some function sets. The sets are not cut up here, since their digests are known already. */
export interface CellFunctions {
  rows: number;
  sets: { values: Matrix; firstRow: number }[];
}

export function functionsByCell({ cells }: Model, sets: FunctionSet[]): CellFunctions[] {
  const byCell = cells.map(({ nodes }): CellFunctions => ({ rows: nodes.length, sets: [] }));
  for (const { cells: ids, values } of sets) {
    let firstRow = 0;
    for (const id of ids) {
      byCell[id].sets.push({ values, firstRow });
      firstRow += byCell[id].rows;
    }
  }
  return byCell;
}

export const asColumns = ({ rows, sets }: CellFunctions): Matrix =>
  sideBySide([zeros(rows, 0), ...sets.map(({ values, firstRow }) => rowRange(values, firstRow, firstRow + rows))]);

/** a(ψᵢ, ψⱼ) on one coarse cell. */
export const cellMatrixTask: Task<{ operator: Operator; functions: CellFunctions }, Matrix> = {
  name: "cell-energy",
  label: "Coarse matrix",
  run: ({ operator, functions }) => cellEnergy(operator, asColumns(functions)),
};

/** The Galerkin system of functions that are given by their nodal values. An edit redoes only the cells that it changes. */
export async function systemOf(model: Model, sets: FunctionSet[], context: Context): Promise<CoarseSystem> {
  const inputs = functionsByCell(model, sets).map((functions, id) => ({
    operator: model.cells[id].operator,
    functions,
  }));
  return galerkinSystem(nodalSpace(model, sets), context, await context.map(cellMatrixTask, inputs));
}
