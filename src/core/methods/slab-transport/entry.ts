import * as z from "zod";
import { defineMethod, type Variant } from "../../multiscale/method";
import { spectralOptions } from "../../multiscale/spectral/options";
import { choiceOption, countOption, described } from "../../scene/options";
import { type Cost, cellsOf, factorCost, referenceCost, type Sizes, times, total } from "../../solvers/cost";
import { needsPureTracer, SLAB_ELEMENTS } from "../../solvers/transport/schemes";
import { marchCost, slabSizes } from "../../solvers/transport/slabs/cost";
import { slabStepsOption } from "../fine/entry";

type Given = Record<string, unknown>;

const hasModes = ({ basis }: Given) => basis === "multiscale";
const isWide = (options: Given) => hasModes(options) && Boolean(options.oversampling);

const options = z.strictObject({
  type: z.literal("spacetime-transport"),
  basis: choiceOption({
    label: "Basis",
    help: "Multiscale films are carried by the cell's own flow. Polynomials know nothing of it.",
    choices: { multiscale: "Multiscale", polynomial: "Polynomials" },
    advanced: true,
  }),
  elements: choiceOption({
    label: "Elements",
    help: "Discontinuous ones jump at every fine edge and step, and cost far more.",
    choices: { continuous: "Continuous in a coarse cell", discontinuous: "Discontinuous" },
    advanced: true,
  }),
  modes: countOption(8, {
    label: "Modes per cell",
    help: "Each is a film with one coefficient for each slab. The first is the constant.",
    range: [1, 32],
    most: 2000,
    applies: hasModes,
  }),
  order: countOption(1, {
    label: "Order",
    help: "The degree in each of x, y and t: 1 gives 8 functions per cell, and 2 gives 27.",
    range: [0, 3],
    most: 6,
    applies: (given) => !hasModes(given),
  }),
  slabSteps: slabStepsOption(undefined, 5),
  oversampling: described(z.boolean().default(true), {
    kind: "switch",
    label: "Oversampling",
    help: "The snapshots start further out, so that the modes know what is about to flow in.",
    advanced: true,
    applies: hasModes,
  }),
  margin: countOption(2, {
    label: "Further layers",
    help: "The layers of fine cells by which the snapshots' domain is grown.",
    range: [0, 10],
    most: 1000,
    advanced: true,
    applies: isWide,
  }),
  earlierSteps: countOption(0, {
    label: "Earlier steps",
    help: "The steps before the slab at which the snapshots start.",
    range: [0, 8],
    most: 16,
    advanced: true,
    applies: isWide,
  }),
  overrides: spectralOptions(1, "cell").overrides,
});

export type SlabTransportOptions = z.output<typeof options>;

/** How far the snapshots reach beyond a cell and its slab. */
export const reachOf = ({ oversampling, margin, earlierSteps }: SlabTransportOptions) =>
  oversampling ? { margin, earlierSteps } : { margin: 0, earlierSteps: 0 };

function cost(sizes: Sizes, own: SlabTransportOptions): Cost {
  const { coarse, refine } = sizes;
  const broken = own.elements === "discontinuous";
  const { nodes, levels, slabs } = slabSizes(sizes, broken);
  const { margin, earlierSteps } = reachOf(own);
  const side = Math.min(refine + 2 * margin, refine * Math.max(...coarse));
  const [wide, entering, long] = broken
    ? [4 * side ** 2, 4 * side, levels + 2 * earlierSteps]
    : [(side + 1) ** 2, 2 * side, levels + earlierSteps];
  const most = own.overrides.reduce((found, { modes }) => Math.max(found, modes), own.modes);
  const snapshots = hasModes(own) && most > 1 ? wide + entering * (long - 1) : 0;
  const width = hasModes(own) ? Math.min(own.modes, snapshots || 1) : Math.min((own.order + 1) ** 3, nodes * levels);
  const values = cellsOf(sizes) * nodes * levels;
  return total(
    referenceCost(sizes),
    marchCost(sizes, broken),
    {
      bytes: 64 * snapshots * (wide * long + snapshots) + (snapshots && 8 * values * (width + 40)),
      work: cellsOf(sizes) * snapshots * (wide * long * (snapshots + 1000) + 15 * snapshots ** 2),
    },
    { bytes: 16 * values * width, work: values * width * (4 * width + 500 + 25 * slabs) },
    times(2, factorCost(coarse[0], coarse[1], width)),
  );
}

const variant = (label: string, own: Partial<SlabTransportOptions>): Variant<SlabTransportOptions> => ({
  label,
  options: own,
  problem: "transport",
});

const SUMMARY = "Basis functions are short films that each coarse cell's flow carries through a slab of time steps.";

export const slabTransport = defineMethod({
  label: "Space-time GMsFEM for transport",
  family: "Space-time",
  summary: SUMMARY,
  describe: (own) =>
    hasModes(own) ? SUMMARY : "Polynomials in x, y and t on each coarse cell and slab, joined by upwinding.",
  citation: "E. T. Chung, Y. Efendiev and Y. Li, Space-time multiscale model reduction for transport equations (2018)",
  options,
  variants: {
    "st-transport-cg": variant("Space-time GMsFEM", {}),
    "st-transport-cg-no-os": variant("Space-time GMsFEM, no oversampling", { oversampling: false }),
    "st-transport-dg": variant("Space-time GMsFEM, DG", { elements: "discontinuous" }),
    "st-transport-dg-no-os": variant("Space-time GMsFEM, DG, no oversampling", {
      elements: "discontinuous",
      oversampling: false,
    }),
    "st-transport-poly": variant("Space-time polynomials", { basis: "polynomial" }),
  },
  solves: "transport",
  reference: ({ elements, slabSteps }) => ({ scheme: elements === "continuous" ? "slabs" : "broken-slabs", slabSteps }),
  objection: needsPureTracer,
  discontinuity: ({ elements }) => (elements === "continuous" ? undefined : SLAB_ELEMENTS),
  slabSteps: ({ slabSteps }) => slabSteps,
  inspects: "cell",
  cost,
  load: async () => (await import("./solver")).slabTransportSolver,
});
