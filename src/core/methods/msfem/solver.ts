// The solver of coarse FEM and MsFEM.
import type { Solver } from "../../multiscale/method";
import { inspectRecipe } from "./inspect";
import { type FemOptions, type MsfemOptions, recipeOf } from "./options";
import { solveRecipe } from "./solve";
import { inspectHats, solveByHats } from "./vector-hats";

export const msfemSolver: Solver<FemOptions | MsfemOptions> = {
  solve: (model, loads, options, context) =>
    model.components > 1 ? solveByHats(model, loads, context) : solveRecipe(model, loads, recipeOf(options), context),
  inspect: async (model, loads, id, options, context, site) =>
    model.components > 1
      ? inspectHats(model, id, site)
      : inspectRecipe(model, loads, site, id, recipeOf(options), context),
};
