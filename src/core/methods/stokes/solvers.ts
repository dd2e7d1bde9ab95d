import { drivingOf } from "../../equations/stokes/model";
import type { Outcome, Solver } from "../../multiscale/method";
import type { CoarseFlow } from "../../multiscale/stokes/space";
import { withJumps } from "../../physics/dg/jumps";
import type { Model } from "../../physics/model";
import { explainFlowModes, explainMoments } from "./causes";
import { solveByMoments } from "./crouzeix-raviart";
import { solveDg } from "./dg";
import { inspectDg, inspectNeighbourhood } from "./inspect-modes";
import { inspectMoments } from "./inspect-moments";
import { solveConforming } from "./online";
import { type CrOptions, type FlowGmsfemChoices, spelledOut } from "./options";

function brokenOutcome(model: Model, { field, flow, dofs }: CoarseFlow): Outcome {
  return { field, flow, dofs, warnings: [], ...withJumps(model, field) };
}

export const crSolver: Solver<CrOptions> = {
  solve: async (model, loads, options, context) => ({
    ...brokenOutcome(model, await solveByMoments(drivingOf(loads), options, context)),
    explain: (found) => explainMoments(model, drivingOf(loads), options, found),
  }),
  inspect: inspectMoments,
};

export const flowGmsfemSolver: Solver<FlowGmsfemChoices> = {
  async solve(model, loads, given, context) {
    const options = spelledOut(given);
    const explain: Outcome["explain"] = (found) => explainFlowModes(model, options, found);
    if (options.coupling === "dg")
      return { ...brokenOutcome(model, await solveDg(drivingOf(loads), options, context)), explain };
    const { state, warnings } = await solveConforming(model, drivingOf(loads), options, context);
    return { field: state.field, flow: state.flow, dofs: state.dofs, warnings, explain };
  },
  inspect: (model, loads, id, options, ...rest) =>
    (options.coupling === "dg" ? inspectDg : inspectNeighbourhood)(model, loads, id, spelledOut(options), ...rest),
};
