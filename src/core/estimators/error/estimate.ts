// How far a solution is from the fine one, whether that was measured or estimated.
import { sum } from "../../linalg/matrix";
import type { ErrorEstimate } from "../../multiscale/verdict";

export type { ErrorEstimate };

/** An error, shared among the coarse cells in proportion to `parts`. */
export function apportioned(error: number, parts: Float64Array, measured: boolean): ErrorEstimate {
  const scale = error ** 2 / (sum(parts) || 1);
  return { error, squares: parts.map((part) => scale * part), measured };
}
