import { atTime, evaluate, mentions } from "../../scene/expression";
import { changesInTime } from "../../scene/geometry";
import { isMoving } from "../../scene/motion";
import { Refusal } from "../../scene/refusal";
import type { Given } from "../posed";
import { type ProblemScene, posedOf, timeOf } from "../posed";

type Posing = Pick<ProblemScene, "problem" | "medium">;

/** Whether κ differs from step to step. A steady problem has the medium of t = 0. */
export const mediumMoves = (scene: Posing): boolean => timeOf(scene.problem) !== undefined && changesInTime(scene);

const dependOnTime = (data: Given[]) =>
  mentions(
    data.map(({ value }) => value),
    "t",
  );

export const boundaryChanges = (scene: Pick<ProblemScene, "problem">): boolean =>
  dependOnTime(posedOf(scene).boundaries.flatMap(({ values }) => values));

/** Whether the source or any boundary's data depend on t. */
export const dataChange = (scene: Pick<ProblemScene, "problem">): boolean =>
  dependOnTime(posedOf(scene).sources) || boundaryChanges(scene);

export const sceneAt = <T extends ProblemScene>(scene: T, t: number): T => ({
  ...scene,
  parameters: atTime(scene.parameters, t),
});

/** The time whose medium holds throughout a step, counted from 0: the step's middle, or the last jump before that. */
export function mediumTime({ problem, medium, parameters }: ProblemScene, step: number): number {
  const { endTime = 0, steps = 1 } = timeOf(problem) ?? {};
  const middle = ((step + 0.5) * endTime) / steps;
  if (medium.jumpEvery === undefined) return middle;
  const interval = evaluate(medium.jumpEvery, parameters);
  return interval * Math.floor(middle / interval + 1e-9);
}

/** Refuses what would change in time and cannot. */
export function checkChanges(scene: Posing): void {
  const [{ medium }, { time, allows }] = [scene, posedOf(scene)];
  if (!time) return;
  if (!allows.includes("changes")) {
    if (changesInTime(scene)) throw new Refusal("κ can change in time only in diffusion.", ["medium"]);
    if (boundaryChanges(scene))
      throw new Refusal("boundary conditions can depend on t only in diffusion.", ["problem"]);
  }
  const stored = medium.features.findIndex(({ capacity }) => capacity !== undefined);
  if (stored >= 0 && medium.features.slice(stored).some(({ motion }) => isMoving(motion)))
    throw new Refusal("the capacity cannot change in time, so neither this shape nor one above it can move.", [
      "medium",
      "features",
      stored,
      "capacity",
    ]);
}
