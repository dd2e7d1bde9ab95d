import { solveLargeSystem } from "../linalg/cholesky";
import { solveLargeGeneral } from "../linalg/lu";
import { addScaled, asColumn } from "../linalg/matrix";
import { analyse, HELD } from "../linalg/plan";
import { orderingCentres } from "../mesh/mesh";
import { fullOperator } from "../problems/diffusion";
import { copiedToCells, residualOf, settled, summedAtNodes } from "../problems/fields";
import { type Loads, totalLoad } from "../problems/loads";
import type { Model } from "../problems/model";
import type { Context } from "./context";

/** The fine solution, and the time to order, factor and solve. */
export async function solveReference(
  model: Model,
  loads: Loads,
  { pause }: Context,
): Promise<{ field: Float64Array; seconds: number }> {
  const { mesh, whole } = model;
  const load = summedAtNodes(model, residualOf(model, totalLoad(loads), loads.dirichlet));
  const start = performance.now();
  const roles = whole.fixed.slice();
  if (model.floating) roles[stiffestNode(model)] = HELD;
  const plan = analyse(mesh.cells, orderingCentres(mesh), roles);
  await pause();
  const { data } = await (whole.velocity ? solveLargeGeneral : solveLargeSystem)(
    plan,
    fullOperator(whole),
    asColumn(load),
    pause,
  );
  const seconds = (performance.now() - start) / 1000;
  return { field: settled(model, addScaled(copiedToCells(model, data), 1, loads.dirichlet)), seconds };
}

/** Pinning a floating problem where κ is largest keeps its matrix best conditioned. */
function stiffestNode({ mesh, whole: { kappa } }: Model): number {
  const cell = kappa.reduce((best, value, c) => (value > kappa[best] ? c : best), 0);
  return mesh.cells.unknowns[mesh.cells.starts[cell]];
}
