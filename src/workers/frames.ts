// The steps of a run as pictures for the timeline.

import {
  type DrawnMap,
  drawnMap,
  fieldRaster,
  flatRaster,
  mapRaster,
  type Raster,
  stateRaster,
} from "../core/display/raster";
import { sharesAt } from "../core/mesh/grid";
import { mediumMoves } from "../core/physics/medium/changing";
import type { Model } from "../core/physics/model";
import type { Point } from "../core/scene/figures";
import type { Adaptation } from "../core/solvers/adaptation";
import type { Step } from "../core/solvers/context";
import { modelAtLevel } from "../core/solvers/stepping/media";
import { difference, referenceFor } from "../core/study/discretisations/discretisation";
import type { StepHistory } from "../core/study/history";
import type { Study } from "../core/study/solve";

export interface Frame extends Pick<Step, "index" | "time" | "dofs" | "residual" | "outlet"> {
  solution: Raster;
  /** κ on the step that ends here, where it changes. */
  kappa?: Raster;
  /** The indicator of an enrichment step at each node, and the sum of the functions that the marked nodes add. */
  indicator?: Raster;
  added?: Raster;
  /** The marked nodes' places, in shares of the domain's sides. */
  markedNodes?: Point[];
  adaptation?: Adaptation<DrawnMap>;
}

export interface MeasuredFrame {
  index: number;
  /** Only time steps have a reference of their own. */
  reference?: Raster;
  error?: Raster;
}

/** The frames that are new since the last report. Those off the stride have been dropped to save memory. */
export interface StepsReport {
  kind: Step["kind"];
  frames: Frame[];
  stride: number;
}

export function frameOf(model: Model, step: Step): Frame {
  const { index, time, dofs, residual, outlet, enrichment, adaptation } = step;
  const kappa = mediumMoves(model.geometry) ? flatRaster(model, modelAtLevel(model, index).whole.kappa) : undefined;
  const frame = { index, time, dofs, residual, outlet, kappa, solution: stateRaster(model, step) };
  if (adaptation) {
    const maps = adaptation.maps.map((map) => drawnMap(model, map));
    return { ...frame, adaptation: { ...adaptation, boxes: adaptation.boxes.slice(), maps } };
  }
  if (!enrichment) return frame;
  const { indicator, marked, added } = enrichment;
  const { coarse } = model.partition;
  return {
    ...frame,
    indicator: mapRaster(model, { site: "node", values: indicator }),
    added: added && fieldRaster(model, added),
    markedNodes: added && marked.map((vertex) => sharesAt(model.grid, coarse.vertexPoints[vertex])),
  };
}

/** A function that gives the steps that a history has gained since it was last called. */
export function reporterOf(model: Model): (history: StepHistory) => StepsReport {
  let sent = -1;
  return ({ kept, stride }) => {
    const frames = kept.filter(({ index }) => index > sent && index % stride === 0).map((step) => frameOf(model, step));
    sent = frames.at(-1)?.index ?? sent;
    return { kind: kept[0].kind, frames, stride };
  };
}

export function measuredFrames(study: Study): MeasuredFrame[] {
  const { model, solution, stepHistory, reference } = study;
  if (!solution)
    return (reference?.stepHistory.kept ?? []).map((step) => ({
      index: step.index,
      reference: stateRaster(model, step),
    }));
  return stepHistory.kept.flatMap((step) => {
    const fine = referenceFor(step, reference);
    if (!fine) return [];
    return {
      index: step.index,
      reference: step.kind === "time" ? stateRaster(model, fine) : undefined,
      error: stateRaster(model, difference(step, fine)),
    };
  });
}
