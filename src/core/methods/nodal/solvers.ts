import type { Model } from "../../problems/model";
import { galerkinSystem, solveOnline } from "../coarse-system";
import { functionsOf, type Stage } from "../inspection";
import { type Hats, linearHats, multiscaleHats } from "../local/extension";
import type { Solver } from "../method";
import { HARMONIC_TEX, harmonicLift, hatLift, hatStage, vertexFunction, vertexSpace } from "./vertex-functions";

function basisStage(model: Model, hats: Hats, vertex: number, equation: string, note: string): Stage {
  const fixed = model.vertexFixedBy[vertex] >= 0;
  const { cells, values } = vertexFunction(model, hats, vertex, !fixed);
  return {
    id: "basis",
    title: "Basis function",
    equation,
    note: fixed ? "This node has Dirichlet data, so its function carries no unknown." : note,
    functions: functionsOf(cells, values, () => "χ", fixed ? 0 : 1),
  };
}

export const femSolver: Solver<unknown> = {
  async solve(model, loads, _options, context) {
    const system = await context.remember(`fem ${model.key}`, () =>
      galerkinSystem(vertexSpace(model, linearHats(model)), context),
    );
    return solveOnline(system, loads, hatLift(model, loads), context);
  },
  async inspect(model, _loads, vertex) {
    const { equation, note } = hatStage(model, vertex);
    return {
      stages: [basisStage(model, linearHats(model), vertex, equation, note)],
      support: model.partition.blocksAtVertex[vertex],
    };
  },
};

export const msfemSolver: Solver<unknown> = {
  async solve(model, loads, _options, context) {
    const system = await context.remember(`msfem ${model.key}`, async () =>
      galerkinSystem(vertexSpace(model, await multiscaleHats(model, context)), context),
    );
    return solveOnline(system, loads, await harmonicLift(model, loads, context), context);
  },
  async inspect(model, _loads, vertex, _options, context) {
    const note = "It bends with the medium inside cells, but must stay straight along their edges.";
    return {
      stages: [
        hatStage(model, vertex),
        basisStage(model, await multiscaleHats(model, context), vertex, HARMONIC_TEX, note),
      ],
      support: model.partition.blocksAtVertex[vertex],
    };
  },
};
