// GMsFEM's solver, which chooses between the two couplings.

import type { Solver } from "../../multiscale/method";
import { isBroken } from "../../multiscale/options";
import { solveBroken } from "./broken";
import { solveConforming } from "./conforming";
import { inspectPipeline } from "./inspect";
import type { GmsfemOptions } from "./options";
import { settledOptions } from "./pipeline";

export const gmsfemSolver: Solver<GmsfemOptions> = {
  async solve(model, loads, given, context) {
    const options = await settledOptions(model, loads, given, context);
    return (isBroken(options) ? solveBroken : solveConforming)(model, loads, options, context);
  },
  inspect: async (model, loads, id, given, context) =>
    inspectPipeline(model, loads, id, await settledOptions(model, loads, given, context), context),
};
