import type { Solver } from "../method";
import { inspectRecipe } from "./inspect";
import { type FemOptions, type MsfemOptions, recipeOf } from "./options";
import { solveRecipe } from "./solve";

export const msfemSolver: Solver<FemOptions | MsfemOptions> = {
  solve: (model, loads, options, context) => solveRecipe(model, loads, recipeOf(options), context),
  inspect: (model, loads, id, options, context, site) =>
    inspectRecipe(model, loads, site, id, recipeOf(options), context),
};
