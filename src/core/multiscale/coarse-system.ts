// The coarse system of the nodal methods: its factorisation, which ends the offline stage, and its online solve.

import { type Factor, solve } from "../linalg/cholesky";
import { multiplyTransposed } from "../linalg/dense";
import { apply, applyStored } from "../linalg/elements";
import { factoriseLuPausing, type LuFactor, solveLu } from "../linalg/lu";
import { addScaled, asColumn, dot, type Matrix, rowRange, sideBySide, zeros } from "../linalg/matrix";
import { settled } from "../physics/fields";
import { type Loads, totalLoad } from "../physics/loads";
import type { Model } from "../physics/model";
import { formsOf, fullOperator, type Operator } from "../physics/operator";
import { hasHighContrast, residualOf } from "../physics/residual";
import type { Task } from "../runtime/runner";
import type { Warning } from "../scene/refusal";
import { short } from "../scene/wording";
import type { Context } from "../solvers/context";
import { type Correction, factoriserFor, refined, SMALL_PIVOT } from "../solvers/refinement";
import { type CoarseMatrix, type CoarseTerm, coarseMatrix, coarseResidual, lazyCoarseMatrix } from "./coarse-matrix";
import { CoarseSpace, cellEnergy, type FunctionSet, nodalSpace } from "./space";

export interface CoarseSystem {
  trial: CoarseSpace;
  test: CoarseSpace;
  factor: Factor | LuFactor;
  /** With an LU factor, each cell's part of the matrix: a row for each test function and a column for each trial function there. */
  blocks?: Matrix[];
}

/** The DG interface terms between the functions on the two sides of each coarse edge. */
function interfaceTermsIn(space: CoarseSpace): CoarseTerm[] {
  return (space.model.interfaceTerms ?? []).map(({ cells, rows, matrix }) => {
    const unknowns = [...new Set(cells.flatMap((id) => space.unknownsOn(id)))];
    const traces = zeros(matrix.pattern.size, unknowns.length);
    for (const [side, id] of cells.entries()) {
      const { columns, data } = space.valuesOn(id);
      for (const [k, unknown] of space.unknownsOn(id).entries()) {
        const first = side * rows[0].length * traces.columns + unknowns.indexOf(unknown);
        for (const [i, row] of rows[side].entries()) traces.data[first + i * traces.columns] = data[row * columns + k];
      }
    }
    const block = unknowns.length ? multiplyTransposed(traces, applyStored(matrix, traces)) : traces;
    return { ...space.stencilOn(cells[0], unknowns), matrix: block };
  });
}

/** ΨᵀAΨ, factored. `blocks` are the cells' parts of it, if they are known already. */
export function galerkinSystem(space: CoarseSpace, context: Context, blocks?: Matrix[]): Promise<CoarseSystem> {
  const cells = space.model.cells.map((_, id) => space.stencilOn(id));
  const interfaces = interfaceTermsIn(space);
  const matrix = lazyCoarseMatrix(space.size, [...cells, ...interfaces], (id, out, offset) => {
    const known = id < cells.length ? blocks?.[id] : interfaces[id - cells.length].matrix;
    if (known) out.set(known.data, offset);
    else space.writeEnergy(id, out, offset);
  });
  return factoredSystem(space, matrix, context);
}

/** The Galerkin system of a coarse matrix that a method has put together itself. */
export async function factoredSystem(space: CoarseSpace, { plan, matrix }: CoarseMatrix, context: Context) {
  context.announce("Coarse matrix");
  const factorise = formsOf(space.model.whole).symmetry === "complex" ? factoriseLuPausing : factoriserFor(space.model);
  return { trial: space, test: space, factor: await factorise(plan, matrix, context.pause) };
}

const cellTerms = (trial: CoarseSpace, test: CoarseSpace, blocks: Matrix[]): CoarseTerm[] =>
  blocks.map((matrix, id) => ({ ...trial.stencilOn(id), rows: test.unknownsOn(id), matrix }));

/** A block for each cell, which is empty where the space has no function. */
export async function cellBlocks(
  space: CoarseSpace,
  context: Context,
  blockOf: (operator: Operator, id: number) => Matrix,
) {
  const blocks: Matrix[] = [];
  for (const [id, { operator }] of space.model.cells.entries()) {
    blocks.push(space.living[id].length ? blockOf(operator, id) : zeros(0, 0));
    await context.pause();
  }
  return blocks;
}

/**
 * ΦᵀAΨ for any operator, factored. The test space Φ numbers its functions as the trial space does, and each of them lives
 * within the cells of its trial function.
 */
export async function petrovGalerkinSystem(
  trial: CoarseSpace,
  test: CoarseSpace,
  context: Context,
  elements?: Matrix[],
): Promise<CoarseSystem> {
  context.announce("Coarse matrix");
  const blockOf = (operator: Operator, id: number) =>
    elements?.[id] ?? multiplyTransposed(test.valuesOn(id), apply(fullOperator(operator), trial.valuesOn(id)));
  const blocks = await cellBlocks(trial, context, blockOf);
  const { plan, matrix } = coarseMatrix(trial.size, [...cellTerms(trial, test, blocks), ...interfaceTermsIn(trial)]);
  return { trial, test, blocks, factor: await factoriseLuPausing(plan, matrix, context.pause) };
}

