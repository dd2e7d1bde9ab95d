import * as z from "zod";
import { choiceOption } from "../../scene/options";
import { limiterOption } from "../../solvers/transport/schemes";

const inBlocks = ({ subgrid }: Record<string, unknown>) => subgrid !== "layers";

export const options = z.strictObject({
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
