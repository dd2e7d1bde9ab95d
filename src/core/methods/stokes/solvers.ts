import type { PosedFlow } from "../../equations/stokes/driving";
import { drivingOf } from "../../equations/stokes/model";
import type { Outcome, Solver } from "../../multiscale/method";
import { conformingSpace, solveIn } from "../../multiscale/stokes/conforming";
import type { CoarseFlow } from "../../multiscale/stokes/space";
import { withJumps } from "../../physics/dg/jumps";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { solveByMoments } from "./crouzeix-raviart";
import { solveBroken } from "./dg";
import { inspectBroken, inspectNeighbourhood } from "./inspect-modes";
import { inspectMoments } from "./inspect-moments";
import { enrichFlow } from "./online";
import type { CrOptions, FlowGmsfemOptions } from "./options";

const outcomeOf = ({ field, flow, dofs }: CoarseFlow): Outcome => ({ field, flow, dofs, warnings: [] });

const jumping = (model: Model, solved: CoarseFlow): Outcome => ({
  ...outcomeOf(solved),
  ...withJumps(model, solved.field),
});

export const crSolver: Solver<CrOptions> = {
  solve: async (model, loads, options, context) =>
    jumping(model, await solveByMoments(model, drivingOf(loads), options, context)),
  inspect: (model, loads, id, options, context, site) =>
    inspectMoments(model, drivingOf(loads), site, id, options, context),
};

async function solveConforming(model: Model, flow: PosedFlow, options: FlowGmsfemOptions, context: Context) {
  const offline = await conformingSpace(model, flow, options, context);
  const state = await solveIn(model, flow, offline.space, context);
  if (options.enrich === "none") return { state, warnings: [], online: [] };
  return enrichFlow(model, flow, options, offline, state, context);
}

export const flowGmsfemSolver: Solver<FlowGmsfemOptions> = {
  async solve(model, loads, options, context) {
    if (options.coupling === "dg") return jumping(model, await solveBroken(model, drivingOf(loads), options, context));
    const { state, warnings } = await solveConforming(model, drivingOf(loads), options, context);
    return { ...outcomeOf(state), warnings };
  },
  async inspect(model, loads, id, options, context, site) {
    const flow = drivingOf(loads);
    if (options.coupling === "dg") return inspectBroken(model, flow, site, id, options, context);
    const enriched = site === "node" && options.enrich !== "none";
    const online = enriched
      ? (await solveConforming(model, flow, options, context)).online.filter((error) => error.id === id)
      : [];
    return inspectNeighbourhood(model, flow.fluid, site, id, online, options, context);
  },
};
