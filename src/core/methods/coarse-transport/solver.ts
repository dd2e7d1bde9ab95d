// Upscaled transport (Efendiev 1999, chapter 9): the fine scheme's explicit steps on a graph of coarse volumes, and the
// construction steps for the inspector.

import { initialValues, transportOf, transportOptions } from "../../equations/transport/data";
import { gather, sum } from "../../linalg/matrix";
import { pointAt, sharesAt } from "../../mesh/grid";
import type { ConstructionStep } from "../../multiscale/inspection";
import type { Inspect, Solver } from "../../multiscale/method";
import type { Point } from "../../scene/figures";
import { xy } from "../../scene/figures";
import { percent, short } from "../../scene/wording";
import { type ExplicitScheme, stepExplicitly } from "../../solvers/transport/explicit";
import { splitByBlocks } from "./blocks";
import { explainBlocks } from "./causes";
import { blockGraph, CLASSES, classesOf, classGraph, layerGraph, twoLayers } from "./graphs";
import type { CoarseTransportOptions } from "./options";
import { prepare } from "./prepare";
import { ontoRows } from "./rows";

const CLASS_NAMES = ["slow", "middle", "fast"];

const inspect: Inspect<CoarseTransportOptions> = async (model, _loads, cell, options, context) => {
  const { flow, blocks, dispersion, multiscale } = await prepare(model, options, context);
  const { downstream, fine } = flow;
  const { subgrid, rows } = options;
  const { endTime, type } = transportOptions(model);
  const order = Int32Array.from(model.cells.flatMap(({ cells }) => [...cells]));
  const shown = (label: string, values: Float64Array) => ({
    label,
    field: { cells: [...model.cells.keys()], values: gather(values, order), flat: true },
  });
  const where = (labels: Int32Array, wanted: number) => Float64Array.from(labels, (label) => Number(label === wanted));
  // A coarse cell stands for the block in the same column and row.
  const own = model.cells[cell].cells;
  const middle = [0, 1].map((d) => sum(Array.from(own, (c) => fine.centres[2 * c + d])) / own.length);
  const place = ontoRows(flow.axis, blocks.bounds)(sharesAt(model.grid, middle as Point));
  const found = blocks.at(...xy(pointAt(model.grid, place)));
  const block = found < 0 ? blocks.labels[own[0]] : found;
  const { means, fluctuation, deviations } = splitByBlocks(blocks, downstream);

  const construction: ConstructionStep[] = [
    {
      id: "velocity",
      logarithmic: true,
      title: "Velocity along the flow",
      equation: multiscale
        ? String.raw`\nabla\cdot(\kappa^{-1}\nabla\psi)=0,\quad v=(\partial_y\psi,-\partial_x\psi)`
        : String.raw`\nabla\cdot v=0`,
      note: multiscale
        ? "MsFEM with oscillatory edge data finds the stream function on the blocks. Its fine velocity balances in every cell."
        : `This is the fine flow${options.velocity === "fine" ? "" : ": MsFEM is used only on a regular grid, for a Darcy flow between two whole sides, without holes"}.`,
      functions: [shown("v", downstream)],
    },
    {
      id: "means",
      title: "Split by blocks",
      equation: String.raw`v=v_0+v',\quad v_0=\langle v\rangle_B`,
      note: `${subgrid === "layers" ? "The whole domain is one block." : rows === "flow" ? "Each row of blocks carries about the same flow." : "The rows are of equal width."} Here v₀ is ${short(means[block], 3)}, and v′ has the deviation ${short(deviations[block], 3)}.`,
      functions: [shown("v₀", gather(means, blocks.labels)), shown("v′", fluctuation)],
    },
  ];
  if (dispersion) {
    construction.push({
      id: "dispersion",
      title: "Dispersion",
      equation:
        subgrid === "variance"
          ? String.raw`D=\langle v'^2\rangle_B^{1/2}\,L(t)`
          : String.raw`D=\int_0^t\langle v'(x)\,v'(X(\tau))\rangle_B\,d\tau`,
      note: `${subgrid === "variance" ? "L is how far the mean flow has come to the block" : "X runs back along the mean flow"}, as far as the inlet. D acts along the flow only, and in this block reaches ${short(dispersion(endTime)[block], 3)} at the end.`,
      functions: [shown("D", gather(dispersion(endTime), blocks.labels))],
    });
  }
  const [u, f] = type === "two-phase" ? ["S", (of: string) => `f(${of})`] : ["u", (of: string) => of];
  const basis = { id: "basis", title: "Block" };
  if (subgrid === "classes") {
    const { labels } = classesOf(flow, blocks);
    const parts = CLASS_NAMES.map((_, m) => where(labels, CLASSES * block + m));
    const shares = parts.map((part) => percent(blocks.meansOf(part)[block]));
    construction.push({
      ...basis,
      title: "Class",
      equation: String.raw`3|B_m|\,\dot ${u}_m=\sum_{\text{in}}Q\,\big(\bar ${type === "two-phase" ? "f" : "u"}_{\text{up}}-${f(`${u}_m`)}\big)`,
      note: `Each class carries a third of the block's flow. They fill ${shares.join(", ")} of it, and mix on its faces.`,
      functions: parts.map((part, m) => shown(CLASS_NAMES[m], part)),
    });
  } else if (subgrid === "layers") {
    const { speeds, weights } = twoLayers(flow);
    const fast = downstream.map((speed) => Number(speed > means[block]));
    construction.push({
      ...basis,
      title: "Cells",
      equation: String.raw`\begin{gathered}(c-v_0)(c-w)=\operatorname{var}v\\w=v_0+\langle v'^3\rangle/\operatorname{var}v\end{gathered}`,
      note: `A memory that travels at the speed w is the same as two layers. Here ${percent(weights[1])} of the domain moves at ${short(speeds[1])}, and the rest at ${short(speeds[0])}.`,
      functions: [shown("faster than the mean", fast)],
    });
  } else {
    const spreading = type === "two-phase" ? String.raw`f'^2D\,\partial_s S` : String.raw`D\,\partial_s u`;
    construction.push({
      ...basis,
      equation: String.raw`\partial_t ${u}+\nabla\cdot(v_0${f(u)})=${dispersion ? String.raw`\partial_s(${spreading})` : "0"}`,
      note: `The block has one value, and its faces carry the sums of the fine fluxes.${dispersion ? " s runs along the flow." : ""}`,
      functions: [shown("B", where(blocks.labels, block))],
    });
  }
  return { construction, support: [cell], sections: [] };
};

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
    return {
      ...state,
      dofs: graph.sizes.filter(Boolean).length,
      warnings: [],
      numbers: { basis },
      explain: (found) => explainBlocks(model, { flow, blocks }, options, found),
    };
  },

  inspect,
};
