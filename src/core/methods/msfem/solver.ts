// The solver of coarse FEM and MsFEM. With several unknowns at a node there is only coarse FEM, with a hat for each.

import { axesOf } from "../../fem/forms";
import { pickColumns, zeros } from "../../linalg/matrix";
import { edgesOf } from "../../mesh/edges";
import { type CoarseSystem, galerkinSystem, solveOnline } from "../../multiscale/coarse-system";
import { functionsOf, type Inspection, subscripted } from "../../multiscale/inspection";
import { cellsAt, type Outcome, type Site, type Solver } from "../../multiscale/method";
import { type FunctionSet, nodalSpace } from "../../multiscale/space";
import { freeVertices, hatLift, hatStep, linearHats, vertexFunction } from "../../multiscale/vertex-functions";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import type { Context } from "../../solvers/context";
import { explainHats, explainMsfem } from "./causes";
import { inspectRecipe } from "./inspect";
import { type FemOptions, type MsfemOptions, recipeOf } from "./options";
import { solveRecipe } from "./solve";

function hatsAt(model: Model, vertex: number, free: boolean): FunctionSet {
  const { components, vertexFixedBy } = model;
  const { cells, values } = vertexFunction(model, linearHats(model), vertex, free);
  const all = zeros(values.rows, components);
  for (const [i, value] of values.data.entries()) all.data[components * i + (i % components)] = value;
  const kept = axesOf(components).filter((c) => !free || vertexFixedBy[components * vertex + c] < 0);
  return { cells, values: pickColumns(all, kept) };
}

function hatSystem(model: Model, context: Context): Promise<CoarseSystem> {
  const hats = freeVertices(model).map((vertex) => hatsAt(model, vertex, true));
  return galerkinSystem(nodalSpace(model, hats), context);
}

async function solveByHats(model: Model, loads: Loads, context: Context): Promise<Outcome> {
  const system = await context.cached(hatSystem, model, context);
  const { coefficients: _, ...outcome } = solveOnline(system, loads, hatLift(model, loads), context);
  return outcome;
}

/** An edge shows the hats of its first end. */
function inspectHats(model: Model, id: number, site: Site): Inspection {
  const vertex =
    site === "node"
      ? id
      : (edgesOf(model).edges[id].vertices?.[0] ?? model.cells[cellsAt(model, site, id)[0]].vertices[0]);
  const { cells, values } = hatsAt(model, vertex, false);
  // A wave's second hat is only i times the first.
  const functions =
    formsOf(model.whole).unknown !== "complex"
      ? functionsOf(cells, values, subscripted("χ⁰e"))
      : functionsOf(cells, pickColumns(values, [0]), () => "χ⁰");
  return { support: cells, construction: [{ ...hatStep(model, vertex), id: "basis", functions }], sections: [] };
}

export const msfemSolver: Solver<FemOptions | MsfemOptions> = {
  async solve(model, loads, options, context) {
    const job = { model, loads, options: recipeOf(options), context };
    const outcome = await (model.components > 1 ? solveByHats(model, loads, context) : solveRecipe(job));
    return {
      ...outcome,
      explain: (found) =>
        options.type === "fem" ? explainHats(model, outcome.field, found) : explainMsfem(job, found),
    };
  },

  async inspect(model, loads, id, options, context, site) {
    if (model.components > 1) return inspectHats(model, id, site);
    return inspectRecipe({ model, loads, options: recipeOf(options), context }, site, id);
  },
};
