// Darcy flow from the inlet to the outlet. It minimises ½∫v·κ⁻¹v + ∮p v·n among the flows without divergence, so its
// stream function solves −∇·(κ⁻¹∇ψ) = 0.

import { INLET, noPath, OUTLET, openingsOf, transportOptions } from "../../../equations/transport/data";
import { sum } from "../../../linalg/matrix";
import { cellAreasOf, facetNodes, facetsWhere, sideOf } from "../../../mesh/mesh";
import { solidPieces } from "../../../mesh/neighbours";
import type { Model } from "../../../physics/model";
import { type Material, naturalStiffness } from "../../../physics/operator";
import type { Context } from "../../context";
import { type Flow, sideAt } from "../sides";
import { sidesOf, streamSolver } from "../stream";

/** The stream function's coefficient: κ⁻¹ rotated by a right angle, which is κ/det κ. */
export function resistanceOf({ kappa, tensor }: Material, mobility?: Float64Array): Material {
  const factors = kappa.map(
    (value, c) => (mobility?.[c] ?? 1) * (tensor ? tensor[0][c] * tensor[1][c] - tensor[2][c] ** 2 : value * value),
  );
  const divided = (values: Float64Array) => values.map((value, c) => value / factors[c]);
  return { kappa: divided(kappa), tensor: tensor?.map(divided) };
}

/** The facets' fluxes for a unit speed at the inlet. In each piece of the domain, a uniform outflow balances them. */
function uniformFluxes({ mesh }: Model, roles: Uint8Array): Float64Array {
  const { count, piece } = solidPieces(mesh);
  const lengths = Float64Array.from(roles, (_, f) => sideOf(mesh, mesh.facets[3 * f], mesh.facets[3 * f + 1]).length);
  const open = [0, 1, 2].map(() => new Float64Array(count));
  for (const [f, role] of roles.entries()) open[role][piece[mesh.facets[3 * f]]] += lengths[f];
  const fluxes = lengths.map((length, f) => {
    const [entering, leaving] = [INLET, OUTLET].map((role) => open[role][piece[mesh.facets[3 * f]]]);
    if (!roles[f] || !entering || !leaving) return 0;
    return roles[f] === INLET ? -length : (length * entering) / leaving;
  });
  if (!fluxes.some(Boolean)) throw noPath();
  return fluxes;
}

/** The flow for any mobility on each fine cell, scaled so that one pore volume enters in a unit of time. */
export function darcyFlows(model: Model, { pause }: Context): (mobility?: Float64Array) => Promise<Flow> {
  const { mesh, whole } = model;
  const roles = openingsOf(model).facets;
  const uniform = uniformFluxes(model, roles);
  const byPressure = transportOptions(model).drive === "pressure";
  const solve = streamSolver(mesh, byPressure ? uniform.map((flux) => (flux ? Number.NaN : 0)) : uniform, pause);
  const inlets = facetsWhere(mesh, (f) => roles[f / 3] === INLET);
  const load = new Float64Array(mesh.cells.size);
  for (const [a, b] of byPressure ? inlets.map((f) => facetNodes(mesh, f)) : []) {
    load[a]++;
    load[b]--;
  }
  const poreVolume = sum(cellAreasOf(mesh));
  return async (mobility) => {
    const found = await solve(naturalStiffness({ ...whole, ...resistanceOf(whole, mobility) }), load);
    const unscaled = sidesOf(mesh, found);
    const rate = -sum(inlets.map((f) => unscaled[sideAt(mesh, f)]));
    const stream = found.map((value) => (value * poreVolume) / rate);
    return { sides: sidesOf(mesh, stream), rate: byPressure ? rate : undefined };
  };
}
