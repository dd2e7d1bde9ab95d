// Conforming MsFEM (Hou and Wu 1997): data on the coarse edges, extended into the cells by the local problem.

import { sideBySide, zeros } from "../../linalg/matrix";
import { edgeNodes, edgesOf, shareAlong } from "../../mesh/edges";
import { type Unknown, vertexUnknowns } from "../../multiscale/cellwise-basis";
import { oscillatoryHats } from "../../multiscale/edge-data";
import { type Hats, linearHats, multiscaleHats } from "../../multiscale/patches/hats";
import { harmonicLift, hatLift } from "../../multiscale/vertex-functions";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { type Basis, isAdvected } from "./basis";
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
