// Two variants with linear edge data and other functions inside the cells: those of a coarser local mesh, and
// Allaire and Brizzi's polynomials composed with local harmonic coordinates.

import { multiply } from "../../linalg/dense";
import {
  addScaled,
  difference,
  type Matrix,
  positionsOf,
  scaledRows,
  sideBySide,
  sum,
  zeros,
} from "../../linalg/matrix";
import { placesIn } from "../../mesh/grid";
import { partOf } from "../../mesh/partition";
import { QUAD } from "../../mesh/reference";
import { type CellBasis, combination, vertexFunctions, vertexUnknowns } from "../../multiscale/cellwise-basis";
import { type ConstructionStep, functionsOf } from "../../multiscale/inspection";
import { holeData, zeroedAt } from "../../multiscale/patches/extension";
import { multiscaleHats } from "../../multiscale/patches/hats";
import { harmonicLift } from "../../multiscale/vertex-functions";
import { isZero } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { solidCells } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { type Basis, isAdvected, solveOnBoxes } from "./basis";
import { polynomialData } from "./conforming";
import type { Recipe } from "./options";

/** Adds the harmonic extension of what a field lacks of the Dirichlet data. The field itself need not be harmonic. */
async function completed(model: Model, field: Float64Array, loads: Loads, recipe: Recipe, context: Context) {
  const lacking = new Float64Array(field.length);
  for (const { operator, offset } of model.cells)
    for (const i of positionsOf(operator.fixed, 1))
      lacking[offset + i] = loads.dirichlet[offset + i] - field[offset + i];
  return { field: addScaled(field, 1, await harmonicLift(model, lacking, context, isAdvected(model, recipe))) };
}

/** Linear edge data, with local problems on a mesh that is coarser than the fine grid. */
export async function onLocalMesh(model: Model, recipe: Recipe, context: Context): Promise<Basis> {
  const tight: Recipe = { ...recipe, margin: 0, outside: "clip" };
  const solved = await solveOnBoxes(context, model, tight);
  const cells = model.cells.map((cell, id) => vertexFunctions(cell, solved[id]));
  const lift: Basis["lift"] = async (loads, context) => {
    const data = holeData(model, loads.dirichlet);
    const field = combination(model, cells, loads.atVertices);
    for (const [id, own] of (await solveOnBoxes(context, model, tight, (id) => !isZero(data[id]), data)).entries())
      if (own) addScaled(partOf(field, model.cells[id]), 1, own.data);
    return completed(model, field, loads, recipe, context);
  };
  return { unknowns: vertexUnknowns(model), cells, lift };
}

/**
 * The plain hats at the points w = Σχᵢxᵢ (Chamoin and Legoll 2018, equation 18). Dirichlet holes pull all χᵢ down to 0, so w is taken from
 * their shares of Σχᵢ, which is returned as `heights`.
 */
function hatsAtW({ rows, columns, data }: Matrix): { hats: Matrix; heights: Float64Array } {
  const [hats, heights] = [zeros(rows, columns), new Float64Array(rows)];
  for (let i = 0; i < rows; i++) {
    const own = data.subarray(i * columns, (i + 1) * columns);
    heights[i] = sum(own);
    const shares = own.map((value) => (heights[i] ? value / heights[i] : 0));
    // On an edge they are the hats already, and rounding would open a jump.
    const kept = columns === 3 || shares.includes(0);
    hats.data.set(kept ? shares : QUAD.shapes([shares[1] + shares[2], shares[2] + shares[3]]), i * columns);
  }
  return { hats, heights };
}

/** At most `room` polynomials of this order that vanish on a cell's outline, at the points where its hats have these values. */
function innerPolynomials({ rows, columns, data }: Matrix, order: number, room: number): Matrix {
  const top = order - (columns === 3 ? 3 : 2);
  const degrees = top < 0 ? [] : placesIn([top + 1, top + 1]);
  const kept = degrees.filter(([a, b]) => columns === 4 || a + b <= top).slice(0, room);
  const values = zeros(rows, kept.length);
  for (let i = 0, next = 0; i < rows; i++) {
    const [p, q, r, u] = data.subarray(i * columns, (i + 1) * columns);
    const [bubble, s, t] = columns === 3 ? [27 * p * q * r, q, r] : [16 * p * r, q + r, r + u];
    for (const [a, b] of kept) values.data[next++] = bubble * (2 * s - 1) ** a * (2 * t - 1) ** b;
  }
  return values;
}

function shiftStep({ cells, partition }: Model, moved: { hats: Matrix }[]): ConstructionStep {
  const solid = solidCells({ cells });
  const values = zeros(partition.fieldSize, 2);
  for (const id of solid) {
    const { shape, vertices, operator, offset } = cells[id];
    const corners = Float64Array.from(vertices.flatMap((vertex) => partition.coarse.vertexPoints[vertex]));
    const change = difference(moved[id].hats, shape.hats);
    // The nodes of Dirichlet holes have no w.
    const shift = multiply(zeroedAt(change, operator.fixed), { rows: vertices.length, columns: 2, data: corners });
    values.data.set(shift.data, 2 * offset);
  }
  return {
    id: "coordinates",
    title: "Local coordinates",
    equation: String.raw`\begin{gathered}-\nabla\cdot(\kappa\nabla w_j)=0\ \text{ in }K\\w_j=x_j\ \text{ on }\partial K\end{gathered}`,
    note: "These two functions are all that is solved for, whatever the order. Shown is how far they move each point.",
    functions: functionsOf(solid, values, (k) => ["w₁ − x", "w₂ − y"][k]),
  };
}

/** Allaire and Brizzi's basis p∘w, for all polynomials p of an order (Chamoin and Legoll 2018, equation 19). */
export async function composed(model: Model, recipe: Recipe, context: Context): Promise<Basis> {
  const { order } = recipe;
  const unknowns = vertexUnknowns(model);
  const moved = (await multiscaleHats(model, context, undefined, isAdvected(model, recipe))).map(hatsAtW);
  const { data: plain, lists } = polynomialData(model, order, unknowns);
  const movedHats = moved.map(({ hats }) => hats);
  const { data: outer } = polynomialData(model, order, [], movedHats);
  const cells = model.cells.map(({ shape, operator }, id): CellBasis => {
    const { hats, heights } = moved[id];
    const room = shape.rim.filter((flag, i) => !flag && !operator.fixed[i]).length;
    const inner = innerPolynomials(hats, order, room);
    const trial = scaledRows(sideBySide([outer[id], inner]), heights);
    const own = Array.from({ length: inner.columns }, () => unknowns.push({ site: "cell", id, free: true }) - 1);
    return {
      unknowns: [...lists[id], ...own],
      trial,
      plain: sideBySide([plain[id], innerPolynomials(shape.hats, order, room)]),
      fixed: operator.fixed,
    };
  });
  const lift: Basis["lift"] = (loads, context) =>
    completed(model, combination(model, cells, loads.atVertices), loads, recipe, context);
  return { unknowns, cells, lift, construction: () => [shiftStep(model, moved)] };
}
