// Which fixes are worth trying, and which of them is offered. A fix is offered only after a trial on the posed problem.

import { equationFor } from "../../equations/equation";
import { type Diagnosis, type Fix, INACCURATE } from "../../multiscale/verdict";
import { Refusal } from "../../scene/refusal";
import { same } from "../../scene/same";
import { setupOf } from "../catalogue/choices";
import { METHODS, type MethodType, methodEntry } from "../catalogue/registry";
import { checkSize, forecast } from "../scene/forecast";
import { loadScene, type Scene } from "../scene/load";
import { beyondVersion1 } from "../scene/versions";
import type { Judgement } from "./judge";

/** A fix, with the scene that it makes. */
export interface Candidate {
  fix: Fix;
  scene: Scene;
}

/** A scene with a fix's options. Those that name another method replace the scene's own. */
export const withFix = (scene: Scene, method: Fix["method"]) => ({
  ...scene,
  method: "type" in method && method.type !== scene.method.type ? method : { ...scene.method, ...method },
});

/** What `work` gives, or nothing if it refuses its scene. */
export async function unlessRefused<T>(work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** Nobody has asked for a trial, so it may be forecast to take only this long, or this many times the scene itself. */
const PATIENCE = { seconds: 30, times: 1.4 };

const secondsOf = (scene: Scene) => forecast(scene, false).seconds;

/** The fixes whose method can solve the scene within the memory limit, and without a long wait. */
async function feasible(scene: Scene, fixes: Fix[], withReference: boolean): Promise<Candidate[]> {
  const longest = Math.max(PATIENCE.seconds, PATIENCE.times * secondsOf(scene));
  const made = fixes.map(({ label, method }) =>
    unlessRefused(() => {
      const fixed = loadScene(withFix(scene, method));
      checkSize(fixed, withReference);
      if (secondsOf(fixed) > longest) return undefined;
      // The scene may call its own method by a name from the literature, which a type would replace.
      const { type, ...options } = method;
      // Another method must mean the same in a file of either version.
      const whole = () => ({ ...method, ...beyondVersion1(fixed.method) });
      return { fix: { label, method: type && type !== scene.method.type ? whole() : options }, scene: fixed };
    }),
  );
  return (await Promise.all(made)).filter((candidate) => candidate !== undefined);
}

/** The method's own fixes in its order. For a large error, those that the entries declare follow, the quickest first. */
export async function candidatesFor(scene: Scene, { diagnosis, proposed }: Judgement): Promise<Candidate[]> {
  const { alarming, measured, expectedError = 0 } = diagnosis;
  if (!alarming) return [];
  const types = expectedError > INACCURATE ? (Object.keys(METHODS) as MethodType[]) : [];
  const remedies = types.flatMap((type) =>
    (methodEntry(type).remedies?.(setupOf(scene)) ?? []).map((fix) => ({ ...fix, method: { type, ...fix.method } })),
  );
  const all = [
    ...(await feasible(scene, proposed, measured)),
    ...(await feasible(scene, remedies, measured)).sort((a, b) => secondsOf(a.scene) - secondsOf(b.scene)),
  ];
  const methods = [scene, ...all.map((candidate) => candidate.scene)].map(({ method }) => method);
  return all.filter((_, k) => methods.findIndex((method) => same(method, methods[k + 1])) === k + 1);
}

/** The share of the error that a fix may leave. Two estimates may err in opposite ways, so they must show more. */
const LEFT = { measured: 0.5, estimated: 0.35 };
/** The same for a fix that only helps. With advection and transport, often no coarse method does better. */
const HELPS = { measured: 0.9, estimated: 0.65 };

/**
 * The first candidate that halves the error, or with advection and transport the one that helps most.
 * `errorAfter` solves a scene, and finds its error in the way in which the verdict's was found.
 */
export async function firstThatMends(
  { expectedError = 0, measured }: Diagnosis,
  candidates: Candidate[],
  errorAfter: (scene: Scene) => Promise<number | undefined>,
): Promise<Diagnosis["fix"]> {
  const how = measured ? "measured" : "estimated";
  let best: Diagnosis["fix"];
  for (const { fix, scene } of candidates) {
    const error = (await errorAfter(scene)) ?? Infinity;
    if (error <= LEFT[how] * expectedError) return { ...fix, error };
    const { advective, kind } = equationFor(scene.problem);
    const mayHelp = advective || kind === "transport";
    if (mayHelp && error < (best?.error ?? HELPS[how] * expectedError)) best = { ...fix, error };
  }
  return best;
}
