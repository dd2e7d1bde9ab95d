import * as z from "zod";
import { choiceOption, scaleOption } from "../scene/options";
import { defineMethod, needsEnergy, needsSimpleFlux } from "./method";

export const penaltyOption = (applies: (options: Record<string, unknown>) => boolean, initial = 10) =>
  scaleOption(initial, [1e-6, 1e8], {
    label: "Penalty γ",
    help: "Punishes jumps by γκ/h. Too little is unstable, and too much locks a small basis.",
    range: [1, 1000],
    advanced: true,
    applies,
  });

export const fine = defineMethod({
  label: "Fine grid only",
  family: "Single-scale",
  summary: "The reference solution alone: linear or bilinear elements on every fine cell.",
  options: z.strictObject({
    type: z.literal("fine"),
    elements: choiceOption({
      label: "Elements",
      help: "Discontinuous ones give each fine or coarse cell its own nodes, joined by an interior penalty.",
      choices: {
        continuous: "Continuous",
        discontinuous: "Discontinuous",
        broken: "Discontinuous across coarse edges",
      },
      advanced: true,
      applies: ({ elements }, problem) => problem !== "stokes" || elements !== "continuous",
    }),
    penalty: penaltyOption(({ elements }) => elements !== "continuous"),
  }),
  variants: {
    fine: { label: "Fine grid only", options: {} },
    "ipdg-fine": { label: "Fine grid only, discontinuous", options: { elements: "discontinuous" } },
    "ipdg-elasticity-fine": {
      label: "Fine grid only, jumps at coarse edges",
      options: { elements: "broken", penalty: 4 },
    },
  },
  objection: (setup, { elements }) =>
    elements === "continuous" ? undefined : (needsEnergy(setup) ?? needsSimpleFlux(setup)),
  discontinuity: ({ elements, penalty }) =>
    elements === "continuous" ? undefined : { penalty, coarseJumps: elements === "broken" },
  cost: () => ({ bytes: 0, work: 0 }),
});
