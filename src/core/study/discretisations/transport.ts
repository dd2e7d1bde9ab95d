// The study of a transport problem: its reference and its summary. There is no energy, so errors are in L² and L¹.

import { initialValues, transportOf } from "../../equations/transport/data";
import { breakthroughOf, integralOf, measuresOf, type Production, type Timed } from "../../equations/transport/outlet";
import { fractionalFlow } from "../../equations/transport/two-phase";
import { apportioned } from "../../estimators/error/estimate";
import { extremes, minus, sum } from "../../linalg/matrix";
import { cellCentres, cellCount } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { cellMeans, onOtherCells } from "../../physics/fields";
import type { Model } from "../../physics/model";
import type { Warning } from "../../scene/refusal";
import type { State } from "../../solvers/context";
import { flowOf, inflowRange } from "../../solvers/transport/flow";
import { SCHEMES } from "../../solvers/transport/schemes";
import type { Flow } from "../../solvers/transport/sides";
import type { StepHistory } from "../history";
import type { Summary } from "../summary";
import type { Discretisation, Findings, FineScene } from "./discretisation";
import { type Discretise, historyOf, partFor } from "./discretisation";
import { measuredOverTime } from "./over-time";

const schemeOf = ({ fine }: FineScene) => SCHEMES[fine.scheme];

const fractionsOf = (stepHistory?: StepHistory): Timed =>
  (stepHistory?.summary()?.steps ?? []).flatMap(
    ({ time = 0, outlet }): Timed => (outlet?.fraction === undefined ? [] : [[time, outlet.fraction]]),
  );

/** A difference below this share of F is rounding. */
const ROUNDING = 1e-10;

/** How far the data could move F from `start`. The inflow decides, or failing that the initial value or the source. */
function reachOf(model: Model, flow: Flow, last: State, start: number): number {
  const transport = transportOf(model);
  const { viscosityRatio } = transport;
  const candidates = [
    () => (viscosityRatio ? [1] : inflowRange(model, flow)),
    () => extremes(initialValues(transport, cellCentres(model.mesh)).map((u) => fractionalFlow(u, viscosityRatio))),
    () => extremes(last.field),
  ];
  for (const values of candidates.slice(0, viscosityRatio ? 2 : 3)) {
    const reach = Math.max(0, ...values().map((value) => Math.abs(value - start)));
    if (reach > ROUNDING * Math.abs(start)) return reach;
  }
  return 0;
}

/** The least of a tracer's initial and inflowing values. A saturation has a true zero, and so no level. */
function levelOf(model: Model, flow: Flow): number {
  const transport = transportOf(model);
  if (transport.viscosityRatio) return 0;
  return Math.min(extremes(initialValues(transport, cellCentres(model.mesh)))[0], ...inflowRange(model, flow));
}

