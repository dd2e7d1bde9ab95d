// The entry of the multiscale finite volume element method.

import { defineMethod } from "../../multiscale/method";
import { cellsOf, factorCost, nodeCount, referenceCost, times, total } from "../../solvers/cost";
import { upwindCost } from "../../solvers/transport/cost";
import { FLOW_BASED, isFlowBased, isOversampled, options } from "./options";

export const msfvem = defineMethod({
  label: "MsFVEM",
  family: "Multiscale finite volumes",
  summary: "A multiscale pressure that balances on coarse volumes, and transport on the fine mesh.",
  describe: (given) =>
    `A coarse pressure drives transport on the fine mesh. Its basis ${
      isFlowBased(given)
        ? "holds the true flow of one phase"
        : isOversampled(given)
          ? "comes from a larger region, with generic data"
          : "is found cell by cell"
    }.`,
  citation: "C.-C. Chu, PhD thesis, Caltech (2010), chapter 3",
  options,
  variants: {
    msfvem: { label: "MsFVEM", options: {} },
    "msfvem-oscillatory": { label: "MsFVEM, oscillatory", options: { edges: "oscillatory" } },
    "msfvem-os-local": { label: "MsFVEM, oversampled locally", options: { edges: "oversampled", margin: 1 } },
    "msfvem-os": { label: "MsFVEM, oversampled", options: { edges: "oversampled" } },
    "msfvem-flow-os": { label: "MsFVEM, flow-based", options: { edges: "oversampled", span: "flow" } },
  },
  lines: {
    msfvem: "The pressure's basis is solved in each cell, with linear edges.",
    "msfvem-oscillatory": "The basis follows the medium along the edges too.",
    "msfvem-os-local": "The basis comes from a box around each cell.",
    "msfvem-os": "The basis comes from solutions on the whole domain, for generic data.",
    "msfvem-flow-os": "The basis holds the true pressure of one phase, so a tracer's flow is exact.",
  },
  solves: "transport",
  dimensions: [2],
  reference: ({ limiter }) => ({ scheme: "vertices", limiter }),
  objection({ pressureDriven, followed }, { edges }) {
    if (!pressureDriven) return "it needs a Darcy flow that a pressure drop drives";
    return followed || edges === "linear" ? undefined : "it needs a fine mesh that follows the coarse edges";
  },
  inspects: () => ["cell"],
  remedies: () => [{ label: "Use flow-based MsFVEM", method: FLOW_BASED }],
  quantities: [
    {
      path: "basis.largest",
      axis: "max |φ|, of MsFVEM",
      label: "max |φ|",
      help: "The height of the tallest basis function. Far above 1, the basis is nearly singular",
    },
  ],
  cost(sizes, given) {
    const { coarse, refine, transport } = sizes;
    const [cells, nodes] = [cellsOf(sizes), nodeCount(sizes)];
    const reach = isOversampled(given) && given.margin !== "all" ? given.margin : 0;
    const box = referenceCost({
      coarse: [0, 1].map((d) => Math.min(coarse[d], 2 * reach + 1)) as typeof coarse,
      refine,
    });
    const wholes = Number(isOversampled(given) && !reach) + Number(isFlowBased(given));
    const step = total(times(2, factorCost(coarse)), { bytes: 500 * nodes, work: 8000 * nodes });
    return total(
      times(wholes, referenceCost(sizes)),
      { bytes: box.bytes, work: (cells * box.work) / 2 },
      { bytes: step.bytes, work: (transport?.pressures ?? 1) * step.work },
      upwindCost(sizes, given.limiter),
    );
  },
  load: async () => (await import("./solver")).msfvemSolver,
});
