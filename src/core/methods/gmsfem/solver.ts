// GMsFEM's solver, which chooses between the two couplings.

import type { Solver } from "../../multiscale/method";
import { isBroken } from "../../multiscale/options";
import { solveBroken } from "./broken";
import { solveConforming } from "./conforming";
import { inspectPipeline } from "./inspect";
import type { GmsfemOptions } from "./options";
import { jobOf } from "./pipeline";

export const gmsfemSolver: Solver<GmsfemOptions> = {
  solve: async (model, loads, options, context) =>
    (isBroken(options) ? solveBroken : solveConforming)(await jobOf(model, loads, options, context)),
  inspect: async (model, loads, id, options, context) =>
    inspectPipeline(await jobOf(model, loads, options, context), id),
};
