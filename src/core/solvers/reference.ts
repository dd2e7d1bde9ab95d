import { holdLargeFactor, solve, withLargeFactor } from "../linalg/cholesky";
import { diagonalOf } from "../linalg/elements";
import { withLargeLu } from "../linalg/lu";
import { addScaled, asColumn, dot, type Matrix } from "../linalg/matrix";
import { HELD } from "../linalg/plan";
import { checkPenalty } from "../physics/dg/penalty";
import { copiedToCells, settled, summedAtNodes } from "../physics/fields";
import { type Loads, totalLoad } from "../physics/loads";
import type { Model } from "../physics/model";
import { fullOperator, naturalStiffness, planFor } from "../physics/operator";
import { residualOf } from "../physics/residual";
import { Refusal } from "../scene/refusal";
import { short } from "../scene/wording";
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
  if (model.pureNeumann) roles[stiffestNode(model)] = HELD;
  const matrix = fullOperator(whole);
  const plan = planFor(whole, matrix, roles);
  await pause();
  const waves = whole.wavenumber !== undefined;
  const factoring = whole.velocity || waves ? withLargeLu : withLargeFactor;
  const { field, dropped } = await factoring(plan, matrix, pause, (inverse, { dropped }) => {
    checkPenalty(whole, dropped);
    return { field: inverseOnCells(model, inverse)(load), dropped };
  });
  const seconds = (performance.now() - start) / 1000;
  if (waves) checkResonance(model, load, field, dropped);
  return { field: settled(model, addScaled(field, 1, loads.dirichlet)), seconds };
}

/** From the inverse on the whole mesh's unknowns, the one on fields. */
const inverseOnCells = (model: Model, inverse: (load: Matrix) => Matrix): Inverse =>
  accurateInverse(model, (load) => copiedToCells(model, inverse(asColumn(summedAtNodes(model, load))).data));

/** A solution that leaves more than this share of its load has been swamped by a standing wave. */
const UNMET = 1e-5;

function checkResonance(model: Model, load: Float64Array, field: Float64Array, dropped: number): void {
  const { fixed, wavenumber = 0 } = model.whole;
  // Each equation on its own scale, or rounding where κ is large would pass for a resonance.
  const scales = diagonalOf(naturalStiffness(model.whole));
  const free = (values: Float64Array) => values.map((value, k) => (fixed[k] || !scales[k] ? 0 : value / scales[k]));
  const [given, left] = [load, residualOf(model, load, field)].map((own) => free(summedAtNodes(model, own)));
  if (!dropped && dot(left, left) <= UNMET ** 2 * dot(given, given)) return;
  const cure = wavenumber ? "Change k a little, or let a boundary absorb." : "Raise k, or hold u on a boundary.";
  throw new Refusal(`the domain resonates at k = ${short(wavenumber, 6)}, so the fine problem is singular. ${cure}`, [
    "problem",
    "wavenumber",
  ]);
}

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
