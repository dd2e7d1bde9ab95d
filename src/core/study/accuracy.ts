// Solves a scene with ever richer options, until its estimated error is safely below the accuracy that it asks for.

import { type ErrorEstimate, noError } from "../estimators/error/estimate";
import { goalFor } from "../multiscale/options";
import type { Accuracy, Tuning } from "../multiscale/tuning";
import type { Warning } from "../scene/refusal";
import { percent } from "../scene/wording";
import { type Context, showing } from "../solvers/context";
import { memoryLimit } from "../solvers/cost";
import { type Discretisation, errorOf, type Findings } from "./discretisations/discretisation";
import { forecast } from "./scene/forecast";
import type { Scene } from "./scene/load";
import { unlessRefused } from "./verdict/fixes";

/** How a search ended. */
export interface Pursued {
  accuracy: Accuracy;
  estimate?: ErrorEstimate;
  warnings: Warning[];
}

/** A study that has solved the scene with some options. */
interface Trial extends Findings {
  method: Scene["method"];
  discretisation: Discretisation;
  run: Context;
}

/**
 * A stage, since the app solves a scene again for its verdict and for each inspection. The options determine the
 * solution, so that can come along with the context, which plays no part in the key.
 */
async function estimated(own: Discretisation, _options: Scene["method"], context: Context & { trial: Trial }) {
  // A solution that is constant has no energy, and every method finds it.
  if (own.constantSolution) return { estimate: noError(own.parts[0].model) };
  return { estimate: await errorOf(own, context.trial, context) };
}

/** The search has stalled when this many trials in a row have each left this share of the least error before them. */
const [PATIENCE, STALLED] = [3, 0.9];

const LIMITS = {
  options: () => "The options that are left to choose can do no more. Leave out those that the method names.",
  memory: () => `More would not fit in the limit of ${memoryLimit() / 1e9} GB of memory.`,
  refusal: () => "The method cannot solve this scene with richer options.",
  stall: () => "Richer options no longer lower it.",
};

function shortfall({ asked, estimated }: Accuracy, limit: keyof typeof LIMITS): Warning {
  const message =
    estimated === undefined
      ? `The accuracy of ${percent(asked)} could not be checked, since the error has no estimate here.`
      : `The accuracy of ${percent(asked)} was not reached: the error is estimated at ${percent(estimated)}. ${LIMITS[limit]()}`;
  return { code: "accuracy-not-reached", message };
}

/** The best trial, and how the search ended. `attempt` solves the scene with some options. */
export async function pursue<T extends Trial>(
  scene: Scene,
  asked: number,
  attempt: (method: Scene["method"]) => Promise<T>,
): Promise<{ best: T; pursued: Pursued }> {
  const goal = goalFor(asked);
  // Room is kept for the fine solve if there is any, so that the result does not depend on whether one follows.
  const reference = forecast(scene, true).bytes <= memoryLimit();
  const fits = (method: Scene["method"]) => forecast({ ...scene, method }, reference).bytes <= memoryLimit();
  const tried = async (method: Scene["method"]) => {
    const trial = await attempt(method);
    const { discretisation, run, outcome } = trial;
    const { estimate } = await run.cached(estimated, discretisation, method, Object.assign(showing(run), { trial }));
    return { trial, estimate, error: estimate?.error ?? Infinity, tuning: outcome?.tuning as Tuning };
  };
  let last = await tried(scene.method);
  let [best, idle] = [last, 0];
  let limit: keyof typeof LIMITS = "stall";
  while (last.estimate && best.error > goal && idle < PATIENCE) {
    const { method } = last.trial;
    const candidates = last.tuning
      .richer(scene.method, last.estimate, goal)
      .map((change) => ({ ...method, ...change }));
    const next = candidates.find(fits);
    const richer = next && (await unlessRefused(() => tried(next)));
    if (!richer) {
      limit = next ? "refusal" : candidates.length ? "memory" : "options";
      break;
    }
    last = richer;
    idle = last.error > STALLED * best.error ? idle + 1 : 0;
    if (last.error < best.error) best = last;
  }
  const { trial, estimate, error, tuning } = best;
  const accuracy = { asked, estimated: estimate?.error, reached: error <= asked, chosen: tuning.chosen };
  return {
    best: trial,
    pursued: { accuracy, estimate, warnings: accuracy.reached ? [] : [shortfall(accuracy, limit)] },
  };
}
