// What spoils a solution by LOD: correctors that are cut off, or a source that its one function per node cannot carry.

import { correcting, unresolvedSource } from "../../estimators/causes/source";
import { errorShare } from "../../estimators/spectral-verdicts";
import { asColumn, dot, extremes, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { coveringLayers } from "../../mesh/patches";
import type { Job } from "../../multiscale/method";
import { correctsSource } from "../../multiscale/options";
import type { PlacedCell } from "../../multiscale/patches/patch-solver";
import { type Cause, type ErrorEstimate, type Explanation, type Fix, INACCURATE } from "../../multiscale/verdict";
import { energyNorm } from "../../physics/fields";
import { solidCells } from "../../physics/model";
import { counted } from "../../scene/wording";
import type { LodOptions } from "./options";

/** Without localisation the error is below this multiple of the bubbles that the source raises inside the cells. */
const BEYOND_BUBBLE = 2;
/** Above this contrast within a coarse cell, correctors decay slowly. */
const HIGH_CONTRAST = 100;

function cutOff({ model }: Job<LodOptions>, layers: number, fixes: Fix[]): Cause {
  const contrasted = model.cells.some(({ operator }) => {
    const [low, high] = extremes(operator.kappa);
    return high > HIGH_CONTRAST * low;
  });
  const why = contrasted
    ? " They decay slowly at this contrast, since LOD's interpolation is blind to κ and a corrector runs along each channel."
    : "";
  return {
    verdict: "too-few-layers",
    title: "The patches are too small.",
    message: `${counted(layers, "layer cuts", "layers cut")} the correctors off before they have decayed.${why}`,
    fixes,
  };
}

export function explain(
  job: Job<LodOptions>,
  cells: PlacedCell<unknown>[],
  { field, layers }: { field: Float64Array; layers: number },
  found: ErrorEstimate,
): Explanation {
  if (found.error <= INACCURATE) return { causes: [] };
  const { model, loads, options } = job;
  const covering = coveringLayers(model.partition);
  const bubbleOn = (id: number) => {
    const source = partOf(loads.source, model.cells[id]);
    return dot(source, cells[id].localBasis.interiorSolution(asColumn(source)).data);
  };
  const squares = new Float64Array(model.cells.length);
  if (!correctsSource(options)) for (const id of solidCells(model)) squares[id] = bubbleOn(id);
  const bySource = found.error <= BEYOND_BUBBLE * errorShare(Math.sqrt(sum(squares)), energyNorm(model, field));
  const counts = [layers + 2, 2 * layers + 4].map((count) => Math.min(count, covering));
  const wider = counts.map((count) => ({ label: `Use ${counted(count, "layer")}`, method: { layers: count } }));
  const correct = correcting(loads);
  const both = wider.map(({ method }) => ({
    label: `${correct.label} on ${counted(method.layers, "layer")}`,
    method: { ...method, ...correct.method },
  }));
  // The interpolation spreads a bubble's error over its neighbours, so the bubbles say better where it arises.
  if (bySource) return { causes: [unresolvedSource(model, loads, { ...found, squares }, [correct])], fixes: both };
  return { causes: layers < covering ? [cutOff(job, layers, wider)] : [], fixes: [correct, ...both] };
}
