// The fine pressure of the vertex-centred scheme, with p = 1 at the inlet's nodes and 0 at the outlet's.

import { INLET, noPath, OUTLET, openingsOf } from "../../equations/transport/data";
import { connectedPieces } from "../../linalg/elements";
import { sum } from "../../linalg/matrix";
import { FREE, HELD } from "../../linalg/plan";
import type { Model } from "../../physics/model";
import { planFor } from "../../physics/operator";
import type { Context } from "../context";
import { solveConduction } from "../refinement";
import type { Pressure } from "./explicit";
import { halfFluxes, linkMatrix, linksOf } from "./links";
import { type Fluxes, netOutflows, type VertexVolumes, type Volumes } from "./volumes";

/** Completes inner fluxes by the boundary fluxes that balance them, and scales all to one pore volume per unit of time. */
export function drivenFluxes(volumes: Volumes, openings: Uint8Array, faces: Float64Array): Fluxes {
  const net = netOutflows(volumes, faces);
  const boundary = Float64Array.from(volumes.boundary, (node) => (openings[node] ? -net[node] : 0));
  const rate = -sum(boundary.filter((_, k) => openings[volumes.boundary[k]] === INLET));
  const poreVolume = sum(volumes.sizes);
  const scale = (flux: number) => (flux * poreVolume) / rate;
  // An approximate pressure may send a little back out through the inlet, which is no production.
  const produced = boundary.map((flux, k) => (openings[volumes.boundary[k]] === OUTLET ? scale(flux) : 0));
  return { faces: faces.map(scale), boundary: boundary.map(scale), produced, rate };
}

/** The solver for p at the mesh's nodes. `joins` tells whether a node is connected to both the inlet and the outlet. */
export function nodalPressures(model: Model, { pause }: Context) {
  const [links, { nodes }] = [linksOf(model.whole), openingsOf(model)];
  const { count, piece } = connectedPieces(model.mesh.cells);
  const reached = new Uint8Array(count);
  for (const [node, role] of nodes.entries()) reached[piece[node]] |= role;
  const joins = (node: number) => reached[piece[node]] === (INLET | OUTLET);
  if (!reached.includes(INLET | OUTLET)) throw noPath();
  // Nothing flows in any other piece, so its pressure is constant.
  const roles = nodes.map((role, node) => (role || !joins(node) ? HELD : FREE));
  const lift = Float64Array.from(nodes, (role, node) => Number((joins(node) ? role : reached[piece[node]]) === INLET));
  const plan = planFor(model.whole, linkMatrix(links), roles);
  const solve = (mobility?: Float64Array) =>
    solveConduction(plan, linkMatrix(links, mobility), { load: lift.map(() => 0), lift }, pause);
  return { links, openings: nodes, joins, solve };
}

export function finePressure(model: Model, volumes: VertexVolumes, context: Context): Pressure {
  const { links, openings, solve } = nodalPressures(model, context);
  return async (mobility) => {
    const halves = halfFluxes(links, await solve(mobility), model.mesh.cells.unknowns, mobility);
    return drivenFluxes(volumes, openings, volumes.sumHalves(halves));
  };
}
