// Conforming MsFEM (Hou and Wu 1997): data on the coarse edges, extended into the cells by the local problem. Two variants
// have other functions inside the cells: those of a coarser local mesh, and Allaire and Brizzi's composed polynomials.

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
import { edgeNodes, edgesOf, shareAlong } from "../../mesh/edges";
import { partOf } from "../../mesh/partition";
import { QUAD } from "../../mesh/reference";
import {
  type CellBasis,
  combination,
  type Unknown,
  vertexFunctions,
  vertexUnknowns,
} from "../../multiscale/cellwise-basis";
import { oscillatoryHats } from "../../multiscale/edge-data";
import { type ConstructionStep, functionsOf } from "../../multiscale/inspection";
import { holeData, zeroedAt } from "../../multiscale/patches/extension";
import { type Hats, harmonicLift, hatLift, linearHats, multiscaleHats } from "../../multiscale/vertex-functions";
import { isZero } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import { type Model, solidCells } from "../../physics/model";
import { placesIn } from "../../scene/axes";
import type { Context } from "../../solvers/context";
import { type Basis, isAdvected, solveOnBoxes } from "./basis";
import type { Recipe } from "./options";

/** The hats, and for each edge λₐλᵦ times Chebyshev polynomials, which span the traces of Lagrange elements (Efendiev 1999, equation 4.74). */
export function polynomialData(
  model: Model,
  order: number,
  unknowns: Unknown[],
  plain = linearHats(model),
): { data: Hats; lists: number[][] } {
  const lists = model.cells.map(({ vertices }) => [...vertices]);
  if (order === 1) return { data: plain, lists };
  const { edges, onCell } = edgesOf(model);
  const first = unknowns.length;
  for (const [id, edge] of edges.entries()) {
    const isInner = (node: number) => Math.abs(shareAlong(edge, model.mesh, node) - 0.5) < 0.5 - 1e-8;
    const inner = edgeNodes(edge).filter((node) => model.fixedBy[node] < 0 && isInner(node));
    for (let degree = 0; degree < order - 1; degree++) unknowns.push({ site: "edge", id, free: degree < inner.length });
  }
  const data = model.cells.map(({ vertices }, id) => {
    const hats = plain[id];
    const columns = onCell[id].flatMap((e) => {
      const [a, b] = (edges[e].vertices ?? []).map((vertex) => vertices.indexOf(vertex));
      return Array.from({ length: order - 1 }, (_, degree) => {
        lists[id].push(first + e * (order - 1) + degree);
        const values = zeros(hats.rows, 1);
        for (let i = 0; i < hats.rows; i++) {
          const [p, q] = [hats.data[i * hats.columns + a], hats.data[i * hats.columns + b]];
          values.data[i] = p * q && 4 * p * q * Math.cos(degree * Math.acos(Math.max(-1, Math.min(1, q - p))));
        }
        return values;
      });
    });
    return sideBySide([hats, ...columns]);
  });
  return { data, lists };
}

export async function conforming(model: Model, recipe: Recipe, context: Context): Promise<Basis> {
  const unknowns = vertexUnknowns(model);
  const { data: plain, lists } = polynomialData(model, recipe.edges === "linear" ? recipe.order : 1, unknowns);
  const data = recipe.edges === "oscillatory" ? oscillatoryHats(model) : plain;
  const trial = recipe.edges === "none" ? plain : await multiscaleHats(model, context, data, isAdvected(model, recipe));
  const cells = model.cells.map(({ operator }, id) => ({
    unknowns: lists[id],
    trial: trial[id],
    plain: plain[id],
    fixed: operator.fixed,
  }));
  if (recipe.edges !== "oscillatory") return { unknowns, cells };
  // Rounding tells these functions apart on equal cells more often than their data, so lifts share more if made of the data.
  const lift: Basis["lift"] = async (loads, context) => {
    const onEdges = hatLift(model, loads, () => data);
    return { field: await harmonicLift(model, onEdges, context, isAdvected(model, recipe)) };
  };
  return { unknowns, cells, lift };
}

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
