// A basis that is given cell by cell, as finite elements are: a few functions on each, tied together by shared unknowns.

import { addProduct, type Matrix, positionsOf, sum, zeros } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import { isZero } from "../physics/fields";
import type { Loads } from "../physics/loads";
import { cellsAround, type Model, type ModelCell } from "../physics/model";
import { formsOf, type Operator } from "../physics/operator";
import type { Site } from "./method";
import type { FunctionSet } from "./space";

export interface Unknown {
  site: Site;
  id: number;
  /** The coarse problem solves for it. Otherwise Dirichlet data or the source give its value. */
  free: boolean;
}

/** The functions on one coarse cell, with a row for each node and a column for each function. */
export interface CellBasis {
  /** The unknown of each column. */
  unknowns: number[];
  trial: Matrix;
  /** The polynomials that the trial functions stand in for. Jagged cells have none for their edges. */
  plain?: Matrix;
  /** The Petrov-Galerkin test functions, where they are not those polynomials. */
  test?: Matrix;
  /** 1 at the nodes where the functions of free unknowns must vanish. */
  fixed: Uint8Array;
  /** The cell's bubble, if it is not the usual one that vanishes on the outline. */
  bubble?: Matrix;
  /** The condition number of the matrix that was inverted to make the functions nodal. */
  condition?: number;
}

export interface CellwiseBasis {
  unknowns: Unknown[];
  cells: CellBasis[];
}

/** A choice among a cell's trial, plain and test functions. */
export type Functions = (cell: CellBasis) => Matrix;
export const trialOf: Functions = ({ trial }) => trial;
export const plainOf: Functions = ({ plain, trial }) => plain ?? trial;
export const testOf: Functions = (cell) => cell.test ?? plainOf(cell);

/** An unknown for each coarse vertex, in their order. By default a vertex has a function unless holes fill all its cells. */
export const vertexUnknowns = (
  model: Model,
  hasFunction = (v: number) => cellsAround(model, v).length > 0,
): Unknown[] =>
  Array.from(model.vertexFixedBy, (boundary, id) => ({ site: "node", id, free: boundary < 0 && hasFunction(id) }));

/** The function of each unknown, or of those `wanted`, on the cells that have it. */
export function functionSetsOf({ unknowns, cells }: CellwiseBasis, pick: Functions, wanted = [...unknowns.keys()]) {
  const supports = unknowns.map((): number[] => []);
  for (const [id, cell] of cells.entries())
    if (cell.fixed.length) for (const unknown of cell.unknowns) supports[unknown].push(id);
  return wanted.map((unknown): FunctionSet => {
    const ids = supports[unknown];
    const values = zeros(sum(ids.map((id) => cells[id].fixed.length)), 1);
    const { free } = unknowns[unknown];
    let row = 0;
    for (const cell of ids.map((id) => cells[id])) {
      const { columns, data } = pick(cell);
      const own = cell.unknowns.indexOf(unknown);
      for (let i = 0; i < cell.fixed.length; i++)
        values.data[row++] = free && cell.fixed[i] ? 0 : data[i * columns + own];
    }
    return { cells: ids, values };
  });
}

/** The trial and the test functions of the free unknowns. */
export function trialAndTest(basis: CellwiseBasis): FunctionSet[][] {
  const free = [...basis.unknowns.keys()].filter((k) => basis.unknowns[k].free);
  return [trialOf, testOf].map((pick) => functionSetsOf(basis, pick, free));
}

/** The value of every unknown, from the coarse solution and the values `given` to the others. */
export function valuesOfUnknowns({ unknowns }: CellwiseBasis, solved: Float64Array, given: Float64Array): Float64Array {
  let next = 0;
  return Float64Array.from(unknowns, ({ free }, k) => (free ? solved[next++] : (given[k] ?? 0)));
}

/** The values of one cell's unknowns. Those past the end of the list are 0. */
export const cellValues = ({ unknowns }: CellBasis, values: Float64Array): Float64Array =>
  Float64Array.from(unknowns, (unknown) => values[unknown] ?? 0);

/** The field Σ valuesₖ φₖ. */
export function combination(model: Model, cells: CellBasis[], values: Float64Array, pick = trialOf): Float64Array {
  const field = new Float64Array(model.partition.fieldSize);
  if (isZero(values)) return field;
  for (const [id, cell] of cells.entries())
    addProduct(partOf(field, model.cells[id]), pick(cell), cellValues(cell, values));
  return field;
}

/** The same with the trial functions, reset to the Dirichlet data at their nodes. */
export function withDirichletData(model: Model, cells: CellBasis[], values: Float64Array, { dirichlet }: Loads) {
  const field = combination(model, cells, values);
  for (const [id, { offset }] of model.cells.entries())
    for (const i of positionsOf(cells[id].fixed, 1)) field[offset + i] = dirichlet[offset + i];
  return field;
}

/** A cell's basis with one function for each of its vertices. */
export const vertexFunctions = ({ vertices, shape, operator }: ModelCell, trial = shape.hats): CellBasis => ({
  unknowns: vertices,
  trial,
  plain: shape.hats,
  fixed: operator.fixed,
});

/** Whether a term without derivatives keeps the constants from solving a local problem. */
export const hasReaction = (operator: Operator): boolean =>
  formsOf(operator).determined || Boolean(operator.reaction?.some(Boolean));
