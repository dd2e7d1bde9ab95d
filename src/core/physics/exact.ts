// How far a field is from an exact solution that the scene gives as a formula.

import { basisOnCell } from "../fem/basis";
import { tensorEntries } from "../fem/forms";
import { dot, sum } from "../linalg/matrix";
import { cellCount, pointOf } from "../mesh/mesh";
import { partOf } from "../mesh/partition";
import type { Formula, Value } from "../scene/expression";
import { finiteFormula, valueAtPoint } from "./checked";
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
  /** The fine solution's errors, which are due to the fine mesh alone. */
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
  const { dimension } = mesh;
  const entries = tensorEntries(dimension);
  const [point, slope, off] = [0, 1, 2].map(() => new Float64Array(dimension));
  for (let c = 0; c < cellCount(mesh); c++) {
    const u = formulaOn(c);
    const first = dimension * unknowns[starts[c]];
    for (const { offset, weight, functions } of basisOnCell(mesh, c, "accurate")) {
      let distance = 0;
      for (let d = 0; d < dimension; d++) {
        point[d] = cell.origin[d] + mesh.points[first + d] + offset[d];
        distance += offset[d] ** 2;
      }
      const value = valueAtPoint(u, point);
      for (let d = 0; d < dimension; d++) {
        const from = point[d];
        point[d] += STEP * Math.sqrt(distance);
        // Rounding changes the step, so it is measured. Where none is left, the cell is too small to count.
        slope[d] = (valueAtPoint(u, point) - value) / (point[d] - from || 1);
        point[d] = from;
      }
      for (let f = 0; f < fields.length; f++) {
        const field = fields[f];
        let e = value;
        for (let d = 0; d < dimension; d++) off[d] = slope[d];
        for (let k = 0; field && k < functions.length; k++) {
          const nodal = field[cell.offset + unknowns[starts[c] + k]];
          e -= nodal * functions[k].value;
          for (let d = 0; d < dimension; d++) off[d] -= nodal * functions[k].gradient[d];
        }
        const steepness = dot(off, off);
        const density = tensor
          ? sum(entries.map(([i, j], k) => (i === j ? 1 : 2) * tensor[k][c] * off[i] * off[j]))
          : kappa[c] * steepness;
        totals[f].l2 += weight * e * e;
        totals[f].h1 += weight * steepness;
        totals[f].energy += weight * density;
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
    const { mesh } = cell.operator;
    const { cells } = mesh;
    const owners = new Uint16Array(cell.nodes.length);
    for (const [c, id] of cell.cells.entries())
      for (let k = cells.starts[c]; k < cells.starts[c + 1]; k++) owners[cells.unknowns[k]] = model.owners[id];
    const sizeAt = (value: number, i: number) => {
      try {
        return Math.abs(
          value -
            valueAtPoint(
              formulas[owners[i]],
              pointOf(mesh, i).map((x, d) => cell.origin[d] + x),
            ),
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
