// The fine pressure of the vertex-centred scheme, with p = 1 at the inlet's nodes and 0 at the outlet's.

import { INLET, noPath, OUTLET, openingsOf } from "../../equations/transport/data";
import { connectedPieces } from "../../linalg/elements";
import { gather, sum } from "../../linalg/matrix";
import { FREE, HELD } from "../../linalg/plan";
import type { Model } from "../../physics/model";
import { planFor } from "../../physics/operator";
import type { Context } from "../context";
import { solveConduction } from "../refinement";
import type { Pressure } from "./flood";
import { inPoreVolumes } from "./flow";
import { halfFluxes, linkMatrix, linksOf } from "./links";
import { type Fluxes, netOutflows, type VertexVolumes, type Volumes } from "./volumes";

/** What the inlet's and the outlet's volumes do not pass on goes through their ports. Scales the flow to pore volumes. */
export function drivenFluxes(volumes: Volumes, openings: Uint8Array, faces: Float64Array): Fluxes {
  const net = netOutflows(volumes, faces);
  const ports = Float64Array.from(volumes.ports, (node) => (openings[node] ? -net[node] : 0));
  const rate = -sum(ports.filter((_, k) => openings[volumes.ports[k]] === INLET));
  const scale = inPoreVolumes(sum(volumes.sizes), rate);
  // An approximate pressure may send a little back out through the inlet, which is no production.
  const produced = ports.map((flux, k) => (openings[volumes.ports[k]] === OUTLET ? scale(flux) : 0));
  return { faces: faces.map(scale), ports: ports.map(scale), produced, rate };
}

/** Gives p at the mesh's nodes, for any mobility. */
export function nodalPressures(model: Model, { pause }: Context) {
  const [links, { nodes }] = [linksOf(model.whole), openingsOf(model)];
  const { count, piece } = connectedPieces(model.mesh.cells);
  const reached = new Uint8Array(count);
  for (const [node, role] of nodes.entries()) reached[piece[node]] |= role;
  const joins = (node: number) => reached[piece[node]] === (INLET | OUTLET);
  if (!reached.includes(INLET | OUTLET)) throw noPath();
  // Nothing flows in a piece that lacks either, so it rests at one pressure.
  const roles = nodes.map((role, node) => (role || !joins(node) ? HELD : FREE));
  const lift = Float64Array.from(nodes, (role, node) => Number((joins(node) ? role : reached[piece[node]]) === INLET));
  const plan = planFor(model.whole, linkMatrix(links), roles);
  const solve = (mobility?: Float64Array) =>
    solveConduction(plan, linkMatrix(links, mobility), { load: lift.map(() => 0), lift }, pause);
  return { links, openings: nodes, joins, solve };
}

export function finePressure(model: Model, volumes: VertexVolumes, context: Context): Pressure {
  const { links, openings, solve } = nodalPressures(model, context);
  const { unknowns } = model.mesh.cells;
  return async (mobility) => {
    const corners = gather(await solve(mobility), unknowns, new Float64Array(unknowns.length));
    return drivenFluxes(volumes, openings, volumes.joined(halfFluxes(links, corners, mobility)));
  };
}
