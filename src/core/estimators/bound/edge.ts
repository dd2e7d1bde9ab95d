// The fluxes along one coarse edge, for the inspector.
import { type CoarseEdge, shareAlong } from "../../mesh/edges";
import { GAUSS } from "../../mesh/reference";
import type { EdgeFluxes } from "../../multiscale/inspection";
import { type Loads, totalLoad } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import type { Point } from "../../scene/figures";
import { isBoundable } from "./bound";
import { type Solution, tractionsOf } from "./estimate";
import { facetsOf, meanFlux } from "./facets";

/** Along one edge: the solution's flux from either side, their mean, and the traction that the bound makes of it. */
export function fluxesAlong(model: Model, loads: Loads, solution: Solution, edge: CoarseEdge): EdgeFluxes | undefined {
  if (!isBoundable(model)) return undefined;
  const facets = facetsOf(model, solution.field);
  const wanted = new Set(edge.facets.map(({ nodes }) => String(nodes)));
  const stops = facets.flatMap(({ sides: [{ cell, places }] }, f) => {
    const nodes = places.map((place) => model.cells[cell].nodes[place - model.cells[cell].offset]);
    if (!wanted.has(String([Math.min(...nodes), Math.max(...nodes)]))) return [];
    const [a, b] = nodes.map((node) => shareAlong(edge, model.mesh, node));
    return GAUSS.map((t, q) => ({ f, q, at: a + t * (b - a) }));
  });
  const residual = residualOf(model, totalLoad(loads), solution.field);
  const [found] = tractionsOf(model, facets, residual, solution.vertexTests?.());
  if (!stops.length || !found) return undefined;
  stops.sort((a, b) => a.at - b.at);
  const curve = (of: (f: number, q: number) => number) => stops.map(({ f, q, at }): Point => [at, of(f, q)]);
  const mean = meanFlux(facets);
  return {
    sides: facets[stops[0].f].sides.map(({ cell }, k) => ({
      cell: model.cells[cell].place,
      points: curve((f, q) => facets[f].sides[k]?.flux[q] ?? Number.NaN),
    })),
    mean: curve((f, q) => mean[2 * f + q]),
    balanced: curve((f, q) => found[1][2 * f + q]),
  };
}
