// The fluxes of a study's solution and of its reference. Each may solve again, for u = 1 on one boundary.

import { equationFor } from "../../equations/equation";
import type { Outcome } from "../../multiscale/method";
import { fluxesOf } from "../../physics/fluxes/outflows";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { isNonlinear } from "../../scene/geometry";
import type { Context } from "../../solvers/context";
import { solveFine } from "../../solvers/reference";
import type { Discretisation, Findings } from "../discretisations/discretisation";
import type { StepHistory } from "../history";
import type { Part } from "../solving";
import type { Outputs } from "../summary";
import { balanceOf, measuringModel, type Solved } from "./balances";
import { dropIn } from "./conduction";

/** `solve` runs the study's method on other loads. */
export async function fluxesIn(
  discretisation: Discretisation,
  { outcome, stepHistory, reference }: Findings,
  solve: ((part: Pick<Part, "model" | "loads">) => Promise<Outcome>) | undefined,
  context: Context,
): Promise<Outputs["fluxes"]> {
  const { scene, parts } = discretisation;
  const velocity = equationFor(scene.problem).conserves(scene.problem)?.velocity;
  if (!velocity) return undefined;
  context.announce("Fluxes");
  const drop = dropIn(discretisation);
  const of = (solved: Solved, steps: StepHistory, model: Model, unit: (loads: Loads) => Promise<Float64Array>) =>
    fluxesOf(balanceOf(discretisation, solved, steps), velocity, { model, solve: unit }, drop);
  const byFineGrid = (solved: Solved, steps: StepHistory) => {
    const model = measuringModel(parts[0].model, solved);
    return of(solved, steps, model, async (loads) => (await solveFine(model, loads, context)).field);
  };
  const byMethod = (solved: Outcome) => {
    // A method on slabs has no space for a steady problem, whose fine solution costs less than one slab.
    if (scene.slabSteps || !solve) return byFineGrid(solved, stepHistory);
    const model = isNonlinear(scene) ? measuringModel(parts[0].model, solved) : parts[0].model;
    return of(solved, stepHistory, model, async (loads) => {
      if (solved.respond) return solved.respond(loads);
      const unit = await solve({ model, loads });
      return (unit.effective?.() ?? unit).field;
    });
  };
  return {
    solution: outcome && (await byMethod(outcome)),
    reference: reference && (await byFineGrid(reference, reference.stepHistory)),
  };
}
