// Hands a solution with unknowns at nodes to the estimator of the problem that was posed.
import type { ErrorEstimate } from "../../estimators/error/estimate";
import { estimateInTime, type Run } from "../../estimators/error/in-time";
import { estimateOnSlabs } from "../../estimators/error/slabs";
import { estimateNonlinear, estimateSteady } from "../../estimators/error/steady";
import { addScaled, minus } from "../../linalg/matrix";
import { raised } from "../../physics/boundary/level";
import { timeOf } from "../../physics/posed";
import { isNonlinear } from "../../scene/geometry";
import type { Context, Step } from "../../solvers/context";
import type { Part } from "../solving";
import type { Discretisation, Solved } from "./discretisation";

/** A run whose history may have dropped some levels. Those are interpolated between the ones that it has kept. */
function runOf({ model, loads }: Part, kept: Step[], name: "field" | "temperature"): Run {
  const levelAt = (index: number) => {
    const next = kept.findIndex((step) => step.index >= index);
    const [before, after] = [kept[next - 1], kept[next]];
    const own = after[name] as Float64Array;
    if (after.index === index) return own;
    const share = (after.index - index) / (after.index - before.index);
    return addScaled(own.slice(), share, minus(before[name] as Float64Array, own));
  };
  const openingAt = (index: number) => kept.find((step) => step.index === index + 1)?.opening;
  return {
    model,
    loads,
    fieldAt: (index, after) => raised(model, loads.level, (after && openingAt(index)) || levelAt(index), -1),
  };
}

export function estimateNodal(
  { scene, parts }: Discretisation,
  { solution, stepHistory: { kept } }: Solved,
  context: Context,
): Promise<ErrorEstimate | undefined> {
  if (timeOf(scene.problem)) {
    const runs = parts.map((part, k) => runOf(part, kept, k ? "temperature" : "field"));
    return scene.slabSteps ? estimateOnSlabs(runs[0], scene.slabSteps, context) : estimateInTime(runs, context);
  }
  const [{ model, loads }] = parts;
  const estimate = isNonlinear(scene) ? estimateNonlinear : estimateSteady;
  return estimate(model, loads, raised(model, loads.level, solution.field, -1), context);
}
