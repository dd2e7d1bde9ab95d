// How far a solution is from the fine one, whether that was measured or estimated.
import { sum } from "../../linalg/matrix";
import type { ErrorEstimate } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";
import { fieldSizeOf } from "../../physics/region";

export type { ErrorEstimate };

/** The square of an error, shared among the coarse cells in proportion to `parts`. */
export function apportioned(error: number, parts: Float64Array): Pick<ErrorEstimate, "error" | "squares"> {
  const scale = error ** 2 / (sum(parts) || 1);
  return { error, squares: parts.map((part) => scale * part) };
}

/** The error of a solution that is known to be the fine one. */
export const noError = (model: Model): ErrorEstimate => ({
  error: 0,
  squares: new Float64Array(model.cells.length),
  field: new Float64Array(fieldSizeOf(model)),
  measured: false,
});
