// How far a solution is from the fine one, whether that was measured or estimated.
import { sum } from "../../linalg/matrix";

export interface ErrorEstimate {
  /** The relative error: that of `errors.energy`, or in transport of `errors.l2`. */
  error: number;
  /** Each coarse cell's part of the squared relative error. They add up to its square. */
  squares: Float64Array;
  /** Whether it was measured against the fine solution. */
  measured: boolean;
}

/** An error, shared among the coarse cells in proportion to `parts`. */
export function apportioned(error: number, parts: Float64Array, measured: boolean): ErrorEstimate {
  const scale = error ** 2 / (sum(parts) || 1);
  return { error, squares: parts.map((part) => scale * part), measured };
}
