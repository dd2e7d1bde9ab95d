// The fine cells of a transport problem as the triangles of a fluid, and flows on those, above all Stokes flow around the
// holes with a given velocity on the domain's sides (Wang 2018, equation 5.1).

import { type Driving, givenOn, IMBALANCE, profileOf, unbalanced } from "../../equations/stokes/driving";
import { type Fluid, kindAt } from "../../equations/stokes/fluid";
import { fluxThrough, nodesOn, triangleCount } from "../../equations/stokes/patch";
import { fluidOf } from "../../equations/stokes/triangulation";
import { outflowOf, STRIDE } from "../../equations/stokes/values";
import { sceneVelocity } from "../../equations/transport/data";
import { measure, sideShape, triangleOf } from "../../fem/triangle";
import { addScaled, sum } from "../../linalg/matrix";
import type { Mesh } from "../../mesh/mesh";
import type { Model } from "../../physics/model";
import { BOUNDARIES, PERFORATIONS } from "../../scene/boundary-names";
import type { Formula } from "../../scene/expression";
import type { Refusal } from "../../scene/refusal";
import { percent } from "../../scene/wording";
import type { Context } from "../context";
import { solveFineFlow } from "../stokes/saddle";
import type { Flow } from "./sides";

const KINDS = BOUNDARIES.map((_, k) => (k === PERFORATIONS ? "wall" : "dirichlet"));

/** The fluid of a transport problem. Its pressures are constant on triangles, so that every triangle conserves mass. */
export const fluidIn = ({ mesh, partition }: Model, context: Context): Promise<Fluid> =>
  context.cached(fluidOf, mesh, partition, "p2-p0", 1, KINDS);

/** The places of the triangles' sides among those of the fine cells. A quadrilateral's diagonal has −1. */
export function cellSides({ cells: { starts } }: Mesh, { fineCells }: Fluid): Int32Array {
  const places = new Int32Array(3 * fineCells.length);
  for (const [t, cell] of fineCells.entries()) {
    const k = starts[cell];
    if (starts[cell + 1] - k === 3) places.set([k, k + 1, k + 2], 3 * t);
    else places.set(fineCells[t - 1] === cell ? [-1, k + 2, k + 3] : [k, k + 1, -1], 3 * t);
  }
  return places;
}

/** The velocities at the middles of each triangle's sides, from a Stokes flow in full. */
export const middlesIn = (values: Float64Array): Float64Array =>
  values.filter((_, k) => k % STRIDE >= 6 && k % STRIDE < 12);

/** The velocities at the sides' middles for any flow. One known only by its fluxes is constant on each triangle. */
export function middlesOf(mesh: Mesh, fluid: Fluid, { sides, middles }: Flow): Float64Array {
  if (middles) return middles;
  const [{ corners }, places] = [fluid.whole, cellSides(mesh, fluid)];
  const found = new Float64Array(corners.length);
  for (let t = 0; 6 * t < found.length; t++) {
    const own = Array.from(places.subarray(3 * t, 3 * t + 3), (place) => sides[place]);
    const diagonal = -own.reduce((total, flux = 0) => total + flux, 0);
    const twice = 2 * measure(corners, t);
    for (let d = 0; d < 2; d++) {
      let speed = 0;
      for (const [k, flux = diagonal] of own.entries())
        speed += (flux * (corners[6 * t + d] - corners[6 * t + 2 * ((k + 2) % 3) + d])) / twice;
      for (let k = 0; k < 3; k++) found[6 * t + 2 * k + d] = speed;
    }
  }
  return found;
}

/** A net flux below this share of a body's flow is rounding. */
const NOISE = 1e-12;
const NOTICEABLE = 0.01;

/**
 * The driving for a velocity on the domain's sides. A hole on a side blocks some of it, so each body's outflow is scaled to
 * its inflow, by the share `change` at most. A body that the flow cannot pass is left at rest, and gives a `refusal`.
 */
export function drivenBy(fluid: Fluid, velocity: Formula[]): { driving: Driving; change: number; refusal?: Refusal } {
  const { whole, bodyOf, open } = fluid;
  const profiles = fluid.kinds.map((kind) => (kind === "dirichlet" ? profileOf(fluid, velocity) : undefined));
  const given = givenOn(fluid, profiles);
  const leaving = new Float64Array(given.length);
  const bodies = open.map((): number[] => []);
  for (const side of whole.outline)
    if (kindAt(fluid, side) === "dirichlet") bodies[bodyOf[triangleOf(side)]].push(side);
  const unknownsOn = (sides: number[]) =>
    new Set(sides.flatMap((side) => nodesOn(whole, side).flatMap((node) => [2 * node, 2 * node + 1])));
  const reach = (side: number) =>
    sideShape(whole.corners, side).length * Math.hypot(...Array.from(unknownsOn([side]), (k) => given[k]));
  let [change, refusal]: [number, Refusal?] = [0];
  for (const sides of bodies) {
    const fluxes = sides.map((side) => fluxThrough(whole, given, side));
    const [net, gross, scale] = [sum(fluxes), sum(fluxes.map(Math.abs)), sum(sides.map(reach))];
    if (Math.abs(net) <= NOISE * scale) continue;
    if (gross - Math.abs(net) <= IMBALANCE * gross) {
      const strongest = fluxes.reduce((best, flux, k) => (Math.abs(flux) > Math.abs(fluxes[best]) ? k : best), 0);
      refusal ??= unbalanced(fluid, sides[strongest], net, "velocity", "Let the flow both enter and leave.");
      for (const k of unknownsOn(sides)) given[k] = 0;
      continue;
    }
    const outlets = sides.filter((_, k) => fluxes[k] > NOISE * scale);
    // A node that an outlet shares with an inlet belongs to the inlet.
    const inlets = unknownsOn(sides.filter((_, k) => fluxes[k] < -NOISE * scale));
    leaving.fill(0);
    for (const k of unknownsOn(outlets)) leaving[k] = inlets.has(k) ? 0 : given[k];
    const share = net / sum(sides.map((side) => fluxThrough(whole, leaving, side)));
    addScaled(given, -share, leaving);
    change = Math.max(change, Math.abs(share));
  }
  const loads = new Float64Array(12 * triangleCount(whole));
  return { driving: { fluid, given, loads, force: [], pressures: [] }, change, refusal };
}

export async function stokesFlow(model: Model, context: Context): Promise<Flow> {
  const fluid = await fluidIn(model, context);
  const { driving, change, refusal } = drivenBy(fluid, sceneVelocity(model));
  if (refusal) throw refusal;
  const values = (await solveFineFlow(driving, context)).flow;
  const sides = new Float64Array(model.mesh.cells.unknowns.length);
  for (const [side, place] of cellSides(model.mesh, fluid).entries())
    if (place >= 0) sides[place] = outflowOf(fluid, values, side);
  const message = `The velocity on the sides does not take out what it brings in, so the outflow is changed by ${percent(change)}.`;
  const warnings = change > NOTICEABLE ? [{ code: "velocity-changed", message }] : [];
  return { sides, middles: middlesIn(values), warnings };
}
