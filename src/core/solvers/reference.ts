// The fine solution of a linear, steady problem.
import { equationFor } from "../equations/equation";
import { holdLargeFactor, solve, withLargeFactor } from "../linalg/cholesky";
import { withLargeLu } from "../linalg/lu";
import { addScaled, asColumn, type Matrix } from "../linalg/matrix";
import { FIXED } from "../linalg/plan";
import { checkPenalty } from "../physics/dg/penalty";
import { copiedToCells, settled, summedAtNodes } from "../physics/fields";
import { type Loads, totalLoad } from "../physics/loads";
import type { Model } from "../physics/model";
import { formsOf, fullOperator, planFor } from "../physics/operator";
import { residualOf } from "../physics/residual";
import type { Context } from "./context";
import { accurateInverse, factoriserFor, type Inverse } from "./refinement";

/** The fine solution, and the time to order, factor and solve. */
export async function solveFine(
  model: Model,
  loads: Loads,
  { pause }: Context,
): Promise<{ field: Float64Array; seconds: number }> {
  const { whole } = model;
  const load = residualOf(model, totalLoad(loads), loads.dirichlet);
  const start = performance.now();
  const roles = whole.fixed.slice();
  if (model.pureNeumann) roles[stiffestNode(model)] = FIXED;
  const matrix = fullOperator(whole);
  const plan = planFor(whole, matrix, roles);
  await pause();
  const factoring = formsOf(whole).symmetry === "definite" ? withLargeFactor : withLargeLu;
  const { field, dropped } = await factoring(plan, matrix, pause, (inverse, { dropped }) => {
    checkPenalty(whole, dropped);
    return { field: inverseOnCells(model, inverse)(load), dropped };
  });
  const seconds = (performance.now() - start) / 1000;
  equationFor(model.geometry.problem).checkFine(model, load, field, dropped);
  return { field: settled(model, addScaled(field, 1, loads.dirichlet)), seconds };
}

/** Turns an inverse on the whole mesh's unknowns into one on fields. */
const inverseOnCells = (model: Model, inverse: (load: Matrix) => Matrix): Inverse =>
  accurateInverse(model, (load) => copiedToCells(model, inverse(asColumn(summedAtNodes(model, load))).data));

/** A factor with more entries stays on the heap. Copying it off, and back for every solve, would double its memory. */
const MOST_COPIED = 4e6;

/** Factors a symmetric fine problem for many loads. Each gives the field that is zero at Dirichlet unknowns. */
export async function fineInverse(model: Model, { pause }: Context): Promise<Inverse> {
  const { whole } = model;
  const matrix = fullOperator(whole);
  const plan = planFor(whole, matrix, whole.fixed);
  const copied = async () => {
    const factor = await factoriserFor(model)(plan, matrix, pause);
    return { solve: (load: Matrix) => solve(factor, load), dropped: factor.dropped };
  };
  const factor = await (plan.layout.entries > MOST_COPIED ? holdLargeFactor(plan, matrix, pause) : copied());
  checkPenalty(whole, factor.dropped - Number(model.pureNeumann));
  return inverseOnCells(model, factor.solve);
}

/** Pinning a floating problem where κ is largest keeps its matrix best conditioned. */
function stiffestNode({ mesh, components, whole: { kappa } }: Model): number {
  const cell = kappa.reduce((best, value, c) => (value > kappa[best] ? c : best), 0);
  return components * mesh.cells.unknowns[mesh.cells.starts[cell]];
}