export const solveCoarse = ({ factor }: CoarseSystem, load: Float64Array): Float64Array =>
  ("rows" in factor ? solveLu(factor, asColumn(load)) : solve(factor, asColumn(load))).data;

/** The system of the same functions for a model whose operator differs. */
export async function systemOn(model: Model, { trial, test, blocks }: CoarseSystem, context: Context) {
  const [moved, tests] = [trial, test].map((space) => new CoarseSpace(model, space.localBases, space.functionSets));
  if (blocks) return petrovGalerkinSystem(moved, tests, context);
  const own = await cellBlocks(moved, context, (operator, id) => cellEnergy(operator, moved.valuesOn(id)));
  return galerkinSystem(moved, context, own);
}

/** The coarse solution Ψx for a fine residual. */
export function correctionFor(system: CoarseSystem, residual: Float64Array): Correction {
  const coefficients = solveCoarse(system, system.test.project(residual));
  return { coefficients, field: system.trial.reconstruct(coefficients) };
}

/** A residual above the first share of the load is worth refining, and one that stays above the second is reported. */
const [EXACT, UNMET, MOST_REFINEMENTS] = [1e-12, 1e-4, 3];

/**
 * The sparse LU swaps rows only within a front, and a Petrov-Galerkin matrix need not have a good pivot there.
 * So the solution is checked and refined. `unmet` is the residual that remains, as a share of the load.
 */
function checked(system: CoarseSystem, blocks: Matrix[], residual: Float64Array): Correction & { unmet: number } {
  const { trial, test } = system;
  const load = test.project(residual);
  const terms = cellTerms(trial, test, blocks);
  const assess = (coefficients: Float64Array) => {
    const left = coarseResidual(terms, load, coefficients);
    return { coefficients, left, unmet: Math.sqrt(dot(left, left) / (dot(load, load) || 1)) };
  };
  let best = assess(solveCoarse(system, load));
  for (let step = 0; step < MOST_REFINEMENTS && best.unmet > EXACT; step++) {
    const next = assess(addScaled(solveCoarse(system, best.left), 1, best.coefficients));
    if (!(next.unmet < best.unmet / 2)) break;
    best = next;
  }
  return { coefficients: best.coefficients, field: trial.reconstruct(best.coefficients), unmet: best.unmet };
}

/** The online stage: u = lift + Ψx, with the residual orthogonal to the test space. */
export function solveOnline(system: CoarseSystem, loads: Loads, lift: Float64Array, context: Context) {
  const { trial, factor, blocks } = system;
  const { model } = trial;
  return context.online(() => {
    const load = totalLoad(loads);
    const residual = residualOf(model, load, lift);
    const correct = (own: Float64Array): Correction & { unmet?: number } => {
      const found = blocks ? checked(system, blocks, own) : correctionFor(system, own);
      // In a pure Neumann problem rounding decides the constant, and a refinement that chased it would diverge.
      return { ...found, field: settled(model, found.field) };
    };
    const rough = hasHighContrast(model) || (!blocks && factor.smallestPivot < SMALL_PIVOT);
    const solved: ReturnType<typeof correct> = rough ? refined(model, correct, residual, !blocks) : correct(residual);
    const { coefficients, unmet = 0 } = solved;
    const field = addScaled(solved.field, 1, lift);
    const dofs = trial.size - factor.dropped;
    return {
      field: settled(model, field),
      coefficients,
      expansion: { system, lift, loads },
      dofs,
      warnings: [...spaceWarnings(dofs), ...residualWarnings(unmet)],
    };
  });
}

function residualWarnings(unmet: number): Warning[] {
  if (unmet <= UNMET) return [];
  const message = `The coarse matrix is singular or nearly so: its equations are met only to ${short(unmet, 2)} of their load. Try Galerkin test functions, or another coarse grid.`;
  return [{ code: "coarse-residual", message }];
}

export function spaceWarnings(dofs: number): Warning[] {
  if (dofs > 0) return [];
  const message =
    "No basis function is free on this coarse grid, so the result shows the boundary data alone. Use more coarse cells.";
  return [{ code: "empty-basis", message }];
}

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

const rowsOf = ({ rows, sets }: CellFunctions): Matrix[] =>
  sets.map(({ values, firstRow }) => rowRange(values, firstRow, firstRow + rows));

export const asColumns = (functions: CellFunctions): Matrix =>
  sideBySide([zeros(functions.rows, 0), ...rowsOf(functions)]);

/** a(ψᵢ, ψⱼ) on one coarse cell. */
export const cellMatrixTask: Task<{ operator: Operator; functions: CellFunctions }, Matrix> = {
  name: "cell-energy",
  label: "Coarse matrix",
  run: ({ operator, functions }) => cellEnergy(operator, ...rowsOf(functions)),
};

/** The Galerkin system of functions that are given by their nodal values. An edit redoes only the cells that it changes. */
export async function systemOf(model: Model, sets: FunctionSet[], context: Context): Promise<CoarseSystem> {
  const inputs = functionsByCell(model, sets).map((functions, id) => ({
    operator: model.cells[id].operator,
    functions,
  }));
  return galerkinSystem(nodalSpace(model, sets), context, await context.map(cellMatrixTask, inputs));
}
