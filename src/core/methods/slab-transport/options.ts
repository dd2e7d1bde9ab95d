import * as z from "zod";
import { reachOptions, spectralOptions } from "../../multiscale/options";
import { choiceOption, countOption } from "../../scene/options";
import { slabStepsOption } from "../../solvers/options";

export const hasModes = ({ basis }: Record<string, unknown>) => basis === "multiscale";

export const options = z.strictObject({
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
  ...reachOptions(
    "The snapshots start further out, so that the modes know what is about to flow in.",
    hasModes,
    { initial: 2, range: [0, 10], most: 1000 },
    { initial: 0, range: [0, 8], most: 16 },
  ),
  overrides: spectralOptions(1, "cell").overrides,
});

export type SlabTransportOptions = z.output<typeof options>;
