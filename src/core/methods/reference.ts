import { factoriseSemidefinite, solve, solveLargeSystem } from "../linalg/cholesky";
import { solveLargeGeneral } from "../linalg/lu";
import { addScaled, asColumn } from "../linalg/matrix";
import { HELD } from "../linalg/plan";
import { copiedToCells, residualOf, settled, summedAtNodes } from "../problems/fields";
import { type Loads, totalLoad } from "../problems/loads";
import type { Model } from "../problems/model";
import { fullOperator, planFor } from "../problems/operator";
import { checkPenalty } from "../problems/penalty";
import type { Context } from "./context";

/** The fine solution, and the time to order, factor and solve. */
export async function solveFine(
  model: Model,
  loads: Loads,
  { pause }: Context,
): Promise<{ field: Float64Array; seconds: number }> {
  const { whole } = model;
  const load = summedAtNodes(model, residualOf(model, totalLoad(loads), loads.dirichlet));
  const start = performance.now();
  const roles = whole.fixed.slice();
  if (model.floating) roles[stiffestNode(model)] = HELD;
  const matrix = fullOperator(whole);
  const plan = planFor(whole, matrix, roles);
  await pause();
  const solved = await (whole.velocity ? solveLargeGeneral : solveLargeSystem)(plan, matrix, asColumn(load), pause);
  if ("dropped" in solved) checkPenalty(whole, Number(solved.dropped));
  const seconds = (performance.now() - start) / 1000;
  return { field: settled(model, addScaled(copiedToCells(model, solved.data), 1, loads.dirichlet)), seconds };
}

/** Factors a symmetric fine problem for many loads. Each gives the field that is zero at Dirichlet unknowns. */
export async function fineInverse(model: Model, { pause }: Context): Promise<(load: Float64Array) => Float64Array> {
  const { whole } = model;
  const matrix = fullOperator(whole);
  const factor = await factoriseSemidefinite(planFor(whole, matrix, whole.fixed), matrix, pause);
  checkPenalty(whole, factor.dropped - Number(model.floating));
  return (load) => copiedToCells(model, solve(factor, asColumn(summedAtNodes(model, load))).data);
}

/** Pinning a floating problem where κ is largest keeps its matrix best conditioned. */
function stiffestNode({ mesh, whole: { kappa } }: Model): number {
  const cell = kappa.reduce((best, value, c) => (value > kappa[best] ? c : best), 0);
  return mesh.cells.unknowns[mesh.cells.starts[cell]];
}
