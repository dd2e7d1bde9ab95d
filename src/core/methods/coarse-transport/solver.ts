import { transportOf } from "../../equations/transport/data";
import type { Solver } from "../../multiscale/method";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { runFlood } from "../../solvers/transport/flood";
import { flowKey, flowOf } from "../../solvers/transport/flow";
import { blocksOf, surveyOf } from "./blocks";
import { dispersionOf } from "./dispersion";
import { blockGraph, classGraph, layerGraph } from "./graphs";
import { inspectBlock } from "./inspect";
import type { CoarseTransportOptions } from "./options";
import { flowsFor } from "./velocity";

/** All that is found before the first time step, from the flow of one phase. */
async function prepare(model: Model, options: CoarseTransportOptions, context: Context) {
  const { subgrid } = options;
  // As in the thesis, one fine flow says where the rows must be thin.
  const finest = surveyOf(model, (await flowOf(model, context)).sides);
  const tiled = blocksOf(finest, options.rows, model.grid.coarse);
  const blocks = subgrid === "layers" ? blocksOf(finest, "uniform", [1, 1]) : tiled;
  const { flows, multiscale } = flowsFor(model, options, tiled.bounds, context);
  const flow = await context.remember(`coarse flow ${multiscale} ${tiled.bounds} ${flowKey(model)}`, flows);
  const survey = multiscale ? surveyOf(model, flow.sides) : finest;
  const dispersed = subgrid === "variance" || subgrid === "correlation";
  const dispersion = dispersed ? dispersionOf(survey, blocks, subgrid === "correlation") : undefined;
  return { flows, multiscale, flow, survey, blocks, dispersion };
}

export type Prepared = Awaited<ReturnType<typeof prepare>>;

export const coarseTransportSolver: Solver<CoarseTransportOptions> = {
  async solve(model, _loads, options, context) {
    const [{ subgrid }, transport] = [options, transportOf(model)];
    const { flows, flow, survey, blocks, dispersion } = await prepare(model, options, context);
    const { fine, axis } = survey;
    const graph =
      subgrid === "layers" ? layerGraph(survey) : (subgrid === "classes" ? classGraph : blockGraph)(survey, blocks);
    const { from, to } = graph;
    const onFaces = (values: Float64Array) =>
      Float64Array.from(from, (a, k) => (blocks.rows[a] === blocks.rows[to[k]] ? (values[a] + values[to[k]]) / 2 : 0));
    const state = await runFlood(
      {
        volumes: { ...graph, stateOf: (values) => ({ field: graph.onCells(values), flat: true }) },
        async pressure(mobility) {
          const { sides, rate } = mobility ? await flows(mobility) : flow;
          return graph.fluxesOf({ ...fine.fluxesOf(sides), rate });
        },
        // A class has three neighbours at one place on either side, and so no slope.
        limiter: subgrid === "classes" ? "none" : options.limiter,
        start: graph.fromCells(
          fine.sizes.map((_, c) => transport.initial(fine.centres[2 * c], fine.centres[2 * c + 1])),
        ),
        dispersion: dispersion && ((time) => onFaces(dispersion(time))),
      },
      transport,
      context,
    );
    return {
      ...state,
      dofs: graph.sizes.filter(Boolean).length,
      warnings: [],
      basis: { blocks: { axis, columns: subgrid === "layers" ? 1 : model.grid.coarse[axis], rows: blocks.bounds } },
    };
  },

  inspect: async (model, _loads, cell, options, context) =>
    inspectBlock(model, cell, options, await prepare(model, options, context)),
};
