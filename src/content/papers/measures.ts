// The quantities that the papers' tables have in common, read from a solved scene.
import { pressureSizes } from "../../core/equations/stokes/measures";
import { isStokes } from "../../core/equations/stokes/model";
import { extremes } from "../../core/linalg/matrix";
import { sectionOf } from "../../core/multiscale/inspection";
import { inspectSite } from "../../core/study/inspect";
import type { Study } from "../../core/study/solve";
import type { Summary } from "../../core/study/summary";

/** A quantity of a row's solved scenes, which come in their order. A row fails if its quantity is missing. */
export type Measure = (...studies: Study[]) => number | undefined | Promise<number | undefined>;

const summaries = new WeakMap<Study, Summary>();

/** The summary of a study. Its norms are sums over the whole fine mesh, so the rows of one solve share it. */
export function summaryOf(study: Study): Summary {
  const summary = summaries.get(study) ?? study.summary();
  if (study.reference) summaries.set(study, summary);
  return summary;
}

export const percent = (share = Number.NaN) => 100 * share;

type Norm = "l2" | "energy" | "h1" | "h1Inner" | "h1Full" | "pressure" | "coarsePressure" | "meanPressure";

/** The papers relate an error of the pressure to the pressure itself, and Mesoscope to how it varies about its mean. */
function toPapersScale({ model, reference }: Study, norm: Norm): number {
  const values = reference?.flow;
  if (!isStokes(model) || !values || !/pressure/i.test(norm)) return 1;
  const size = norm === "meanPressure" ? "means" : "pressure";
  return pressureSizes(model.fluid, values)[size] / pressureSizes(model.fluid, values, false)[size] || 1;
}

/** The error against the fine solution, as a share of that solution's norm. */
export const relativeError = (norm: Norm) => (study: Study) =>
  (summaryOf(study).errors?.[norm] ?? Number.NaN) * toPapersScale(study, norm);
export const percentError = (norm: Norm) => (study: Study) => percent(relativeError(norm)(study));

/** The error over space and time, in per cent. */
export const percentErrorOverTime = (norm: "l2" | "energy") => (study: Study) =>
  percent(summaryOf(study).errors?.overTime?.[norm]);

/** A time level, or a step of an iteration. */
export const stepOf = (study: Study, step: number) => summaryOf(study).history?.steps[step];
export const percentErrorAt = (step: number, norm: "l2" | "energy") => (study: Study) =>
  percent(stepOf(study, step)?.errors?.[norm]);

export const fineNorm = (norm: "l2" | "energy" | "pressure") => (study: Study) => summaryOf(study).reference?.[norm];
export const fineNormOverTime = (norm: "l2" | "energy") => (study: Study) =>
  summaryOf(study).reference?.overTime?.[norm];
/** The square of the fine solution's energy norm, a(u, u). It equals (f, u) if the boundary data are zero. */
export const fineEnergy: Measure = (study) => (fineNorm("energy")(study) ?? Number.NaN) ** 2;
export const fineMaximum: Measure = ({ reference }) => reference && extremes(reference.field)[1];
export const FINE_FLOW = { "‖u‖": fineNorm("l2"), "|u|₁": fineNorm("energy"), "‖p‖": fineNorm("pressure") };

export const maximumNorm = (field?: Float64Array) => field && Math.max(...extremes(field).map(Math.abs));

export const unknowns: Measure = ({ outcome }) => outcome?.dofs;
export const atOutlet = (name: "rate" | "oilCut" | "breakthrough" | "massDefect") => (study: Study) =>
  summaryOf(study).outlet?.[name];

/** The least eigenvalue Λ whose mode is not in the basis. */
export const firstLeftOut = ({ outcome }: Study) => outcome?.numbers?.basis?.firstLeftOut ?? Number.NaN;

export type Site = { site: "cell" | "node"; at: number[] };

/** The kth eigenvalue of a coarse cell or a node, counted from 1. */
export const eigenvalue = (site: Site, k: number) => async (study: Study) =>
  sectionOf(await inspectSite(study, site), "spectrum")?.values[k - 1] ?? Number.NaN;
