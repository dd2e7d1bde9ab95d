// Shared by the tests of Crouzeix-Raviart spaces, bubbles and advection.
import { apply } from "../../../src/core/linalg/elements";
import { asColumn, column, dot } from "../../../src/core/linalg/matrix";
import { recipeOf } from "../../../src/core/methods/msfem/options";
import { offline } from "../../../src/core/methods/msfem/solve";
import { fullOperator } from "../../../src/core/physics/operator";
import { choiceNamed, methodOf } from "../../../src/core/study/catalogue/choices";
import { assembled, denseSolve, study } from "../../support";

export const TRIANGLES = { cells: "triangles", partition: "triangles" };

export const run = (scene, id, options) => study({ ...scene, method: { ...methodOf(choiceNamed(id)), ...options } });

export const builtBy = ({ model, scene, run }) => offline(model, recipeOf(scene.method), run);

export const columnsOf = (matrix) => Array.from({ length: matrix.columns }, (_, j) => column(matrix, j));

/** a(u, v) on one cell. */
export const form = ({ operator }, u, v) => dot(v, apply(fullOperator(operator), asColumn(u)).data);

/** Trapezoid weights for the mean over each side of a cell of a regular mesh, by the side's two vertices. */
export function sideMeans({ vertices, shape: { hats } }) {
  const lambda = columnsOf(hats);
  return vertices.map((vertex, k) => {
    const next = (k + 1) % vertices.length;
    const weights = lambda[k].map((own, i) => {
      const other = lambda[next][i];
      return Math.abs(own + other - 1) > 1e-9 ? 0 : own * other < 1e-9 ? 0.5 : 1;
    });
    const total = weights.reduce((a, b) => a + b);
    return { name: String([vertex, vertices[next]].sort()), weights: weights.map((weight) => weight / total) };
  });
}

/**
 * The fine problem on cells that are tied by edge means alone, as one dense saddle system. `weak` gives the
 * domain's sides zero means in place of zero values.
 */
export function brokenSolution({ model, loads }, weak) {
  const size = loads.source.length;
  const [ties, uses] = [new Map(), new Map()];
  for (const cell of model.cells) {
    for (const { name, weights } of sideMeans(cell)) {
      const row = ties.get(name) ?? new Float64Array(size);
      row.set(ties.has(name) ? weights.map((weight) => -weight) : weights, cell.offset);
      ties.set(name, row);
      uses.set(name, (uses.get(name) ?? 0) + 1);
    }
  }
  const rows = [...ties].filter(([name]) => weak || uses.get(name) === 2).map(([, row]) => row);
  const matrix = Array.from({ length: size + rows.length }, () => new Float64Array(size + rows.length));
  const right = matrix.map((_, i) => [loads.source[i] ?? 0]);
  for (const [k, row] of rows.entries()) {
    matrix[size + k].set(row);
    for (const [i, weight] of row.entries()) matrix[i][size + k] = weight;
  }
  for (const { operator, offset } of model.cells) {
    for (const [i, row] of assembled(fullOperator(operator)).entries()) {
      matrix[offset + i].set(row, offset);
      if (weak || !operator.fixed[i]) continue;
      matrix[offset + i].fill(0)[offset + i] = 1;
      right[offset + i] = [0];
    }
  }
  return Float64Array.from(denseSolve(matrix, right).slice(0, size), ([value]) => value);
}
