import * as z from "zod";
import {
  type Applies,
  advanced,
  fractionOption,
  isRandomized,
  reachOptions,
  seedOption,
  spectralOptions,
} from "../../multiscale/options";
import { choiceOption, countOption, switchOption } from "../../scene/options";
import { slabStepsOption } from "../../solvers/options";

const hasModes: Applies = ({ snapshots }) => snapshots !== "constant";

export const options = z.strictObject({
  type: z.literal("spacetime"),
  modes: countOption(12, {
    label: "Modes per node",
    help: "Each is a film with one coefficient. A channel takes about one for each time level.",
    range: [1, 50],
    most: 500,
    applies: hasModes,
  }),
  slabSteps: slabStepsOption(),
  enrich: choiceOption({
    label: "Online enrichment",
    help: "Adds local solutions for each slab's residual, everywhere or where it is largest.",
    choices: { none: "None", uniform: "Uniform", residual: "Adaptive, by residual" },
  }),
  iterations: countOption(2, {
    label: "Iterations",
    help: "Each visits four groups of nodes, and solves the coarse problem after each group.",
    range: [0, 8],
    most: 30,
    applies: ({ enrich }) => enrich !== "none",
  }),
  fraction: fractionOption({
    help: "In each group, the nodes with the largest indicators are marked until they hold this share of the sum.",
  }),
  snapshots: choiceOption({
    label: "Snapshots",
    help: "Local solutions for data at the first level and on the outline.",
    choices: { randomized: "Random data", full: "One per node of the data", constant: "None: χ alone" },
    advanced: true,
  }),
  ...reachOptions(
    "The snapshots start further out and earlier, so that their data are smooth when they arrive.",
    hasModes,
    { initial: 4, range: [0, 12], most: 1000 },
    { initial: 2, range: [0, 8], most: 32 },
  ),
  buffer: countOption(8, {
    label: "Buffer",
    help: "Random snapshots beyond the modes that are kept.",
    range: [1, 40],
    most: 500,
    ...advanced(isRandomized),
  }),
  withConstant: switchOption({
    initial: true,
    label: "Constant snapshot",
    help: "The first snapshot's data are 1. A few random ones cannot form a constant.",
    ...advanced(isRandomized),
  }),
  seed: seedOption({ help: "Of the random data." }),
  nodes: choiceOption({
    label: "Nodes with modes",
    help: "Without the Dirichlet nodes, a channel that enters the outer cells is missed.",
    choices: { all: "All", free: "Not the Dirichlet ones" },
    advanced: true,
  }),
  overrides: spectralOptions(1, "node").overrides,
});

export type SpacetimeOptions = z.output<typeof options>;
