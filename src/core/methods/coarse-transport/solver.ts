// Upscaled transport (Efendiev 1999, chapter 9): the fine scheme's explicit steps, on a graph of coarse volumes.

import { initialValues, transportOf } from "../../equations/transport/data";
import type { Solver } from "../../multiscale/method";
import { type ExplicitScheme, stepExplicitly } from "../../solvers/transport/explicit";
import { blockGraph, classGraph, layerGraph } from "./graphs";
import { inspectBlock } from "./inspect";
import type { CoarseTransportOptions } from "./options";
import { prepare } from "./prepare";

export const coarseTransportSolver: Solver<CoarseTransportOptions> = {
  async solve(model, _loads, options, context) {
    const [{ subgrid }, transport] = [options, transportOf(model)];
    const { flows, flow, blocks, dispersion } = await prepare(model, options, context);
    const { fine, axis } = flow;
    const graph =
      subgrid === "layers" ? layerGraph(flow) : (subgrid === "classes" ? classGraph : blockGraph)(flow, blocks);
    const { from, to } = graph;
    const onFaces = (values: Float64Array) =>
      Float64Array.from(from, (a, k) => (blocks.rows[a] === blocks.rows[to[k]] ? (values[a] + values[to[k]]) / 2 : 0));
    const scheme: ExplicitScheme = {
      volumes: { ...graph, stateOf: (values) => ({ field: graph.onCells(values), flat: true }) },
      pressure: (mobility) =>
        flows(mobility).then(({ sides, rate }) => graph.fluxesOf({ ...fine.fluxesOf(sides), rate })),
      // A class has three neighbours at one place on either side, and so no slope.
      limiter: subgrid === "classes" ? "none" : options.limiter,
      start: graph.fromCells(initialValues(transport, fine.centres)),
      dispersion: dispersion && ((time) => onFaces(dispersion(time))),
    };
    const state = await stepExplicitly(scheme, transport, context);
    const basis = {
      blocks: { axis, columns: subgrid === "layers" ? 1 : model.grid.coarse[axis], rows: blocks.bounds },
    };
    return { ...state, dofs: graph.sizes.filter(Boolean).length, warnings: [], numbers: { basis } };
  },

  inspect: (model, _loads, cell, options, context) => inspectBlock(model, cell, options, context),
};
