// How far a field is from an exact solution that the scene gives as a formula.

import { basisOnCell } from "../fem/basis";
import { cellCount } from "../mesh/mesh";
import { partOf } from "../mesh/partition";
import type { Formula, Value } from "../scene/expression";
import { finiteFormula } from "./checked";
import type { Norms } from "./fields";
import type { Model, ModelCell } from "./model";
import type { ProblemScene } from "./posed";

export interface ExactNorms extends Norms {
  /** The broken H¹ seminorm, without κ. */
  h1: number;
}

/** The errors are absolute, as papers with exact solutions print them. `norms` are the exact solution's own. */
export interface Exact {
  errors: ExactNorms;
  /** Of the fine solution, which is what the fine mesh alone costs. */
  fineErrors?: ExactNorms;
  norms: ExactNorms;
}

/** The step of the difference quotients, as a share of a fine cell. It balances rounding against truncation. */
const STEP = 1e-5;

/** The formula for each of a model's owners. A fine cell takes its owner's, even where the true outline bulges into it. */
function formulasOf({ problem, medium, parameters }: ProblemScene): Formula[] | undefined {
  const { exact: given } = problem as { exact?: Value };
  if (given === undefined) return undefined;
  const background = finiteFormula(given, parameters, "the exact solution", ["problem", "exact"]);
  return [
    background,
    ...medium.features.map(({ exact }, k) =>
      exact === undefined
        ? background
        : finiteFormula(exact, parameters, "the exact solution", ["medium", "features", k, "exact"]),
    ),
  ];
}

/** Adds one coarse cell's squares of the exact solution minus each field. No field stands for zero. */
function addSquares(
  cell: ModelCell,
  formulaOn: (c: number) => Formula,
  fields: (Float64Array | undefined)[],
  totals: ExactNorms[],
) {
  const { mesh, kappa, tensor } = cell.operator;
  const { starts, unknowns } = mesh.cells;
  for (let c = 0; c < cellCount(mesh); c++) {
    const u = formulaOn(c);
    const first = 2 * unknowns[starts[c]];
    for (const { offset, weight, functions } of basisOnCell(mesh, c, "accurate")) {
      const x = cell.origin[0] + mesh.points[first] + offset[0];
      const y = cell.origin[1] + mesh.points[first + 1] + offset[1];
      const step = STEP * Math.sqrt(offset[0] ** 2 + offset[1] ** 2);
      const value = u(x, y);
      // Rounding changes the step, so it is measured. Where none is left, the cell is too small to count.
      const slopeX = (u(x + step, y) - value) / (x + step - x || 1);
      const slopeY = (u(x, y + step) - value) / (y + step - y || 1);
      for (let f = 0; f < fields.length; f++) {
        const field = fields[f];
        let e = value;
        let ex = slopeX;
        let ey = slopeY;
        for (let k = 0; field && k < functions.length; k++) {
          const nodal = field[cell.offset + unknowns[starts[c] + k]];
          e -= nodal * functions[k].value;
          ex -= nodal * functions[k].gradient[0];
          ey -= nodal * functions[k].gradient[1];
        }
        const steepness = ex * ex + ey * ey;
        totals[f].l2 += weight * e * e;
        totals[f].h1 += weight * steepness;
        totals[f].energy +=
          weight *
          (tensor
            ? tensor[0][c] * ex * ex + tensor[1][c] * ey * ey + 2 * tensor[2][c] * ex * ey
            : kappa[c] * steepness);
      }
    }
  }
}

/** The errors of a solution over some coarse cells, and those of the fine one beside it. Nothing, if the scene has no exact solution. */
export function exactErrors(
  scene: ProblemScene,
  model: Model,
  solution?: Float64Array,
  fine?: Float64Array,
  cells = model.cells,
): Exact | undefined {
  const formulas = formulasOf(scene);
  const solved = [solution, fine].filter((field) => field !== undefined);
  if (!formulas || !solved.length) return undefined;
  const fields = [undefined, ...solved];
  const totals = fields.map(() => ({ l2: 0, h1: 0, energy: 0 }));
  for (const cell of cells) addSquares(cell, (c) => formulas[model.owners[cell.cells[c]]], fields, totals);
  const [norms, errors, fineErrors] = totals.map(({ l2, h1, energy }) => ({
    l2: Math.sqrt(l2),
    h1: Math.sqrt(h1),
    energy: Math.sqrt(energy),
  }));
  return { errors, fineErrors, norms };
}

/** The size of the error at each node, as a field to draw. */
export function exactErrorField(scene: ProblemScene, model: Model, solution: Float64Array): Float64Array | undefined {
  const formulas = formulasOf(scene);
  if (!formulas) return undefined;
  const sizes = new Float64Array(solution.length);
  for (const cell of model.cells) {
    const { points, cells } = cell.operator.mesh;
    const owners = new Uint16Array(cell.nodes.length);
    for (const [c, id] of cell.cells.entries())
      for (let k = cells.starts[c]; k < cells.starts[c + 1]; k++) owners[cells.unknowns[k]] = model.owners[id];
    const sizeAt = (value: number, i: number) => {
      try {
        return Math.abs(
          value - formulas[owners[i]](cell.origin[0] + points[2 * i], cell.origin[1] + points[2 * i + 1]),
        );
      } catch {
        // A singularity at a node, as at a re-entrant corner, does not stop the norms, whose points lie inside cells.
        return 0;
      }
    };
    sizes.set(partOf(solution, cell).map(sizeAt), cell.offset);
  }
  return sizes;
}
