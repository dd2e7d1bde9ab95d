// Every estimate takes the solution to a continuous function with the right boundary data, corrects that roughly by its
// residual, and measures the solution against the result. This file decides how rough the correction may be.
import { Refusal } from "../../scene/refusal";
import { apportioned, type ErrorEstimate } from "./estimate";
import { Unsettled } from "./settling";

/** What one try has found. All three sizes are energy norms. */
export interface Attempt extends Pick<ErrorEstimate, "field" | "squares"> {
  error: number;
  /** Of the corrected solution, which stands in for the fine one. If that is constant, it is 0 and the error is absolute. */
  norm: number;
  correction: number;
}

/** The share of itself to which a correction is first found. */
const TOLERANCE = 0.25;
/** A correction may be this many times what has to be known, before it is found more closely. */
const SLACK = 1.25;
/** Relative errors below this need not be told apart. */
const NEGLIGIBLE = 1e-5;
const MOST_ATTEMPTS = 5;

/** The size beside which the correction's own error must be small: the lesser of the error and the fine solution. */
export const scaleOf = ({ error, norm }: Attempt): number => Math.min(norm, Math.max(error, NEGLIGIBLE * norm));

/**
 * Tries until the result can be trusted. One try is enough, unless closing the jumps of a broken solution has added to
 * its error, or the error dwarfs the fine solution.
 */
export async function settledEstimate(
  attempt: (tolerance: number) => Promise<Attempt>,
): Promise<ErrorEstimate | undefined> {
  try {
    for (let tolerance = TOLERANCE, count = 0; count < MOST_ATTEMPTS && tolerance > 0; count++) {
      const found = await attempt(tolerance);
      const { error, norm, correction, squares, field } = found;
      if (norm === 0 || tolerance * correction <= SLACK * TOLERANCE * scaleOf(found))
        return { ...apportioned(error / (norm || 1), squares), field, measured: false };
      tolerance = (TOLERANCE * scaleOf(found)) / correction / SLACK;
    }
  } catch (error) {
    // A corrected solution may leave the range in which κ(u) is positive, or a coupled step may not converge.
    if (!(error instanceof Unsettled || error instanceof Refusal)) throw error;
  }
  return undefined;
}
