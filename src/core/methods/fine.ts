import * as z from "zod";
import { choiceOption, scaleOption } from "../scene/options";
import { defineMethod, needsEnergy } from "./method";

export const penaltyOption = (applies: (options: Record<string, unknown>) => boolean) =>
  scaleOption(10, [1e-6, 1e8], {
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
      help: "Discontinuous ones give each fine cell its own nodes, joined by an interior penalty.",
      choices: { continuous: "Continuous", discontinuous: "Discontinuous" },
      advanced: true,
    }),
    penalty: penaltyOption(({ elements }) => elements === "discontinuous"),
  }),
  variants: {
    fine: { label: "Fine grid only", options: {} },
    "ipdg-fine": { label: "Fine grid only, discontinuous", options: { elements: "discontinuous" } },
  },
  objection: (setup, { elements }) => (elements === "discontinuous" ? needsEnergy(setup) : undefined),
  finePenalty: ({ elements, penalty }) => (elements === "discontinuous" ? penalty : undefined),
  cost: () => ({ bytes: 0, work: 0 }),
});
