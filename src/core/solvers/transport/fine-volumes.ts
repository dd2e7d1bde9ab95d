// The fine references by explicit finite volumes (Efendiev 1999, chapter 9; Chu 2010, section 3.2).

import { INLET, noPath, OUTLET, openingsOf, transportOf, transportOptions } from "../../equations/transport/data";
import { connectedPieces } from "../../linalg/elements";
import { addScaled, sum } from "../../linalg/matrix";
import { FIXED, FREE } from "../../linalg/plan";
import { isUniform } from "../../mesh/mesh";
import type { Model } from "../../physics/model";
import { planFor } from "../../physics/operator";
import { once } from "../../runtime/once";
import type { Warning } from "../../scene/refusal";
import type { Context } from "../context";
import { solveConduction } from "../refinement";
import { type Pressure, stepExplicitly } from "./explicit";
import { flowKind, flowsByMobility } from "./flow";
import { halfFluxes, linkMatrix, linksOf } from "./links";
import type { Limiter } from "./upwind";
import { cellVolumes, type Fluxes, netOutflows, type VertexVolumes, type Volumes, vertexVolumes } from "./volumes";

const INEXACT: Warning = {
  code: "two-point-diffusion",
  message:
    "Diffusion between cell centres is consistent only on rectangles, so refining this mesh will not make it exact. Volumes around nodes have no such fault.",
};

type Options = { scheme: string; limiter: Limiter };

export async function solveOnVolumes(model: Model, { scheme, limiter }: Options, context: Context) {
  const [problem, transport, flows] = [transportOptions(model), transportOf(model), flowsByMobility(model, context)];
  const vertices = scheme === "vertices" ? vertexVolumes(model) : undefined;
  const volumes = vertices ?? cellVolumes(model);
  const fromFlow: Pressure = (mobility) =>
    flows(mobility).then(({ sides, rate }) => ({ ...volumes.fluxesOf(sides), rate }));
  const byPressure = vertices && flowKind(problem) === "darcy" && problem.drive === "pressure";
  const pressure = byPressure ? finePressure(model, vertices, context) : fromFlow;
  const state = await stepExplicitly({ volumes, pressure, limiter }, transport, context);
  return { ...state, warnings: !vertices && transport.diffusivity && !isUniform(model.mesh) ? [INEXACT] : [] };
}

/** Completes inner fluxes by the boundary fluxes that balance them, and scales all to one pore volume per unit of time. */
export function drivenFluxes(volumes: Volumes, openings: Uint8Array, faces: Float64Array): Fluxes {
  const net = netOutflows(volumes, faces);
  const boundary = Float64Array.from(volumes.boundary, (node) => (openings[node] ? -net[node] : 0));
  const rate = -sum(boundary.filter((_, k) => openings[volumes.boundary[k]] === INLET));
  const poreVolume = sum(volumes.sizes);
  const scale = (flux: number) => (flux * poreVolume) / rate;
  // An approximate pressure may send a little back out through the inlet, which is no production.
  const produced = boundary.map((flux, k) => (openings[volumes.boundary[k]] === OUTLET ? scale(flux) : 0));
  const driven = addScaled(new Float64Array(faces.length), poreVolume / rate, faces);
  return { faces: driven, boundary: boundary.map(scale), produced, rate };
}

/** The solver for p at the nodes, with 1 at the inlet and 0 at the outlet. `joins` tells the nodes connected to both. */
export function nodalPressures(model: Model, { pause }: Context) {
  const [links, { nodes }] = [linksOf(model.whole), openingsOf(model)];
  const { count, piece } = connectedPieces(model.mesh.cells);
  const reached = new Uint8Array(count);
  for (const [node, role] of nodes.entries()) reached[piece[node]] |= role;
  const joins = (node: number) => reached[piece[node]] === (INLET | OUTLET);
  if (!reached.includes(INLET | OUTLET)) throw noPath();
  // Nothing flows in any other piece, so its pressure is constant.
  const roles = nodes.map((role, node) => (role || !joins(node) ? FIXED : FREE));
  const lift = Float64Array.from(nodes, (role, node) => Number((joins(node) ? role : reached[piece[node]]) === INLET));
  const unknowns = { roles, shape: model.grid.fine, plan: once(() => planFor(model.whole, linkMatrix(links), roles)) };
  const solve = (mobility?: Float64Array) =>
    solveConduction(unknowns, linkMatrix(links, mobility), { load: lift.map(() => 0), lift }, pause);
  return { links, openings: nodes, joins, solve };
}

function finePressure(model: Model, volumes: VertexVolumes, context: Context): Pressure {
  const { links, openings, solve } = nodalPressures(model, context);
  return async (mobility) => {
    const halves = halfFluxes(links, await solve(mobility), model.mesh.cells.unknowns, mobility);
    return drivenFluxes(volumes, openings, volumes.sumHalves(halves));
  };
}
