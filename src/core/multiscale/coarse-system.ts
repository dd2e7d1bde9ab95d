import { type Factor, solve } from "../linalg/cholesky";
import { multiplyTransposed } from "../linalg/dense";
import { apply, applyStored, type ElementMatrix, patternOf } from "../linalg/elements";
import { factoriseLuPausing, type LuFactor, solveLu } from "../linalg/lu";
import { addProduct, addScaled, asColumn, dot, type Matrix, rowRange, zeros } from "../linalg/matrix";
import { analyse } from "../linalg/plan";
import type { InterfaceTerm } from "../physics/dg/interfaces";
import { settled } from "../physics/fields";
import { type Loads, totalLoad } from "../physics/loads";
import type { Model } from "../physics/model";
import { fullOperator } from "../physics/operator";
import { hasHighContrast, residualOf } from "../physics/residual";
import type { Warning } from "../scene/refusal";
import { counted, short } from "../scene/wording";
import type { Context } from "../solvers/context";
import { type Correction, factoriserFor, refined, SMALL_PIVOT } from "../solvers/refinement";
import type { Outcome } from "./method";
import { CoarseSpace, energyTask } from "./space";

/** The end of the offline stage: a factored coarse matrix. */
export interface CoarseSystem {
  trial: CoarseSpace;
  test: CoarseSpace;
  factor: Factor | LuFactor;
  /** With an LU factor, each cell's part of the matrix: a row for each test function and a column for each trial function there. */
  blocks?: Matrix[];
}

/** A seam's terms between the functions on either side. */
function seamElement(space: CoarseSpace, { cells, rows, matrix }: InterfaceTerm, unknowns: number[]): Matrix {
  const places = new Map(unknowns.map((unknown, k) => [unknown, k]));
  const traces = zeros(matrix.pattern.size, unknowns.length);
  for (const [side, id] of cells.entries()) {
    const { columns, data } = space.valuesOn(id);
    for (const [k, unknown] of space.unknownsOn(id).entries()) {
      const first = side * rows[0].length * traces.columns + (places.get(unknown) as number);
      for (const [i, row] of rows[side].entries()) traces.data[first + i * traces.columns] = data[row * columns + k];
    }
  }
  return unknowns.length ? multiplyTransposed(traces, applyStored(matrix, traces)) : traces;
}

/** The coarse matrix as an element per cell, and one per seam. `elements` are the cells', if they are known already. */
function coarseMatrix(space: CoarseSpace, write: ElementMatrix["write"], elements?: Matrix[]) {
  const { cells, interfaceTerms = [] } = space.model;
  const joints = interfaceTerms.map((seam) => [...new Set(seam.cells.flatMap((id) => space.unknownsOn(id)))]);
  const pattern = patternOf(space.size, [...cells.map((_, id) => space.unknownsOn(id)), ...joints]);
  const matrix: ElementMatrix = {
    pattern,
    write(id, out, offset) {
      const known =
        id < cells.length
          ? elements?.[id]
          : seamElement(space, interfaceTerms[id - cells.length], joints[id - cells.length]);
      if (known) out.set(known.data, offset);
      else write(id, out, offset);
    },
  };
  const places = [...cells, ...interfaceTerms.map((seam) => cells[seam.cells[0]])].flatMap(({ square }) => square);
  return { plan: analyse(pattern, Float64Array.from(places)), matrix };
}

export const galerkinSystem = (space: CoarseSpace, context: Context, elements?: Matrix[]): Promise<CoarseSystem> =>
  factored(
    space,
    coarseMatrix(space, (id, out, offset) => space.writeEnergy(id, out, offset), elements),
    context,
  );

/** The Galerkin system of a matrix that is given as an element per cell, with any seams in them. */
export function givenSystem(space: CoarseSpace, matrix: ElementMatrix, context: Context): Promise<CoarseSystem> {
  const places = Float64Array.from(space.model.cells.flatMap(({ square }) => square));
  return factored(space, { plan: analyse(matrix.pattern, places), matrix }, context);
}

async function factored(space: CoarseSpace, { plan, matrix }: ReturnType<typeof coarseMatrix>, context: Context) {
  context.announce("Coarse matrix");
  const factorise = space.model.whole.wavenumber === undefined ? factoriserFor(space.model) : factoriseLuPausing;
  return { trial: space, test: space, factor: await factorise(plan, matrix, context.pause) };
}

