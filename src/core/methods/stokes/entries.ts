import { defineMethod, variantsWith } from "../../multiscale/method";
import { isBroken } from "../../multiscale/options";
import { conformingCost, flowModesCost } from "../../multiscale/stokes/cost";
import { ITERATIONS, when } from "../../physics/quantities";
import { cellsOf, total, vertexSystemCost } from "../../solvers/cost";
import { localFlowCost } from "../../solvers/stokes/cost";
import { crOptions, type FlowGmsfemChoices, flowGmsfemOptions, spelledOut } from "./options";

const CR_SUMMARIES = {
  cr2: "Local flows whose mean velocity agrees across coarse edges. Among dense obstacles they slip round the cells' corners.",
  cr3: "Local flows whose mean velocity and linear normal moment agree across coarse edges.",
  cr4: "Local flows whose constant and linear moments agree across coarse edges.",
  high: "Local flows with polynomial moments on edges and cells, and a polynomial coarse pressure. Order 1 has the same velocity as CR4.",
};

export const stokesCr = defineMethod({
  label: "Crouzeix-Raviart MsFEM for Stokes",
  family: "Crouzeix-Raviart for Stokes",
  summary: CR_SUMMARIES.cr3,
  describe: ({ weights }) => CR_SUMMARIES[weights],
  citation:
    "G. Jankowiak and A. Lozinski, Non-conforming multiscale finite element method for Stokes flows, Part II (2023); Q. Feng, G. Allaire and P. Omnes, Multiscale Model. Simul. 20 (2022)",
  options: crOptions,
  variants: {
    "stokes-cr3": { label: "CR3", options: {} },
    "stokes-cr2": { label: "CR2", options: { weights: "cr2" } },
    "stokes-cr2-bubble": { label: "CR2 with bubbles", options: { weights: "cr2", bubbles: true } },
    "stokes-cr4": { label: "CR4", options: { weights: "cr4" } },
    "stokes-cr4-high": { label: "CR4_high", options: { weights: "high", order: 1 } },
    "stokes-cr-high-n": { label: "CR of higher order", options: { weights: "high", order: 2 } },
  },
  lines: {
    "stokes-cr3": "The mean velocity and the linear moment of its normal part agree across edges.",
    "stokes-cr2": "Only the mean velocity agrees. Among dense obstacles the flow slips round the cells' corners.",
    "stokes-cr2-bubble": "CR2, with the mean velocity in each cell as further unknowns.",
    "stokes-cr4": "The means and the linear moments of both components agree.",
    "stokes-cr4-high": "The velocity of CR4, with a linear coarse pressure.",
    "stokes-cr-high-n": "Polynomial moments on edges and cells, and a polynomial coarse pressure.",
  },
  solves: "stokes",
  dimensions: [2],
  inspects: () => ["cell", "edge"],
  broken: () => true,
  // CR3 is a quarter off among a few large obstacles.
  suitedTo: () => ({ weights: "high" as const, order: 3 }),
  remedies: () =>
    [2, 5].map((order) => ({ label: `Use Crouzeix-Raviart of order ${order}`, method: { weights: "high", order } })),
  cost(sizes, { weights, order }) {
    const [onEdge, inCell] = weights === "high" ? [2 * order + 2, 2 * (order + 1) ** 2] : [4, 3];
    const columns = 4 * onEdge + inCell;
    return total(
      localFlowCost(cellsOf(sizes), sizes.refine, columns, columns),
      vertexSystemCost(sizes, 2 * onEdge + inCell),
    );
  },
  load: async () => (await import("./solvers")).crSolver,
});

const variant = variantsWith<FlowGmsfemChoices>();
const DG = { coupling: "dg", modes: "auto" } as const;
const ONLINE = { snapshots: "randomized", modes: 2 } as const;

export const stokesGmsfem = defineMethod({
  label: "GMsFEM for Stokes",
  family: "GMsFEM for Stokes",
  summary:
    "The slowest local flows around each coarse node and edge, cut off by quadratic functions and extended into the cells.",
  describe: (options) =>
    isBroken(options)
      ? "The slowest flows of each coarse cell, joined by a penalty. A pressure on each edge conserves mass."
      : `The slowest local flows around each coarse node and edge, cut off and extended into the cells.${options.enrich === "none" ? "" : " Local flows for the residual are then added."}`,
  citation: "Y. Wang, PhD thesis, Texas A&M (2018), chapters 3 and 4",
  options: flowGmsfemOptions,
  variants: {
    "gmsfem-perf-stokes": variant("GMsFEM for Stokes"),
    "stokes-randomized": variant("GMsFEM for Stokes, randomized", { snapshots: "randomized" }),
    "stokes-online-uniform": variant("Online GMsFEM for Stokes, uniform", { ...ONLINE, enrich: "uniform" }),
    "stokes-online-residual": variant("Online GMsFEM for Stokes, by residual", {
      ...ONLINE,
      enrich: "residual",
      iterations: 6,
    }),
    "stokes-online-eigen": variant("Online GMsFEM for Stokes, by residual over λ", {
      ...ONLINE,
      enrich: "eigenvalue",
      iterations: 6,
    }),
    "dg-gmsfem-stokes": variant("Conservative DG-GMsFEM", DG),
    "dg-oversampled-restrict": variant("Conservative DG, snapshots restricted", { ...DG, snapshots: "oversampled" }),
    "dg-oversampled-spectral": variant("Conservative DG, modes restricted", {
      ...DG,
      snapshots: "oversampled",
      eigenproblem: "wider",
    }),
  },
  lines: {
    "gmsfem-perf-stokes": "The slowest flows among all the snapshots of each neighbourhood.",
    "stokes-randomized": "A few local flows for random data stand in for all the snapshots.",
    "stokes-online-uniform": "Each step adds a local flow for the residual in every neighbourhood.",
    "stokes-online-residual": "Each step enriches only where the residual is large.",
    "stokes-online-eigen": "Each step enriches where the residual over the first eigenvalue left out is large.",
    "dg-gmsfem-stokes": "The slowest flows of each cell, joined by a penalty. A pressure on each edge conserves mass.",
    "dg-oversampled-restrict": "Snapshots from a wider region are restricted to the cell, and then reduced.",
    "dg-oversampled-spectral": "The modes are found on the wider region, and then restricted to the cell.",
  },
  solves: "stokes",
  dimensions: [2],
  objection: ({ penalised }, options) =>
    penalised
      ? "it treats holes exactly, and not by a penalty"
      : isBroken(options) && options.enrich !== "none"
        ? "enrichment needs a partition of unity"
        : undefined,
  discontinuity: () => ({ constantPressure: true }),
  inspects: (options) => [isBroken(options) ? "cell" : "node", "edge"],
  broken: isBroken,
  remedies: () => [
    { label: "Use online GMsFEM", method: { ...ONLINE, coupling: "conforming", enrich: "uniform", iterations: 1 } },
  ],
  quantities: when(({ enrich }) => enrich !== "none", ...ITERATIONS),
  cost(sizes, given) {
    const options = spelledOut(given);
    if (!isBroken(options)) return conformingCost(sizes, options, options.enrich === "none" ? 0 : options.iterations);
    const width = Math.min(options.modes, 16 * sizes.refine) + 3;
    return total(flowModesCost(sizes, options, cellsOf(sizes), 1), vertexSystemCost(sizes, width));
  },
  load: async () => (await import("./solvers")).flowGmsfemSolver,
});
