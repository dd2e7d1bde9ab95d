// The medium and the loads at each step of a run in time.

import { buildLoads, type Loads, withPenaltyLoads } from "../../physics/loads";
import { mediumMoves, mediumTime, sceneAt } from "../../physics/medium/changing";
import { type Model, resampled } from "../../physics/model";
import { digest } from "../../runtime/digest";
import { Recent } from "../../runtime/recent";
import { Refusal } from "../../scene/refusal";
import { short } from "../../scene/wording";

/** The last few media. The solution, the reference, their errors and their pictures all ask for the same ones. */
const media = new Recent<Model>(1e6);

function readAt<T>(t: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(`at t = ${short(t)}, ${error.reason}`, error.path) : error;
  }
}

/** The model with the medium of a step, counted from 0. It is the same object for as long as the medium stands. */
export function modelOnStep(model: Model, step: number): Model {
  const { geometry, kept, cells } = model;
  const t = mediumMoves(geometry) ? mediumTime(geometry, step) : 0;
  if (!t) return model;
  return media.get(digest([model, t]), kept.length + 100 * cells.length, () =>
    readAt(t, () => resampled(model, sceneAt(geometry, t).parameters)),
  );
}

/** The model of the step that ends at a time level, and at level 0 of the first step. */
export const modelAtLevel = (model: Model, level: number): Model => modelOnStep(model, Math.max(0, level - 1));

/** The same loads at another time. */
export const loadsAt = (model: Model, { scene, level }: Loads, t: number): Loads =>
  readAt(t, () => withPenaltyLoads(model, buildLoads(sceneAt(scene, t), model, level)));
