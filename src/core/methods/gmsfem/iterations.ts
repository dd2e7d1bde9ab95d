// Iterations towards the fine solution: enrichment, and two that keep their coarse space (Efendiev, Galvis and Hou 2013, section 2.4).

import { type Factor, factorise, solve } from "../../linalg/cholesky";
import { conjugateGradients } from "../../linalg/conjugate-gradients";
import { applyStored, stored } from "../../linalg/elements";
import { addScaled, addToRows, asColumn, dot, pickRows, stacked, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { type CoarseSystem, correctionFor, solveOnline, systemOf } from "../../multiscale/coarse-system";
import {
  enrichInSteps,
  type LocalError,
  type OnlineFunctions,
  relativeResidual,
  type SteadySolution,
} from "../../multiscale/enrichment";
import { localErrors } from "../../multiscale/local-errors";
import type { Outcome } from "../../multiscale/method";
import { oversampled } from "../../multiscale/oversampling/cut-out";
import { GluedPatch, type Patch } from "../../multiscale/patches/patch";
import type { FunctionSet } from "../../multiscale/space";
import { type LocalModes, type Place, placesOf } from "../../multiscale/spectral/modes";
import { type Hats, vertexFunction } from "../../multiscale/vertex-functions";
import { copiedToCells, energyNorm, settled, sharersOf, summedAtNodes } from "../../physics/fields";
import { totalLoad } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { stiffness } from "../../physics/operator";
import { residualOf } from "../../physics/residual";
import type { Task } from "../../runtime/runner";
import type { Warning } from "../../scene/refusal";
import { counted, short } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { refinementOf } from "../../solvers/cost";
import { iterationOf } from "./options";
import { asBasis, splitComponents } from "./partition";
import type { GmsfemJob } from "./pipeline";

/** The local errors of u at some vertices. `parts` has their values on each coarse cell. */
async function errorsAround({ model, loads, context }: GmsfemJob, u: Float64Array, places: Place[]) {
  const residual = residualOf(model, totalLoad(loads), u);
  return (await localErrors(model, residual, places, context)).map((parts, n) => {
    const square = sum(places[n].cells.map((cell, k) => dot(parts[k], partOf(residual, model.cells[cell]))));
    return { ...places[n], parts, square: Math.max(0, square) };
  });
}

/** Enriches the offline function sets, starting from the solution `first` in their span (Wang 2018, section 3.1.1.3). */
export async function enrich(
  job: GmsfemJob,
  { modes, sets }: { modes: LocalModes[]; sets: FunctionSet[] },
  first: Outcome,
) {
  const { model, loads, options, context } = job;
  const lift = first.expansion?.lift as Float64Array;
  const online: OnlineFunctions[] = [];
  let outcome = first;
  const solution: SteadySolution<Place, LocalError & { parts: Float64Array[] }> = {
    places: placesOf(model, "node"),
    modes,
    most: model.freeCount,
    state: () => ({ field: outcome.field, dofs: outcome.dofs }),
    energy: () => energyNorm(model, outcome.field),
    errorsAround: (places) => errorsAround(job, outcome.field, places),
    async append(errors, added) {
      for (const { id, cells, parts } of errors) {
        const wanted = splitComponents(model, { ...options, nodes: "all" }, id);
        online.push({ vertex: id, cells, values: asBasis(stacked(parts.map(asColumn)), wanted) });
        for (const [k, cell] of cells.entries()) addScaled(partOf(added, model.cells[cell]), 1, parts[k]);
      }
      outcome = solveOnline(await systemOf(model, [...sets, ...online], context), loads, lift, context);
    },
  };
  const enriched = await enrichInSteps(model, iterationOf(options), solution, context);
  return { ...outcome, warnings: [...enriched.warnings, ...outcome.warnings], online, enriched };
}

/** Local corrections. Each iteration adds Σχᵢφᵢ over the local errors φᵢ to u, and then solves the coarse problem. */
export async function correctLocally(
  job: GmsfemJob,
  system: CoarseSystem,
  chi: Hats,
  first: Outcome,
): Promise<Outcome> {
  const { model, loads, options, context } = job;
  const places = placesOf(model, "node");
  let outcome = first;
  for (let index = 0, start = 0; ; index++) {
    const { field, dofs } = outcome;
    const errors = await errorsAround(job, field, places);
    const residual = relativeResidual(errors, energyNorm(model, field));
    start ||= residual;
    context.show({ kind: "correction", index, field, dofs, residual });
    if (index === iterationOf(options).iterations || residual <= options.tolerance) {
      const message = `The local corrections did not converge: the residual went from ${short(start, 2)} to ${short(residual, 2)} in ${counted(index, "iteration")}. Keep more modes, or use CG with two-level Schwarz.`;
      const stalled = index > 0 && residual > options.tolerance && !(residual < start);
      return { ...outcome, warnings: [...(stalled ? [{ code: "not-converged", message }] : []), ...outcome.warnings] };
    }
    const corrected = field.slice();
    for (const { id, cells, parts } of errors) {
      const weights = vertexFunction(model, chi, id, true).values.data;
      let row = 0;
      for (const [k, cell] of cells.entries()) {
        const own = partOf(corrected, model.cells[cell]);
        for (let i = 0; i < own.length; i++) own[i] += weights[row++] * parts[k][i];
      }
    }
    outcome = solveOnline(system, loads, corrected, context);
  }
}

/** The factor of Aₖ: the stiffness on one subdomain, with zero values where it meets the others. */
export const subdomainTask: Task<Patch, Factor> = {
  name: "subdomain",
  label: "Subdomain factors",
  run(patch) {
    const domain = new GluedPatch(patch);
    return factorise(domain.plan(domain.interiorRoles()), domain.join(stiffness)).factor;
  },
};

async function schwarzParts(model: Model, layers: number, context: Context) {
  const grown = placesOf(model, "cell").map(({ cells }) => oversampled(model, cells, layers));
  const patches = grown.map(({ patch }) => patch);
  const factors = await context.map(subdomainTask, patches);
  const subdomains = grown.map(({ unknowns }, k) => ({ unknowns, factor: factors[k] }));
  return { subdomains, matrix: stored(stiffness(model.whole)) };
}

const MOST_CG_STEPS = 1000;

/** The fine problem by conjugate gradients, with B⁻¹ = P(PᵀAP)⁻¹Pᵀ + ΣRₖᵀAₖ⁻¹Rₖ as preconditioner (equation 26). */
export async function solveBySchwarz(job: GmsfemJob, system: CoarseSystem, first: Outcome): Promise<Outcome> {
  const { model, loads, options, context } = job;
  const { whole } = model;
  const layers = Math.max(1, Math.round(options.overlap * refinementOf(model.grid)));
  const { subdomains, matrix } = await context.cached(schwarzParts, model, layers, context);
  const sharers = sharersOf(model);
  const shared = (field: Float64Array) => field.map((value, k) => value / sharers[k]);
  const free = (values: Float64Array) => values.map((value, k) => (whole.fixed[k] ? 0 : value));
  const precondition = (residual: Float64Array) => {
    const total = asColumn(
      summedAtNodes(model, shared(correctionFor(system, shared(copiedToCells(model, residual))).field)),
    );
    for (const { unknowns, factor } of subdomains)
      addToRows(total, unknowns, solve(factor, pickRows(asColumn(residual), unknowns)));
    return total.data;
  };
  const load = free(summedAtNodes(model, residualOf(model, totalLoad(loads), loads.dirichlet)));
  const steps = conjugateGradients((x) => free(applyStored(matrix, asColumn(x)).data), precondition, load);

  let [outcome, residual, condition] = [first, 1, 1];
  for (let index = 0; index <= MOST_CG_STEPS && residual > options.tolerance; index++) {
    const { value } = context.online(() => steps.next());
    if (!value) break;
    [residual, condition] = [value.residual, value.condition()];
    const field = settled(model, addScaled(copiedToCells(model, value.x), 1, loads.dirichlet));
    context.show({ kind: "schwarz", index, field, residual });
    outcome = { ...first, field, numbers: { history: { condition } } };
    await context.pause();
  }
  const message = `Conjugate gradients did not converge: the residual is still ${short(residual, 2)} of the load, with a condition number of about ${short(condition, 2)}. Keep the modes below the gap, or raise the tolerance.`;
  const stalled: Warning[] = residual <= options.tolerance ? [] : [{ code: "not-converged", message }];
  return { ...outcome, warnings: [...stalled, ...outcome.warnings] };
}
