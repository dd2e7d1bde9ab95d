// Why the adaptive loop has left a large error.

import { blame, type Suspect } from "../../estimators/causes/blame";
import { crossingSuspects, crossingsOf } from "../../estimators/causes/crossings";
import { edgesOf } from "../../mesh/edges";
import type { ErrorEstimate, Explanation } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";
import { counted, percent } from "../../scene/wording";
import { type AdaptiveOptions, MOST_STEPS } from "./options";

/** How a run ended. */
export interface Ending {
  /** The relative bound of the solution. */
  bound: number;
  /** Whether the bound was still falling when the steps ran out. */
  cutShort: boolean;
  /** The element that each tile belongs to. */
  elementOf: Float64Array;
}

export function explainAdaptive(
  tiles: Model,
  { tolerance, iterations }: AdaptiveOptions,
  { bound, cutShort, elementOf }: Ending,
  found: ErrorEstimate,
): Explanation {
  const steps = Math.min(MOST_STEPS, Math.max(20, 2 * iterations));
  const lower = Number((found.error / 3).toPrecision(1));
  const loose: Suspect = {
    verdict: "loose-tolerance",
    title: "The tolerance allows this error.",
    message: `The loop stopped as soon as its bound was below ${percent(tolerance)}.`,
    fixes: [{ label: `Ask for ${percent(lower)}`, method: { tolerance: lower, iterations: steps } }],
  };
  const hurried: Suspect = {
    verdict: "too-few-steps",
    title: "The loop ran out of steps.",
    message: `It may take ${counted(iterations, "step")}, and these have not brought its bound down to the tolerance.`,
    fixes: [{ label: `Allow ${steps} steps`, method: { iterations: steps } }],
  };
  const stuck: Suspect = {
    verdict: "refinement-exhausted",
    title: "Refining no longer helps.",
    message: "The cells with the most error are as small as they may be, or splitting them has raised the bound.",
    fixes: [],
  };
  // An edge between two tiles of one element is no coarse edge.
  const { edges } = edgesOf(tiles);
  const isCoarse = (k: number) => edges[k].outer || new Set(edges[k].cells.map((id) => elementOf[id])).size > 1;
  const crossed = () =>
    crossingSuspects(
      tiles,
      "Smaller cells only add such edges, and oversampled functions disagree on them.",
      () => (cutShort ? hurried.fixes : []),
      crossingsOf(tiles).map((crossing, k) => (isCoarse(k) ? crossing : undefined)),
    );
  const suspects = bound <= tolerance ? [loose] : cutShort && bound < 1 ? [hurried] : [...crossed(), stuck];
  return { causes: blame(tiles, found, { squares: found.squares, suspects }) };
}
