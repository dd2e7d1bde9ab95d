import { apply } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { addScaled, column, type Matrix, minus, pickRows, scaled, zeros } from "../../linalg/matrix";
import { coveringLayers, ringsAround } from "../../mesh/patches";
import { galerkinSystem, petrovGalerkinSystem, solveOnline } from "../../multiscale/coarse-system";
import { decayOf, decayStages, onAllCells } from "../../multiscale/decay";
import { functionsOf } from "../../multiscale/inspection";
import type { Solver } from "../../multiscale/method";
import { skeletonRoles } from "../../multiscale/patches/condensed-cell";
import { linearHats, zeroedAt } from "../../multiscale/patches/extension";
import { memberOf } from "../../multiscale/patches/patch";
import { layerCount, PatchSolver, placed } from "../../multiscale/patches/patch-solver";
import { CoarseSpace, type FunctionSet, nodalBasis, partsOf } from "../../multiscale/space";
import { freeVertices, hatLift, hatStage, vertexFunction, vertexSpace } from "../../multiscale/vertex-functions";
import type { Model } from "../../physics/model";
import { stiffness } from "../../physics/operator";
import type { Context } from "../../solvers/context";
import type { LodOptions } from "./options";
import { type LodMember, lodCellTask, lodLiftTask, lodPatchTask } from "./tasks";

type Patches = PatchSolver<LodMember, { values: Matrix }>;

function condensedCells(model: Model, context: Context): Promise<Patches> {
  return context.remember(`lod cells ${model.key}`, async () => {
    const { cells, vertexFixedBy, pureNeumann } = model;
    const solid = [...cells.keys()].filter((id) => cells[id].nodes.length > 0);
    const requests = solid.map((id) => {
      const { key, shape, vertices } = cells[id];
      const roles = skeletonRoles(cells[id], model);
      const free = [...vertices.keys()].filter((k) => vertexFixedBy[vertices[k]] < 0);
      return {
        key: hashOf(key, roles, `${free} ${pureNeumann}`),
        input: () => ({ member: memberOf(cells[id]), roles, hats: shape.hats, free }),
      };
    });
    const prepared = (await context.mapKeyed(lodCellTask, requests)).map((condensed, k) => {
      const id = solid[k];
      const vertices = cells[id].vertices.filter((vertex) => vertexFixedBy[vertex] < 0);
      const member = {
        ...placed(model, id, condensed, condensed.sigma),
        r: condensed.r,
        d0: condensed.d0,
        vertices,
        pureNeumann,
      };
      return { id, key: requests[k].key, condensed, member };
    });
    return new PatchSolver(model, prepared, lodPatchTask);
  });
}

/** Each vertex's hat minus its correctors on the cells around it. */
async function correctedHats(
  patches: Patches,
  vertices: number[],
  layers: number,
  context: Context,
): Promise<FunctionSet[]> {
  const { model, frames } = patches;
  const around = (vertex: number) =>
    model.partition.cellsAtVertex[vertex].filter((id) => model.cells[id].nodes.length > 0);
  const hatsOn = (id: number) => zeroedAt(model.cells[id].shape.hats, model.cells[id].operator.fixed);
  const loaded = [...new Set(vertices.flatMap(around))].sort((a, b) => a - b);
  const loads = loaded.map((cell) => ({
    cell,
    key: "hats",
    values: () => frames[cell].reduce(scaled(apply(stiffness(model.cells[cell].operator), hatsOn(cell)), -1)),
  }));
  const solved = new Map((await patches.solve(loads, layers, context)).map((family, k) => [loaded[k], family]));

  return vertices.map((vertex) => {
    const cells = [...new Set(around(vertex).flatMap((id) => (solved.get(id) as FunctionSet).cells))].sort(
      (a, b) => a - b,
    );
    const family = {
      cells,
      values: zeros(
        cells.reduce((rows, id) => rows + frames[id].size, 0),
        1,
      ),
    };
    const sums = new Map(partsOf(family, frames).map((part, k) => [cells[k], part.data]));
    for (const id of around(vertex)) {
      const corner = model.cells[id].vertices.indexOf(vertex);
      const correction = solved.get(id) as FunctionSet;
      for (const [k, part] of partsOf(correction, frames).entries())
        addScaled(sums.get(correction.cells[k]) as Float64Array, 1, column(part, corner));
      // The hat counts by its skeleton values alone: the correction replaces its interior.
      addScaled(
        sums.get(id) as Float64Array,
        1,
        column(pickRows(hatsOn(id), patches.prepared[id].condensed.skeleton), corner),
      );
    }
    return family;
  });
}

export const lodSolver: Solver<LodOptions> = {
  async solve(model, loads, options, context) {
    const patches = await condensedCells(model, context);
    const layers = Math.min(layerCount(options.layers), coveringLayers(model.partition));
    const system = await context.remember(`lod system ${model.key} ${layers} ${options.test}`, async () => {
      const space = new CoarseSpace(
        model,
        patches.frames,
        await correctedHats(patches, freeVertices(model), layers, context),
      );
      return options.test === "galerkin"
        ? galerkinSystem(space, context)
        : petrovGalerkinSystem(space, vertexSpace(model, linearHats(model)), context);
    });
    const lift = await patches.lift(hatLift(model, loads), loads.flux, layers, context, lodLiftTask);
    return { ...solveOnline(system, loads, lift.field, context), basis: { layers } };
  },

  async inspect(model, _loads, vertex, options, context) {
    const patches = await condensedCells(model, context);
    const layers = layerCount(options.layers);
    const hat = onAllCells(model, vertexFunction(model, linearHats(model), vertex, true), model.cells.map(nodalBasis));
    const corrected = async (reach: number) =>
      onAllCells(model, (await correctedHats(patches, [vertex], reach, context))[0], patches.frames);
    const correctorOf = ({ data }: Matrix) => ({ ...hat, data: minus(hat.data, data) });
    const basis = await corrected(layers);
    const [local, global] = [correctorOf(basis), correctorOf(await corrected(Infinity))];
    const rings = ringsAround(model.partition, model.partition.cellsAtVertex[vertex]);
    const everywhere = [...model.cells.keys()];
    const patch = Number.isFinite(layers) ? `K_{${layers}}` : String.raw`\Omega`;
    const fixed = model.vertexFixedBy[vertex] >= 0;
    return {
      decay: decayOf(model, global, rings),
      support: rings.slice(0, layers + 1).flat(),
      rings,
      layers: Math.min(layers, rings.length - 1),
      stages: [
        hatStage(model, vertex),
        {
          id: "corrector",
          title: "Corrector",
          equation: String.raw`\begin{gathered}q=\textstyle\sum_K q_K,\quad a(q_K,w)=a_K(\chi^0,w)\\q_K,w\in H^1_0(${patch})\cap\ker I_H\end{gathered}`,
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
        ...decayStages(model, global, local, () => "q", "q", "corrector"),
      ],
    };
  },
};
