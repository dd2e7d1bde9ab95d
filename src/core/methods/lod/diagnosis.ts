// What spoils a solution by LOD: correctors that are cut off, or a source that its one function per node cannot carry.

import { CORRECT_SOURCE, unresolvedSource } from "../../estimators/causes/source";
import { errorShare } from "../../estimators/spectral-verdicts";
import { asColumn, extremes, sum } from "../../linalg/matrix";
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

/** Without localisation the error is below this multiple of the source's bubbles. */
const BEYOND_BUBBLE = 3;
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
  const bubbleOn = (id: number) => cells[id].localBasis.bubbleEnergy(asColumn(partOf(loads.source, model.cells[id])));
  const bubble = correctsSource(options) ? 0 : Math.sqrt(sum(solidCells(model).map(bubbleOn)));
  const bySource = found.error <= BEYOND_BUBBLE * errorShare(bubble, energyNorm(model, field));
  const counts = [layers + 2, 2 * layers + 4].map((count) => Math.min(count, covering));
  const wider = counts.map((count) => ({ label: `Use ${counted(count, "layer")}`, method: { layers: count } }));
  const both = wider.map(({ label, method }) => ({
    label: `${label} and correct the source`,
    method: { ...method, ...CORRECT_SOURCE.method },
  }));
  if (bySource) return { causes: [unresolvedSource(model, loads, found, [CORRECT_SOURCE])], fixes: both };
  return { causes: layers < covering ? [cutOff(job, layers, wider)] : [], fixes: [CORRECT_SOURCE, ...both] };
}
