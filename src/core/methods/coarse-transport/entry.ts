import { defineMethod } from "../../multiscale/method";
import { cellsOf, referenceCost, total } from "../../solvers/cost";
import { type CoarseTransportOptions, options } from "./options";

const SUMMARIES: Record<CoarseTransportOptions["subgrid"], string> = {
  none: "One value in each block, carried by the block's mean flow.",
  variance: "Blocks with a dispersion along the flow, which grows with the velocity's spread and the way travelled.",
  correlation: "Blocks with a dispersion along the flow, from how the velocity is correlated along the way travelled.",
  classes: "A slow, a middle and a fast part in each block, which mix on its faces.",
  layers: "The whole domain as two layers with the velocity's mean, variance and skewness.",
};

export const coarseTransport = defineMethod({
  label: "Coarse transport",
  family: "Coarse blocks",
  summary: "Transport on coarse blocks, with a model of the fast and slow paths within each.",
  describe: ({ subgrid }) => SUMMARIES[subgrid],
  citation: "Y. R. Efendiev, PhD thesis, Caltech (1999), chapter 9",
  options,
  variants: {
    "uniform-coarsening": { label: "Uniform coarsening", options: { subgrid: "none", rows: "uniform" } },
    "nonuniform-coarsening": { label: "Nonuniform coarsening", options: { subgrid: "none" } },
    macrodispersion: { label: "Macrodispersion", aliases: ["macrodispersion-variance"], options: {} },
    "macrodispersion-full": { label: "Macrodispersion, full form", options: { subgrid: "correlation" } },
    "three-velocity": { label: "Three velocities", options: { subgrid: "classes" } },
    "layered-memory": { label: "Layers with memory", options: { subgrid: "layers" } },
  },
  lines: {
    "uniform-coarsening": "One value in each of equal blocks, carried by the block's mean flow.",
    "nonuniform-coarsening": "One value in each block, with thinner rows where the flow is fast.",
    macrodispersion: "A dispersion along the flow grows with the velocity's spread and the way travelled.",
    "macrodispersion-full": "The dispersion comes from how the velocity is correlated along the way travelled.",
    "three-velocity": SUMMARIES.classes,
    "layered-memory": SUMMARIES.layers,
  },
  solves: "transport",
  dimensions: [2],
  reference: ({ limiter }) => ({ limiter }),
  inspects: () => ["cell"],
  cost(sizes) {
    const { steps = 0, pressures = 1, explicitSteps = 0 } = sizes.transport ?? {};
    const [flow, cells] = [referenceCost(sizes), cellsOf(sizes) * sizes.refine ** 2];
    const blocks = (2000 * explicitSteps * cellsOf(sizes)) / sizes.refine;
    return total(flow, { bytes: 400 * cells, work: pressures * flow.work + 100 * steps * cells + blocks });
  },
  load: async () => (await import("./solver")).coarseTransportSolver,
});
