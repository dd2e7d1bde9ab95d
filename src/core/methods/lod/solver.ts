// The localised orthogonal decomposition of Målqvist and Peterseim (2014).

import { addScaled, column, difference, type Matrix, pickRows, sum, zeros } from "../../linalg/matrix";
import { coveringLayers } from "../../mesh/patches";
import { galerkinSystem, petrovGalerkinSystem, solveOnline } from "../../multiscale/coarse-system";
import { decayAround, decaySteps, onAllCells, patchTex } from "../../multiscale/decay";
import { functionsOf } from "../../multiscale/inspection";
import type { Solver } from "../../multiscale/method";
import { correctsSource } from "../../multiscale/options";
import { skeletonRoles } from "../../multiscale/patches/condensed-cell";
import { layerCount, PatchSolver, type PlacedCell, placed } from "../../multiscale/patches/patch-solver";
import type { CellLoad, SkeletonPatch } from "../../multiscale/patches/skeleton";
import { CoarseSpace, type FunctionSet, nodalBasis, partsOf } from "../../multiscale/space";
import {
  freeVertices,
  hatLift,
  hatStep,
  linearHats,
  vertexFunction,
  vertexSpace,
} from "../../multiscale/vertex-functions";
import { totalLoad } from "../../physics/loads";
import { cellsAround, type Model, solidCells } from "../../physics/model";
import { asHint } from "../../runtime/digest";
import type { Context } from "../../solvers/context";
import { explain } from "./diagnosis";
import type { LodOptions } from "./options";
import { type LodCell, type LodPatch, lodCellTask, lodPatchTask } from "./tasks";

/** The condensed cells, which are all of LOD that does not depend on the layers. */
async function condensedCells(model: Model, context: Context) {
  const { cells, vertexFixedBy, pureNeumann } = model;
  const isFree = (vertex: number) => vertexFixedBy[vertex] < 0;
  const solid = solidCells(model);
  const inputs = solid.map((id) => {
    const { operator, shape, vertices } = cells[id];
    const free = [...vertices.keys()].filter((k) => isFree(vertices[k]));
    return { operator, roles: skeletonRoles(cells[id], model), hats: shape.hats, free };
  });
  const placedCells: PlacedCell<LodCell>[] = [];
  const hatLoads: Matrix[] = [];
  for (const [k, { condensed, input, load }] of (await context.map(lodCellTask, inputs)).entries()) {
    placedCells[solid[k]] = placed(cells[solid[k]], condensed, input);
    hatLoads[solid[k]] = load;
  }
  const withVertices = (patch: Omit<SkeletonPatch<LodCell>, "loads">, ids: number[]): Omit<LodPatch, "loads"> => {
    const free = ids.map((id) => cells[id].vertices.filter(isFree));
    const all = [...new Set(free.flat())];
    return { ...patch, slots: free.map((own) => own.map((vertex) => all.indexOf(vertex))), pureNeumann };
  };
  return { patches: new PatchSolver(model, placedCells, lodPatchTask, withVertices), hatLoads };
}

const ascending = (ids: number[]) => [...new Set(ids)].sort((a, b) => a - b);

/** ψ = χ⁰ − Σ q_K for each vertex: its hat, minus its correctors from the cells K around it. */
async function correctedHats(
  model: Model,
  vertices: number[],
  layers: number,
  context: Context,
  ahead?: CellLoad[],
): Promise<CoarseSpace> {
  const { patches, hatLoads } = await context.cached(condensedCells, model, context);
  const { localBases } = patches;
  const around = (vertex: number) => cellsAround(model, vertex);
  const loads = ascending(vertices.flatMap(around)).map((cell) => ({ cell, values: hatLoads[cell] }));
  const corrections: FunctionSet[] = [];
  for (const [k, found] of (await patches.solve(loads, layers, context, ahead)).entries())
    corrections[loads[k].cell] = found;

  const functions = vertices.map((vertex) => {
    const cells = ascending(around(vertex).flatMap((id) => corrections[id].cells));
    const psi = { cells, values: zeros(sum(cells.map((id) => localBases[id].size)), 1) };
    const parts = new Map(partsOf(psi, localBases).map(({ data }, k) => [cells[k], data]));
    const add = (id: number, values: Float64Array) => addScaled(parts.get(id) as Float64Array, 1, values);
    for (const id of around(vertex)) {
      const { shape, vertices: corners } = model.cells[id];
      const corner = corners.indexOf(vertex);
      for (const [k, part] of partsOf(corrections[id], localBases).entries())
        add(corrections[id].cells[k], column(part, corner));
      // The hat counts by its skeleton values alone: the correction replaces its interior.
      add(id, column(pickRows(shape.hats, patches.cells[id].condensed.skeleton), corner));
    }
    return psi;
  });
  return new CoarseSpace(model, localBases, functions);
}

async function lodSystem(model: Model, layers: number, test: LodOptions["test"], context: Context, ahead: CellLoad[]) {
  const space = await correctedHats(model, freeVertices(model), layers, context, ahead);
  return test === "galerkin"
    ? galerkinSystem(space, context)
    : petrovGalerkinSystem(space, vertexSpace(model, linearHats(model)), context);
}

export const lodSolver: Solver<LodOptions> = {
  async solve(model, loads, options, context) {
    const { patches } = await context.cached(condensedCells, model, context);
    const layers = Math.min(layerCount(options.layers), coveringLayers(model.partition));
    const lifting = patches.lifting(hatLift(model, loads), correctsSource(options) ? totalLoad(loads) : loads.flux);
    const system = await context.cached(lodSystem, model, layers, options.test, context, asHint(lifting.loads));
    const lift = await patches.lift(lifting, layers, context);
    const outcome = solveOnline(system, loads, lift.field, context);
    return {
      ...outcome,
      numbers: { basis: { layers } },
      explain: (found) => explain({ model, loads, options, context }, patches.cells, { ...outcome, layers }, found),
    };
  },

  async inspect(model, _loads, vertex, options, context) {
    const layers = layerCount(options.layers);
    const hat = onAllCells(model, vertexFunction(model, linearHats(model), vertex, true), model.cells.map(nodalBasis));
    const corrected = async (reach: number) => {
      const { functionSets, localBases } = await correctedHats(model, [vertex], reach, context);
      return onAllCells(model, functionSets[0], localBases);
    };
    const basis = await corrected(layers);
    const [local, global] = [difference(hat, basis), difference(hat, await corrected(Infinity))];
    const everywhere = [...model.cells.keys()];
    const fixed = model.vertexFixedBy[vertex] >= 0;
    const { support, decay } = decayAround(model, model.partition.cellsAtVertex[vertex], global, layers);
    return {
      support,
      sections: [decay],
      construction: [
        hatStep(model, vertex),
        {
          id: "corrector",
          title: "Corrector",
          equation: String.raw`\begin{gathered}q=\textstyle\sum_K q_K,\quad a(q_K,w)=a_K(\chi^0,w)\\q_K,w\in H^1_0(${patchTex(layers)})\cap\ker I_H\end{gathered}`,
          note: "The fine detail that the interpolation I_H cannot see.",
          functions: functionsOf(everywhere, local, () => "q"),
        },
        {
          id: "basis",
          title: "Basis function",
          equation: String.raw`\psi=\chi^0-q`,
          note: fixed
            ? "This node has Dirichlet data, so its function carries no unknown."
            : "One function per node, whatever the contrast.",
          functions: functionsOf(everywhere, basis, () => "ψ", fixed ? 0 : 1),
        },
        ...decaySteps(model, global, local, () => "q", "q", "corrector"),
      ],
    };
  },
};
