// The error of a steady solution, from its residual alone.
import { addScaled } from "../../linalg/matrix";
import { raised } from "../../physics/boundary/level";
import { settled } from "../../physics/fields";
import { type Loads, totalLoad } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import type { Context } from "../../solvers/context";
import { modelAt } from "../../solvers/stepping/picard";
import { scaleOf, settledEstimate } from "./attempts";
import { compared, conforming, withCorrector } from "./corrector";
import type { ErrorEstimate } from "./estimate";
import { Unsettled } from "./settling";

type Estimator = (
  model: Model,
  loads: Loads,
  field: Float64Array,
  context: Pick<Context, "pause">,
) => Promise<ErrorEstimate | undefined>;

/** The error of a field that is meant to solve the model with these loads. There is none if it does not settle. */
export const estimateSteady: Estimator = (model, loads, field, { pause }) =>
  withCorrector(pause, async (corrector) => {
    const start = conforming(model, loads, field);
    const correction = (await corrector.inverseOf(model))(residualOf(model, totalLoad(loads), start));
    return settledEstimate(async (tolerance) => {
      const corrected = settled(model, addScaled(correction(tolerance), 1, start));
      return compared(model, loads, { field, start, corrected });
    });
  });

const MOST_UPDATES = 30;
/** Picard's updates may shrink slowly, so the last must be this much smaller than the tolerance. */
const CAUTION = 0.25;

/** The same for κ(x, u). The correction changes κ in turn, so it is repeated as in Picard iteration. */
export const estimateNonlinear: Estimator = (model, loads, field, { pause }) =>
  withCorrector(pause, (corrector) => {
    let corrected = conforming(model, loads, field);
    return settledEstimate(async (tolerance) => {
      for (let update = 0; update < MOST_UPDATES; update++) {
        const [start, now] = [corrected, modelAt(model, raised(model, loads.level, corrected))];
        const correction = (await corrector.inverseOf(now))(residualOf(now, totalLoad(loads), start));
        corrected = settled(now, addScaled(correction(tolerance), 1, start));
        const found = compared(now, loads, { field, start, corrected });
        // The first correction is made with the solution's own κ, and says nothing of how that changes.
        if (update && found.correction <= CAUTION * tolerance * scaleOf(found)) return found;
      }
      throw new Unsettled();
    });
  });
