// A pair of fluxes around each coarse edge, for the residual of one time step (Wang 2018, equations 5.21 and 5.22).

import { partOn } from "../../equations/stokes/fluid";
import { asColumn, dot, type Matrix, scaled, stacked, sum, unstacked } from "../../linalg/matrix";
import type { Context } from "../../solvers/context";
import {
  adjointOf,
  applyMixed,
  type Elements,
  elementsOn,
  type Form,
  fluxesAlone,
  fluxMass,
} from "../../solvers/transport/mixed/elements";
import { type MixedSolve, steadySolver } from "../../solvers/transport/mixed/hybrid";
import type { Setting } from "../../solvers/transport/mixed/marching";
import type { EdgeFunctions, Pieces } from "./basis";

/** A function with less than this share of the solution's energy is rounding. */
const VANISHING = 1e-22;

/** Factors the local problems, and gives the pairs for a solution that is given piece by piece. */
export async function onlinePairs(
  { fluid }: Setting,
  velocity: Float64Array,
  pieces: Pieces,
  form: Form,
  { pause }: Context,
) {
  const [{ diffusivity }] = pieces;
  const sites = new Map<number, { elements: Elements; solve: MixedSolve; adjoint: MixedSolve }>();
  for (const [id, { pieces: between, boundary }] of fluid.interfaces.entries()) {
    if (boundary >= 0) continue;
    const triangles = Int32Array.from(between.flatMap((piece) => [...fluid.pieces[piece].triangles]));
    const elements = elementsOn(partOn(fluid, triangles), diffusivity, velocity);
    sites.set(id, { elements, solve: steadySolver(elements, form), adjoint: steadySolver(elements, adjointOf(form)) });
    await pause();
  }
  return async (parts: Float64Array[]): Promise<{ trial: EdgeFunctions; test: EdgeFunctions }> => {
    const residuals = parts.map((part, id) => fluxesAlone(scaled(applyMixed(pieces[id], form, 0, asColumn(part)), -1)));
    const least = VANISHING * diffusivity * sum(residuals.map(({ data }) => dot(data, data)));
    const [trial, test] = [0, 1].map((): EdgeFunctions => fluid.interfaces.map(() => []));
    for (const [id, site] of sites) {
      const [first, second] = fluid.interfaces[id].pieces.map((piece) => residuals[piece]);
      const flux = fluxesAlone(site.solve(stacked([first, second])));
      const load = fluxMass(site.elements, flux);
      const energy = dot(flux.data, load.data);
      if (!(energy > least)) continue;
      const split = (own: Matrix) => unstacked(scaled(own, energy ** -0.5), [first.rows, second.rows]);
      [trial[id], test[id]] = [split(flux), split(fluxesAlone(site.adjoint(load)))];
      await pause();
    }
    return { trial, test };
  };
}
