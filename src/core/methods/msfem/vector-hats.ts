// Coarse FEM with two unknowns at each node: a hat for each.
import { pickColumns, zeros } from "../../linalg/matrix";
import { edgesOf } from "../../mesh/edges";
import { galerkinSystem, solveOnline } from "../../multiscale/coarse-system";
import { functionsOf, type Inspection, subscripted } from "../../multiscale/inspection";
import { cellsAt, type Outcome, type Site } from "../../multiscale/method";
import { linearHats } from "../../multiscale/patches/extension";
import type { FunctionSet } from "../../multiscale/space";
import { freeVertices, hatLift, hatStage, nodalSpace, vertexFunction } from "../../multiscale/vertex-functions";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";

function hatsAt(model: Model, vertex: number, free: boolean): FunctionSet {
  const { cells, values } = vertexFunction(model, linearHats(model), vertex, free);
  const both = zeros(values.rows, 2);
  for (const [i, value] of values.data.entries()) both.data[2 * i + (i % 2)] = value;
  return {
    cells,
    values: pickColumns(
      both,
      [0, 1].filter((c) => !free || model.vertexFixedBy[2 * vertex + c] < 0),
    ),
  };
}

export async function solveByHats(model: Model, loads: Loads, context: Context): Promise<Outcome> {
  const system = await context.remember(`hats ${model.key}`, () =>
    galerkinSystem(
      nodalSpace(
        model,
        freeVertices(model).map((vertex) => hatsAt(model, vertex, true)),
      ),
      context,
    ),
  );
  const { coefficients: _, ...outcome } = solveOnline(system, loads, hatLift(model, loads), context);
  return outcome;
}

/** An edge shows the hats of its first end. */
export function inspectHats(model: Model, id: number, site: Site): Inspection {
  const vertex =
    site === "node"
      ? id
      : (edgesOf(model).edges[id].vertices?.[0] ?? model.cells[cellsAt(model, site, id)[0]].vertices[0]);
  const { cells, values } = hatsAt(model, vertex, false);
  // A wave's second hat is only i times the first.
  const functions =
    model.whole.wavenumber === undefined
      ? functionsOf(cells, values, subscripted("χ⁰e"))
      : functionsOf(cells, pickColumns(values, [0]), () => "χ⁰");
  return { support: cells, stages: [{ ...hatStage(model, vertex), id: "basis", functions }] };
}
