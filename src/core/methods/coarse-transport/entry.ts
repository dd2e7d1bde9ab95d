import * as z from "zod";
import { defineMethod } from "../../multiscale/method";
import { choiceOption } from "../../scene/options";
import { cellsOf, referenceCost, total } from "../../solvers/cost";
import { limiterOption } from "../../solvers/transport/schemes";

const inBlocks = ({ subgrid }: Record<string, unknown>) => subgrid !== "layers";

const options = z.strictObject({
  type: z.literal("coarse-transport"),
  subgrid: choiceOption({
    label: "Within a block",
    help: "What stands in for the fast and slow paths that a block averages away.",
    choices: {
      variance: "Dispersion from the variance",
      correlation: "Dispersion from the correlation",
      classes: "Three velocities",
      layers: "Two layers, and one block",
      none: "Nothing",
    },
  }),
  rows: choiceOption({
    label: "Rows of blocks",
    help: "Rows that each carry the same flow are thin where it is fast.",
    choices: { flow: "Of equal flow", uniform: "Of equal width" },
    applies: inBlocks,
  }),
  velocity: choiceOption({
    label: "Velocity",
    help: "MsFEM needs a regular grid without holes, and a Darcy flow between two whole sides. Otherwise the fine flow is used.",
    choices: { multiscale: "By MsFEM", fine: "The fine flow" },
    advanced: true,
  }),
  limiter: limiterOption(),
});

export type CoarseTransportOptions = z.output<typeof options>;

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
  solves: "transport",
  reference: ({ limiter }) => ({ limiter }),
  inspects: "cell",
  cost(sizes) {
    const { steps = 0, pressures = 1, explicitSteps = 0 } = sizes.carried ?? {};
    const [flow, cells] = [referenceCost(sizes), cellsOf(sizes) * sizes.refine ** 2];
    const blocks = (2000 * explicitSteps * cellsOf(sizes)) / sizes.refine;
    return total(flow, { bytes: 400 * cells, work: pressures * flow.work + 100 * steps * cells + blocks });
  },
  load: async () => (await import("./solver")).coarseTransportSolver,
});
