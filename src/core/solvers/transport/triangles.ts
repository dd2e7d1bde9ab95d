// The fine cells of a transport problem as the triangles of a fluid, and flows on those.

import type { Fluid } from "../../equations/stokes/fluid";
import { fluidOf } from "../../equations/stokes/triangulation";
import { STRIDE } from "../../equations/stokes/values";
import { measure } from "../../fem/triangle";
import type { Mesh } from "../../mesh/mesh";
import type { Model } from "../../physics/model";
import { BOUNDARIES, PERFORATIONS } from "../../scene/boundary-names";
import type { Context } from "../context";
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

/** The same for any flow. One that is known only by its fluxes is constant on each triangle. */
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
