// The fine solution of a linear, steady problem.
import { equationFor } from "../equations/equation";
import { type Pause, solve } from "../linalg/cholesky";
import { withLargeLu } from "../linalg/lu";
import { addScaled, asColumn } from "../linalg/matrix";
import { FIXED } from "../linalg/plan";
import { runNow, runPausing } from "../linalg/workspace";
import { checkPenalty } from "../physics/dg/penalty";
import { copiedToCells, settled, summedAtNodes } from "../physics/fields";
import { type Loads, totalLoad } from "../physics/loads";
import type { Model } from "../physics/model";
import { formsOf, fullOperator, planFor } from "../physics/operator";
import { hasHighContrast, residualOf } from "../physics/residual";
import type { Context } from "./context";
import { isDiffusive, loadsPerMatrix } from "./fine-cost";
import { costsOf, type FineSystem, fineSolverOf } from "./fine-solver";
import { accurateInverse, factoriserFor, type Inverse } from "./refinement";

/** Which unknowns are held: those of Dirichlet conditions, or else one node of a floating problem. */
export function rolesIn(model: Model): Uint8Array {
  const roles = model.whole.fixed.slice();
  if (model.pureNeumann) roles[stiffestNode(model)] = FIXED;
  return roles;
}

/** The model's matrix on the whole mesh, for a number of loads. */
function fineSystemOf(model: Model, loads: number): FineSystem {
  const { whole, grid, components } = model;
  const [matrix, roles] = [fullOperator(whole), rolesIn(model)];
  const diffusive = isDiffusive(formsOf(whole)) && !whole.penaltyTerms;
  const plan = () => planFor(whole, matrix, roles);
  return { matrix, roles, plan, shape: grid.fine, width: components, loads, diffusive };
}

/** Turns an inverse on the whole mesh's unknowns into one on fields. */
const inverseOnCells = (model: Model, inverse: Inverse): Inverse =>
  accurateInverse(model, (load) => copiedToCells(model, inverse(summedAtNodes(model, load))));

async function solveDefinite(model: Model, system: FineSystem, load: Float64Array, pause: Pause) {
  const solver = await runPausing(fineSolverOf(system), pause);
  checkPenalty(model.whole, solver.pivots.dropped);
  const field = hasHighContrast(model)
    ? inverseOnCells(model, (own) => runNow(solver.solving(own)))(load)
    : copiedToCells(model, await runPausing(solver.solving(summedAtNodes(model, load)), pause));
  solver.release();
  return { field, dropped: solver.pivots.dropped };
}

const solveByLu = (model: Model, { plan, matrix }: FineSystem, load: Float64Array, pause: Pause) =>
  withLargeLu(plan(), matrix, pause, (inverse, { dropped }) => {
    checkPenalty(model.whole, dropped);
    return { field: inverseOnCells(model, (own) => inverse(asColumn(own)).data)(load), dropped };
  });

/** The fine solution, and the time to set up its solver and to solve. */
export async function solveFine(
  model: Model,
  loads: Loads,
  { pause, clock }: Context,
): Promise<{ field: Float64Array; seconds: number }> {
  const load = residualOf(model, totalLoad(loads), loads.dirichlet);
  const start = clock();
  const solving = formsOf(model.whole).symmetry === "definite" ? solveDefinite : solveByLu;
  const { field, dropped } = await solving(model, fineSystemOf(model, 1), load, pause);
  const seconds = clock() - start;
  equationFor(model.geometry.problem).checkFine(model, load, field, dropped);
  return { field: settled(model, addScaled(field, 1, loads.dirichlet)), seconds };
}

/** A factor with more bytes stays on the heap. Copying it off, and back for every solve, would double its memory. */
const MOST_COPIED = 40e6;

/** Solves a symmetric fine problem for one time step after another. Each field is zero at Dirichlet unknowns. */
export async function fineInverse(model: Model, { pause }: Context): Promise<Inverse> {
  const system = fineSystemOf(model, loadsPerMatrix(model.geometry));
  const costs = costsOf(system);
  if (costs.iterates || costs.cholesky.bytes > MOST_COPIED) {
    const solver = await runPausing(fineSolverOf(system, costs), pause);
    checkPenalty(model.whole, solver.pivots.dropped);
    return inverseOnCells(model, (load) => runNow(solver.solving(load)));
  }
  const factor = await factoriserFor(model)(system.plan(), system.matrix, pause);
  checkPenalty(model.whole, factor.dropped);
  return inverseOnCells(model, (load) => solve(factor, asColumn(load)).data);
}

/** Pinning a floating problem where κ is largest keeps its matrix best conditioned. */
function stiffestNode({ mesh, components, whole: { kappa } }: Model): number {
  const cell = kappa.reduce((best, value, c) => (value > kappa[best] ? c : best), 0);
  return components * mesh.cells.unknowns[mesh.cells.starts[cell]];
}
