// The jobs that solve, measure and inspect a scene. Each returns pictures and numbers for the page.

import {
  drawnStep,
  fieldRaster,
  type Medium,
  mapRaster,
  mediumRaster,
  type Raster,
  stateRaster,
} from "../core/display/raster";
import type { ErrorEstimate } from "../core/estimators/error/estimate";
import { addScaled } from "../core/linalg/matrix";
import type { Inspection } from "../core/multiscale/inspection";
import type { Mark, NamedField } from "../core/multiscale/method";
import { exactErrorField } from "../core/physics/exact";
import { onOtherCells } from "../core/physics/fields";
import { timeOf } from "../core/physics/posed";
import { type Controls, createEngine, type Engine } from "../core/runtime/engine";
import { isNonlinear } from "../core/scene/geometry";
import { inspectable } from "../core/study/catalogue/choices";
import type { Reference } from "../core/study/discretisations/discretisation";
import { difference } from "../core/study/discretisations/discretisation";
import type { States, StepHistory } from "../core/study/history";
import { inspectSite, type Target } from "../core/study/inspect";
import type { Scene } from "../core/study/scene/load";
import { Study } from "../core/study/solve";
import type { Summary } from "../core/study/summary";
import { type SweepResult, sweepPoint } from "../core/study/sweep";
import { type Frame, frameOf, type MeasuredFrame, measuredFrames, reporterOf } from "./frames";
import { OUTPUT_JOBS } from "./output-jobs";
import type { TableRequest } from "./paper-jobs";
import type { Findings, Reporting } from "./reporting";
import { VERDICT_JOBS } from "./verdict-jobs";

export interface Solved {
  medium: Medium;
  solution?: Raster;
  /** The solution in full precision. */
  field?: Float64Array;
  states?: States;
  frames?: Frame[];
  extras: (Omit<NamedField, "values"> & { raster: Raster })[];
  marks: Mark[];
  summary: Summary;
}

export interface Measured {
  reference: Raster;
  error?: Raster;
  localError?: Raster;
  /** The error that the verdict rests on. */
  found?: ErrorEstimate;
  frames?: MeasuredFrame[];
  summary: Summary;
}

export interface Solution {
  scene: Scene;
  field: Float64Array;
}

function exactExtras({ scene, model, outcome }: Study) {
  const values = outcome && exactErrorField(scene, model, outcome.field);
  return values ? [{ id: "exact-error", label: "Error against exact u", values, unsigned: true }] : [];
}

/** The function that draws a study's medium. Only transport needs the code that draws a flow. */
async function mediumDrawer({ flow }: Study): Promise<(study: Study) => Medium> {
  const withFlow = flow ? (await import("./flow-pictures")).withFlow : (medium: Medium) => medium;
  return (study) => withFlow(mediumRaster(study.model, inspectable(study.scene).includes("edge")), study);
}

async function solve(scene: Scene, engine: Engine, controls: Reporting): Promise<Solved> {
  const begun = await Study.begin(scene, engine, controls, false);
  const mediumOf = await mediumDrawer(begun);
  controls.ifSlow(() => mediumOf(begun));
  const news = reporterOf(begun.model);
  const watch = (history: StepHistory) => controls.stepped(() => news(history));
  const solved = await begun.withSolution(watch);
  const { model, outcome } = solved;
  // The reference's worker reports only when it has finished, so steps of the fine solution alone are also taken here.
  const stepped = !outcome && (timeOf(scene.problem) || isNonlinear(scene));
  const study = stepped ? await solved.withReference(watch) : solved;
  const steps = (study.reference ?? study).stepHistory.kept;
  return {
    summary: study.summary(),
    medium: mediumOf(study),
    solution: outcome && stateRaster(model, outcome),
    frames: steps.length ? steps.map((step) => frameOf(model, step)) : undefined,
    states: study.states(),
    field: outcome?.field,
    marks: outcome?.marks?.() ?? [],
    extras: (outcome?.extras?.() ?? []).concat(exactExtras(study)).map(({ values, flat, ...extra }) => ({
      ...extra,
      raster: stateRaster(model, { field: values, flat }),
    })),
  };
}

/** What the page can ask for. Each stands alone, so a worker's replacement can answer any of them. */
export const JOBS = {
  solve,

  async medium(scene: Scene, engine: Engine, controls: Controls): Promise<Medium> {
    const study = await Study.begin(scene, engine, controls, false);
    return (await mediumDrawer(study))(study);
  },

  /** Solves with an empty cache, so that its times can be set against another method's. */
  solveCold: (scene: Scene, { executors }: Engine, controls: Reporting) =>
    solve(scene, createEngine(executors), controls),

  async measure(
    { scene, states }: { scene: Scene; states?: States },
    engine: Engine,
    controls: Controls,
  ): Promise<Measured> {
    const begun = await Study.begin(scene, engine, controls, true);
    const study = await (states ? begun.withStates(states) : begun).withReference();
    const [{ model }, fine] = [study, study.reference as Reference];
    const off = states && difference(states.last, fine);
    const frames = measuredFrames(study);
    const summary = study.summary();
    const found = await study.findError();
    const shares = found?.squares.map((square) => Math.sqrt(Math.max(0, square)));
    return {
      summary,
      found,
      reference: stateRaster(model, fine),
      error: off && stateRaster(model, off),
      frames: frames.length ? frames : undefined,
      localError: shares ? mapRaster(model, { site: "cell", values: shares }) : undefined,
    };
  },

  ...VERDICT_JOBS,
  ...OUTPUT_JOBS,

  async inspect(
    { scene, target }: { scene: Scene; target: Target },
    engine: Engine,
    controls: Controls,
  ): Promise<Inspection<Raster>> {
    const study = await Study.begin(scene, engine, controls, false);
    const { construction, support, sections } = await inspectSite(study, target);
    const drawn = construction.map((step) => drawnStep(study.model, step));
    return { construction: drawn, support, sections: sections.filter(({ kind }) => kind !== "eigenproblem") };
  },

  /** The first solution minus the second. They share a fine grid, but perhaps not a coarse one. */
  async difference([first, second]: [Solution, Solution], engine: Engine, controls: Controls): Promise<Raster> {
    const own = await Study.begin(first.scene, engine, controls, false);
    const other = await Study.begin(second.scene, engine, controls, false);
    const { model } = own;
    const { between } = own.discretisation;
    if (between) return stateRaster(model, between(other.discretisation, [first.field, second.field]));
    return fieldRaster(model, addScaled(first.field, -1, onOtherCells(other.model, second.field, model)));
  },

  sweepPoint(
    { scene, place, ...asked }: { scene: Scene; place?: number[]; bound?: boolean; fluxes?: boolean },
    engine: Engine,
    controls: Controls,
  ): Promise<SweepResult> {
    return sweepPoint(scene, engine, { ...controls, ...asked }, place);
  },

  recomputeTable: async (request: TableRequest, engine: Engine, controls: Reporting): Promise<Findings> =>
    (await import("./paper-jobs")).recomputeTable(request, engine, controls),
};