/** For any operator. The test space has as many functions, numbered alike, each living where its trial function does or less. */
export async function petrovGalerkinSystem(
  trial: CoarseSpace,
  test: CoarseSpace,
  context: Context,
  elements?: Matrix[],
): Promise<CoarseSystem> {
  context.announce("Coarse matrix");
  const blocks: Matrix[] = [];
  for (const [id, { operator }] of trial.model.cells.entries()) {
    if (!trial.unknownsOn(id).length) blocks.push(zeros(0, 0));
    else
      blocks.push(
        elements?.[id] ?? multiplyTransposed(test.valuesOn(id), apply(fullOperator(operator), trial.valuesOn(id))),
      );
    await context.pause();
  }
  const { plan, matrix } = coarseMatrix(trial, (id, out, offset) => {
    const unknowns = trial.unknownsOn(id);
    const n = unknowns.length;
    out.fill(0, offset, offset + n * n);
    for (const [k, unknown] of test.unknownsOn(id).entries())
      out.set(rowRange(blocks[id], k, k + 1).data, offset + unknowns.indexOf(unknown) * n);
  });
  return { trial, test, blocks, factor: await factoriseLuPausing(plan, matrix, context.pause) };
}

export const solveCoarse = ({ factor }: CoarseSystem, load: Float64Array): Float64Array =>
  ("rows" in factor ? solveLu(factor, asColumn(load)) : solve(factor, asColumn(load))).data;

/** The same functions, for a model whose operator differs. */
export async function systemOn(
  model: Model,
  { trial, test, blocks }: CoarseSystem,
  context: Context,
): Promise<CoarseSystem> {
  const [moved, tests] = [trial, test].map(({ frames, families }) => new CoarseSpace(model, frames, families));
  if (blocks) return petrovGalerkinSystem(moved, tests, context);
  const elements: Matrix[] = [];
  for (const [id, { operator }] of model.cells.entries()) {
    elements.push(
      moved.unknownsOn(id).length ? energyTask.run({ operator, functions: moved.valuesOn(id) }) : zeros(0, 0),
    );
    await context.pause();
  }
  return galerkinSystem(moved, context, elements);
}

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
  const assess = (coefficients: Float64Array) => {
    const left = load.slice();
    for (const [id, block] of blocks.entries()) {
      const image = new Float64Array(block.rows);
      addProduct(
        image,
        block,
        Float64Array.from(trial.unknownsOn(id), (unknown) => coefficients[unknown]),
      );
      for (const [k, unknown] of test.unknownsOn(id).entries()) left[unknown] -= image[k];
    }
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
export function solveOnline(
  system: CoarseSystem,
  loads: Loads,
  lift: Float64Array,
  context: Context,
): Outcome & { coefficients: Float64Array } {
  const { trial, factor, blocks } = system;
  const { model } = trial;
  return context.online(() => {
    const load = totalLoad(loads);
    const residual = residualOf(model, load, lift);
    const correct = (own: Float64Array): Correction & { unmet?: number } =>
      blocks ? checked(system, blocks, own) : correctionFor(system, own);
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
      warnings: [...spaceWarnings(model, dofs, factor.dropped - Number(model.pureNeumann)), ...residualWarnings(unmet)],
    };
  });
}

function residualWarnings(unmet: number): Warning[] {
  if (unmet <= UNMET) return [];
  return [
    {
      code: "coarse-residual",
      message: `The coarse matrix is singular or nearly so: its equations are met only to ${short(unmet, 2)} of their load. Try Galerkin test functions, or another coarse grid.`,
    },
  ];
}

export function spaceWarnings({ components, grid }: Model, dofs: number, filtered: number): Warning[] {
  if (dofs === 0) {
    return [
      {
        code: "empty-basis",
        message:
          "No basis function is free on this coarse grid, so the result shows the boundary data alone. Use more coarse cells.",
      },
    ];
  }
  // Hats satisfy Σχᵢ·(x − xᵢ) = 0 along each grid line, so that many products with rotations depend on others in any body.
  if (filtered <= (components > 1 ? grid.coarse[0] + grid.coarse[1] + 2 : 0)) return [];
  return [
    {
      code: "dependent-basis",
      message: `${counted(filtered, "basis function")} vanished or depended on others, and ${filtered === 1 ? "was" : "were"} left out.`,
    },
  ];
}
