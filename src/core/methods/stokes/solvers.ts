// The solvers of the two families of methods for Stokes flow.

import { flowEdge } from "../../equations/stokes/fluid";
import { drivingOf, type StokesModel } from "../../equations/stokes/model";
import type { Outcome, Site, Solver } from "../../multiscale/method";
import type { CoarseFlow } from "../../multiscale/stokes/space";
import { withJumps } from "../../physics/dg/jumps";
import type { Model } from "../../physics/model";
import { solveByMoments } from "./crouzeix-raviart";
import { solveDg } from "./dg";
import { inspectDg, inspectNeighbourhood } from "./inspect-modes";
import { inspectMoments } from "./inspect-moments";
import { solveConforming } from "./online";
import type { CrOptions, FlowGmsfemOptions } from "./options";

const outcomeOf = ({ field, flow, dofs }: CoarseFlow): Outcome => ({ field, flow, dofs, warnings: [] });

const jumping = (model: Model, solved: CoarseFlow): Outcome => ({
  ...outcomeOf(solved),
  ...withJumps(model, solved.field),
});

const edgeAt = (model: Model, site: Site, id: number) =>
  site === "edge" ? flowEdge(model, (model as StokesModel).fluid, id) : undefined;

export const crSolver: Solver<CrOptions> = {
  solve: async (model, loads, options, context) =>
    jumping(model, await solveByMoments(drivingOf(loads), options, context)),
  inspect: (model, loads, id, options, context, site) =>
    inspectMoments(drivingOf(loads), id, edgeAt(model, site, id), options, context),
};

export const flowGmsfemSolver: Solver<FlowGmsfemOptions> = {
  async solve(model, loads, options, context) {
    if (options.coupling === "dg") return jumping(model, await solveDg(drivingOf(loads), options, context));
    const { state, warnings } = await solveConforming(model, drivingOf(loads), options, context);
    return { ...outcomeOf(state), warnings };
  },
  async inspect(model, loads, id, options, context, site) {
    const [driving, edge] = [drivingOf(loads), edgeAt(model, site, id)];
    if (options.coupling === "dg") return inspectDg(driving, id, edge, options, context);
    const online =
      edge || options.enrich === "none" ? [] : (await solveConforming(model, driving, options, context)).online;
    const own = online.filter((error) => error.id === id);
    return inspectNeighbourhood(driving.fluid, id, edge, own, options, context);
  },
};
