import { solveSystem } from "../linalg/cholesky";
import { hashOf } from "../linalg/hash";
import { addScaled, addToRows, asColumn, dot, pickRows, zeros } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import { arrangementOf } from "../mesh/patches";
import { type Member, memberOf, Neighbourhood } from "../multiscale/patches/patch";
import type { Model } from "../physics/model";
import { stiffness } from "../physics/operator";
import { residualOf } from "../physics/residual";
import type { Task } from "../runtime/runner";
import type { Context } from "../solvers/context";

/** The local error: a solve for the residual that vanishes on the neighbourhood's edge. */
export const residualTask: Task<{ members: Member[]; residuals: Float64Array[] }, Float64Array[]> = {
  name: "local-residual",
  label: "Local errors",
  run({ members, residuals }) {
    const domain = new Neighbourhood(members);
    const load = zeros(domain.size, 1);
    for (const [k, map] of domain.maps.entries()) addToRows(load, map, asColumn(residuals[k]));
    const solution = solveSystem(domain.plan(domain.holdFixed(domain.outer())), domain.join(stiffness), load);
    return domain.maps.map((map) => pickRows(solution, map).data);
  },
};

/** For each neighbourhood, its local error on each of its cells. */
export function localErrors(
  model: Model,
  residual: Float64Array,
  neighbourhoods: number[][],
  context: Context,
): Promise<Float64Array[][]> {
  const { cells, partition } = model;
  const keys = cells.map((cell) => hashOf(cell.key, cell.sharers, partOf(residual, cell)));
  const requests = neighbourhoods.map((ids) => ({
    key: `${ids.map((id) => keys[id])} ${arrangementOf(partition, ids)}`,
    input: () => ({
      members: ids.map((id) => memberOf(cells[id])),
      residuals: ids.map((id) => partOf(residual, cells[id]).slice()),
    }),
  }));
  return context.mapKeyed(residualTask, requests);
}

/**
 * A lower bound on the energy norm of the error of u, without the fine solution: r(w)/‖w‖, where w
 * sums the local corrections of Efendiev, Galvis and Hou (2013, section 2.4) over the neighbourhoods.
 */
export async function errorBound(
  model: Model,
  load: Float64Array,
  u: Float64Array,
  neighbourhoods: number[][],
  context: Context,
): Promise<number> {
  const { cells } = model;
  const residual = residualOf(model, load, u);
  const w = new Float64Array(u.length);
  for (const [n, parts] of (await localErrors(model, residual, neighbourhoods, context)).entries()) {
    for (const [k, id] of neighbourhoods[n].entries()) addScaled(partOf(w, cells[id]), 1, parts[k]);
  }
  const energy = -dot(w, residualOf(model, new Float64Array(u.length), w));
  return energy > 0 ? Math.abs(dot(residual, w)) / Math.sqrt(energy) : 0;
}
