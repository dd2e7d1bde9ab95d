// A lower bound on the error, from local solves for the residual.

import { withoutAdvection } from "../equations/advection-diffusion";
import { solveSystem } from "../linalg/cholesky";
import { addScaled, addToRows, asColumn, dot, pickRows, zeros } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import { GluedPatch, type Patch, patchOf } from "../multiscale/patches/patch";
import { type Place, placesOf } from "../multiscale/spectral/modes";
import type { Model } from "../physics/model";
import { stiffness } from "../physics/operator";
import { residualOf } from "../physics/residual";
import type { Task } from "../runtime/runner";
import type { Context } from "../solvers/context";

/** The local error w of a residual r: a(w, v) = r(v), where w and v vanish on the patch's edge. */
export const residualTask: Task<{ patch: Patch; residuals: Float64Array[] }, Float64Array[]> = {
  name: "local-residual",
  label: "Local errors",
  run({ patch, residuals }) {
    const glued = new GluedPatch(patch);
    const load = zeros(glued.size, 1);
    for (const [k, map] of glued.maps.entries()) addToRows(load, map, asColumn(residuals[k]));
    const solution = solveSystem(glued.plan(glued.interiorRoles()), glued.join(stiffness), load);
    return glued.maps.map((map) => pickRows(solution, map).data);
  },
};

/** For each place, its local error on each of its cells. */
export function localErrors(model: Model, residual: Float64Array, places: Place[], context: Context) {
  const parts = model.cells.map((cell) => partOf(residual, cell).slice());
  const operators = model.cells.map(({ operator }) => withoutAdvection(operator));
  const inputs = places.map(({ cells }) => ({
    patch: patchOf(model, cells, (id) => operators[id]),
    residuals: cells.map((id) => parts[id]),
  }));
  return context.map(residualTask, inputs);
}

/**
 * A lower bound on the energy norm of the error of u, without the fine solution: r(w)/‖w‖, where w
 * sums the local corrections of Efendiev, Galvis and Hou (2013, section 2.4) over the neighbourhoods.
 */
export async function errorBound(model: Model, load: Float64Array, u: Float64Array, context: Context): Promise<number> {
  const [{ cells }, neighbourhoods] = [model, placesOf(model, "node")];
  const residual = residualOf(model, load, u);
  const w = new Float64Array(u.length);
  for (const [n, parts] of (await localErrors(model, residual, neighbourhoods, context)).entries()) {
    for (const [k, id] of neighbourhoods[n].cells.entries()) addScaled(partOf(w, cells[id]), 1, parts[k]);
  }
  const energy = -dot(w, residualOf(model, new Float64Array(u.length), w));
  return energy > 0 ? Math.abs(dot(residual, w)) / Math.sqrt(energy) : 0;
}