function summary(scene: FineScene, model: Model, flow: Flow, findings: Findings): Omit<Summary, "seconds"> {
  const { solution, outcome, reference, stepHistory } = findings;
  const { layout, unknowns } = schemeOf(scene);
  const { l2, l1, spread } = measuresOf(model, layout);
  const productionOf = (state: State, own: StepHistory): Production => ({
    breakthrough: breakthroughOf(fractionsOf(own), (start) => reachOf(model, flow, state, start)),
    ...own.kept.at(-1)?.outlet,
    ...spread(state.field),
  });

  const fineNorms = new Map(reference?.stepHistory.kept.map(({ index, field }) => [index, l2(field)]));
  const measured = historyOf(findings, scene.slabSteps, ({ field }, { index }, isError) => ({
    l2: isError ? l2(field) : (fineNorms.get(index) ?? 0),
    energy: 0,
  }));
  const fineSteps = solution && reference?.stepHistory.summary()?.steps;
  const steps = (measured?.steps ?? []).map(({ errors, ...step }) => ({
    ...step,
    errors: errors && { l2: errors.l2 },
    fineOutlet: fineSteps?.[step.index]?.outlet,
  }));
  const errorAt = (index: number) => (steps[index]?.errors?.l2 ?? 0) * (fineNorms.get(index) || 1);
  const overTime = (norm: (index: number) => number | undefined) =>
    Math.sqrt(
      integralOf((reference?.stepHistory.kept ?? []).map(({ index, time = 0 }) => [time, (norm(index) ?? 0) ** 2])),
    );
  // Slabs are linear in time, so where every level is kept they can be integrated exactly.
  const exact =
    reference?.stepHistory.stride === 1 && reference.stepHistory.kept[1]?.opening && !reference.flat
      ? measuredOverTime(model, reference.stepHistory.kept, stepHistory.kept)
      : undefined;
  const norms = reference && {
    l2: l2(reference.field),
    l1: l1(reference.field),
    overTime: { l2: exact ? exact.norms.l2 : overTime((index) => fineNorms.get(index)) },
  };

  const [curve, fineCurve] = [fractionsOf(stepHistory), fractionsOf(reference?.stepHistory)];
  const gaps = curve.length === fineCurve.length ? curve : [];
  const errors = solution &&
    reference &&
    norms && {
      l2: l2(minus(solution.field, reference.field)) / (norms.l2 || 1),
      l1: l1(minus(solution.field, reference.field)) / (norms.l1 || 1),
      overTime: { l2: exact?.errors?.l2 ?? overTime(errorAt) / (norms.overTime.l2 || 1) },
      curve:
        gaps.length > 1
          ? integralOf(gaps.map(([time, own], k) => [time, Math.abs(own - fineCurve[k][1])])) / gaps[gaps.length - 1][0]
          : undefined,
      ...reference.furtherErrors?.(solution),
    };

  const zero: Warning = {
    code: "zero-reference",
    message: "The fine solution is zero, so the errors are absolute.",
    absolute: ["l2", "l1", "overTime.l2", "means", "flux"],
  };
  const warnings = [
    ...model.warnings,
    ...(flow.warnings ?? []),
    ...(outcome?.warnings ?? []),
    ...(reference?.warnings ?? []),
    ...(errors && !norms.l2 ? [zero] : []),
  ];
  const finest = reference && productionOf(reference, reference.stepHistory);
  return {
    dofs: {
      fine: unknowns?.(model, scene.fine) ?? (layout === "cells" ? cellCount(model.mesh) : model.freeCount),
      coarse: outcome?.dofs,
    },
    reference: norms,
    errors,
    outlet: solution ? productionOf(solution, stepHistory) : finest,
    fineOutlet: solution && finest,
    history: measured && { ...measured, steps },
    warnings,
  };
}

/** One run's last state minus another's on the same fine cells. If either is constant on each cell, so is this. */
function between(scene: FineScene, model: Model, other: Discretisation, fields: Float64Array[]): State {
  const flat = [scene, other.scene].map((own) => schemeOf(own).layout === "cells");
  const [{ model: from, loads }] = other.parts;
  // This refuses meshes that differ, so it is called for a flat field too.
  const moved = onOtherCells(from, flat[1] ? loads.source : fields[1], model);
  const [a, b] = [fields[0], flat[1] ? fields[1] : moved].map((field, k) =>
    flat[1 - k] && !flat[k] ? cellMeans(model, field) : field,
  );
  return { field: minus(a, b), flat: flat[0] || flat[1] };
}

export const discretise: Discretise = async (scene, context) => {
  const part = await partFor(scene, context);
  const [{ model }, { layout, load }] = [part, schemeOf(scene)];
  const flow = await flowOf(model, context);
  return {
    scene,
    parts: [part],
    // There may be more cells than nodes.
    stepSize: 1.5,
    flow,
    async solveFine(running) {
      const solve = await load();
      const start = running.clock();
      return { ...(await solve(model, scene.fine, running)), seconds: running.clock() - start };
    },
    withLevel: (state) => state,
    summary: (findings) => summary(scene, model, flow, findings),
    measureError({ field, flat }, reference) {
      const { l2, squares } = measuresOf(model, layout);
      const own = squares(field);
      const parts = Float64Array.from(model.cells, (cell) =>
        sum(flat ? Array.from(cell.cells, (c) => own[c]) : partOf(own, cell)),
      );
      // A front from 301 into 300 is no better resolved than one from 1 into 0.
      const level = levelOf(model, flow);
      const [whole, above] = [reference.field, reference.field.map((u) => u - level)].map((u) => l2(u));
      return apportioned(l2(field) / ((above > ROUNDING * whole ? above : whole) || 1), parts);
    },
    estimateError: async () => undefined,
    between: (other, fields) => between(scene, model, other, fields),
  };
};
