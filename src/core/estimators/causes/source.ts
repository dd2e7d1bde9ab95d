// The error that a source leaves inside the coarse cells, where a basis for the homogeneous equation has nothing to offer.

import { dot, extremes, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { localErrors } from "../../multiscale/local-errors";
import { atCells, type Cause, type ErrorEstimate, type Fix, worstCells } from "../../multiscale/verdict";
import { energyNorm, isZero } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { timeOf } from "../../physics/posed";
import type { Context } from "../../solvers/context";
import { usualKappa } from "./cells";

/** In time the last level acts as a source too, so the corrector serves a problem that has none. */
export const correcting = ({ scene }: Loads): Fix => ({
  label: timeOf(scene.problem) ? "Correct each time step" : "Correct the source",
  method: { sourceCorrector: "on" },
});

/** κ is low where it is this many times below the medium's median. */
const LOW = 8;

/** The worst cells that have a source and a low κ, if those hold most of the worst cells' error. */
function lowCells(model: Model, { source }: Loads, found: ErrorEstimate): number[] {
  const [{ cells }, usual] = [model, usualKappa(model)];
  const worst = worstCells(found);
  const low = worst.filter(
    (id) => LOW * extremes(cells[id].operator.kappa)[0] <= usual && !isZero(partOf(source, cells[id])),
  );
  const [own, all] = [low, worst].map((ids) => sum(ids.map((id) => found.squares[id])));
  return 2 * own > all ? low : [];
}

/** The cause, for a method that has found the source to be at fault. */
export function unresolvedSource(model: Model, loads: Loads, found: ErrorEstimate, fixes: Fix[]): Cause {
  const low = lowCells(model, loads, found);
  const [title, message] = low.length
    ? [
        "A source lies inside low κ.",
        "The solution swells there, and is nearly flat around it. The slowest modes belong to high κ, so they miss the swelling.",
      ]
    : [
        "The basis cannot carry the source.",
        "The source raises a bump between the features inside each coarse cell, and the basis functions follow only its broadest part.",
      ];
  return { verdict: "unresolved-source", title, message, ...atCells(model, low), fixes };
}

/** The bumps that the source raises in some cells must have this share of their squared error to answer for it. */
const ANSWERS = 0.5;

/** Whether a source inside low κ answers for the error. It is weighed by the bubble that it raises in each of the worst cells. */
export async function isSourceInLowKappa(
  { model, loads, context }: { model: Model; loads: Loads; context: Context },
  field: Float64Array,
  found: ErrorEstimate,
): Promise<boolean> {
  const low = lowCells(model, loads, found);
  if (!low.length) return false;
  const places = low.map((id) => ({ id, cells: [id] }));
  const bubbles = await localErrors(model, loads.source, places, context);
  const energy = sum(bubbles.map(([bubble], k) => dot(bubble, partOf(loads.source, model.cells[low[k]]))));
  return energy > ANSWERS * sum(low.map((id) => found.squares[id])) * (energyNorm(model, field) ** 2 + energy);
}
