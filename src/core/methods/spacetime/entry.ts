import * as z from "zod";
import { defineMethod, needsEnergy, needsHeat, type Variant } from "../../multiscale/method";
import { spectralOptions } from "../../multiscale/spectral/options";
import { choiceOption, countOption, described } from "../../scene/options";
import { seed } from "../../scene/values";
import { type Cost, cellsOf, factorCost, hatsCost, nodesPerCell, type Sizes, times, total } from "../../solvers/cost";
import { slabStepsOption } from "../fine/entry";

type Given = Record<string, unknown>;

const hasModes = ({ snapshots }: Given) => snapshots !== "constant";
const isRandom = ({ snapshots }: Given) => snapshots === "randomized";
const isWide = (options: Given) => hasModes(options) && Boolean(options.oversampling);

const options = z.strictObject({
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
  fraction: described(z.number().gt(0).max(1).default(0.7), {
    kind: "linear",
    label: "Marked share θ",
    help: "In each group, the nodes with the largest indicators are marked until they hold this share of the sum.",
    range: [0.05, 1],
    step: 0.05,
    advanced: true,
    applies: ({ enrich }) => enrich === "residual",
  }),
  snapshots: choiceOption({
    label: "Snapshots",
    help: "Local solutions for data at the first level and on the outline.",
    choices: { randomized: "Random data", full: "One per node of the data", constant: "None: χ alone" },
    advanced: true,
  }),
  oversampling: described(z.boolean().default(true), {
    kind: "switch",
    label: "Oversampling",
    help: "The snapshots start further out and earlier, so that their data are smooth when they arrive.",
    advanced: true,
    applies: hasModes,
  }),
  margin: countOption(4, {
    label: "Further layers",
    help: "The layers of fine cells by which the snapshots' domain is grown.",
    range: [0, 12],
    most: 1000,
    advanced: true,
    applies: isWide,
  }),
  earlierSteps: countOption(2, {
    label: "Earlier steps",
    help: "The steps before the slab at which the snapshots start.",
    range: [0, 8],
    most: 32,
    advanced: true,
    applies: isWide,
  }),
  buffer: countOption(8, {
    label: "Buffer",
    help: "Random snapshots beyond the modes that are kept.",
    range: [1, 40],
    most: 500,
    advanced: true,
    applies: isRandom,
  }),
  withConstant: described(z.boolean().default(true), {
    kind: "switch",
    label: "Constant snapshot",
    help: "The first snapshot's data are 1. A few random ones cannot form a constant.",
    advanced: true,
    applies: isRandom,
  }),
  seed: described(seed.default(1), {
    kind: "integer",
    label: "Seed",
    help: "Of the random data.",
    range: [0, 20],
    advanced: true,
    applies: isRandom,
  }),
  nodes: choiceOption({
    label: "Nodes with modes",
    help: "Without the Dirichlet nodes, a channel that enters the outer cells is missed.",
    choices: { free: "Not the Dirichlet ones", all: "All" },
    advanced: true,
  }),
  overrides: spectralOptions(1, "node").overrides,
});

export type SpacetimeOptions = z.output<typeof options>;

/** How far the snapshots reach beyond a neighbourhood and its slab. */
export const reachOf = ({ oversampling, margin, earlierSteps }: SpacetimeOptions) =>
  oversampling ? { margin, earlierSteps } : { margin: 0, earlierSteps: 0 };

const variant = (label: string, own: Partial<SpacetimeOptions>): Variant<SpacetimeOptions> => ({
  label: `Space-time GMsFEM, ${label}`,
  options: own,
  problem: "diffusion",
});

function cost(sizes: Sizes, own: SpacetimeOptions): Cost {
  const { coarse, refine, levels = own.slabSteps + 1 } = sizes;
  const { margin, earlierSteps } = reachOf(own);
  const sites = (coarse[0] + 1) * (coarse[1] + 1);
  const side = Math.min(2 * (refine + margin), refine * Math.max(...coarse)) + 1;
  const [steps, values] = [levels - 1 + earlierSteps, side ** 2 * levels];
  const most = own.overrides.reduce((found, { modes }) => Math.max(found, modes), own.modes);
  const count = { randomized: most + own.buffer, full: side * (side + 4 * steps), constant: 0 }[own.snapshots];
  const iterations = own.enrich === "none" ? 0 : own.iterations;
  const width = Math.min(values, count ? own.modes : 1) + iterations;
  const entries = 4 * width * cellsOf(sizes) * nodesPerCell(sizes) * levels;
  const local = times(iterations ? 2 * sites : 0, factorCost(2 * refine, 2 * refine, levels));
  return total(
    hatsCost(sizes),
    {
      bytes: 64 * count * (values + count),
      work: sites * (steps * factorCost(side, side).work + count * (values * (8 * count + 1500) + 30 * count ** 2)),
    },
    { bytes: 8 * entries, work: (1 + 4 * iterations) * entries * (4 * width + 400) },
    times(2, factorCost(coarse[0] + 1, coarse[1] + 1, width)),
    // A quarter of the local factors is needed at a time.
    { ...local, bytes: local.bytes / 4 },
  );
}

export const spacetime = defineMethod({
  label: "Space-time GMsFEM",
  family: "Space-time",
  summary: "Basis functions are short films that follow a moving medium through a slab of time steps.",
  citation: "E. T. Chung, Y. Efendiev, W. T. Leung and S. Ye, arXiv:1605.07634 (2016)",
  options,
  variants: {
    "st-gmsfem-random": { label: "Space-time GMsFEM", options: {} },
    "st-gmsfem-random-no-os": variant("no oversampling", { oversampling: false }),
    "st-gmsfem-full": variant("all snapshots", { snapshots: "full", oversampling: false }),
    "st-gmsfem-full-os": variant("all snapshots, oversampled", { snapshots: "full" }),
    "st-gmsfem-online": variant("online", { enrich: "uniform" }),
    "st-gmsfem-online-adaptive": variant("adaptive online", { enrich: "residual" }),
  },
  objection: (setup) =>
    needsHeat(setup) ?? needsEnergy(setup) ?? (setup.fractured ? "its spectral weight knows no fractures" : undefined),
  inspects: "node",
  slabSteps: ({ slabSteps }) => slabSteps,
  cost,
  load: async () => (await import("./solver")).spacetimeSolver,
});
