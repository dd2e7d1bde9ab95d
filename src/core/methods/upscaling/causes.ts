// Why an upscaled solution is far off.

import { detailAveraged, unseparated } from "../../estimators/causes/averaging";
import { blame } from "../../estimators/causes/blame";
import { coarseGrid, TO_MSFEM } from "../../estimators/causes/cells";
import type { ErrorEstimate, Explanation } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";

/** No other tensor brings the bends back, so the fix is MsFEM, which keeps the local solutions that upscaling drops. */
export function explainUpscaling(model: Model, found: ErrorEstimate): Explanation {
  const suspects = [unseparated(model, TO_MSFEM), detailAveraged(model, TO_MSFEM), coarseGrid(TO_MSFEM)];
  return { causes: blame(model, found, { squares: found.squares, suspects }) };
}
