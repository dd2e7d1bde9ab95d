// Local solves for the residual, from which online enrichment takes its functions.

import { withoutAdvection } from "../equations/advection-diffusion";
import { solveSystem } from "../linalg/cholesky";
import { addToRows, asColumn, pickRows, zeros } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import type { Model } from "../physics/model";
import { stiffness } from "../physics/operator";
import type { Task } from "../runtime/runner";
import type { Context } from "../solvers/context";
import { GluedPatch, type Patch, patchOf } from "./patches/patch";
import type { Place } from "./spectral/modes";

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
