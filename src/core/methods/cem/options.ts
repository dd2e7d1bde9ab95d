import * as z from "zod";
import { accuracy, advanced, modesControl, sourceCorrector, spectralOptions, WEIGHTS } from "../../multiscale/options";
import { choiceOption, countOption } from "../../scene/options";
import { penaltyOption } from "../../solvers/options";

const { modes: _, ...spectral } = spectralOptions("auto", "cell");

export const options = z.strictObject({
  type: z.literal("cem"),
  accuracy,
  modes: countOption("enough", {
    ...modesControl("cell", 12),
    help: "Keep one for each channel that crosses it. Auto keeps those below the gap, and Enough also keeps at least three, or four on voxels.",
    words: { enough: "Enough", auto: "Auto" },
  }),
  layers: countOption("auto", {
    label: "Layers",
    help: "Rings of coarse cells on which each basis function is computed.",
    range: [0, 10],
    words: { auto: "Auto", all: "All" },
    tuned: true,
  }),
  sourceCorrector,
  form: choiceOption({
    label: "Form",
    help: "Relaxed penalises the constraints and decays faster; constrained meets them exactly.",
    choices: { relaxed: "Relaxed", constrained: "Constrained" },
    advanced: true,
  }),
  weight: choiceOption({
    label: "Spectral weight",
    help: "The weight κ̃ of the eigenproblem's mass and of the penalty.",
    choices: WEIGHTS,
    advanced: true,
  }),
  eigenBoundary: choiceOption({
    label: "Modes at boundaries",
    help: "Whether the eigenproblem keeps the problem's boundary conditions.",
    choices: { inherited: "Inherited", natural: "Natural" },
    advanced: true,
  }),
  ...spectral,
  coupling: choiceOption({
    label: "Coupling",
    help: "With DG, every function may jump across coarse edges, the fine solution too.",
    choices: { conforming: "Continuous", dg: "Discontinuous Galerkin" },
    ...advanced((_, { interiorPenalty, advective }) => interiorPenalty && !advective),
  }),
  penalty: penaltyOption(({ coupling }) => coupling === "dg", 4),
  corrector: choiceOption({
    label: "Boundary corrector",
    help: "Patch solves for an incoming wave or a point source, which the basis alone cannot carry.",
    choices: { on: "On", off: "Off" },
    ...advanced((_, { unknown }) => unknown === "complex"),
  }),
});

export type CemOptions = z.output<typeof options>;

/** "enough" has room for a constant and a slope along each axis, with which the functions decay faster. */
export const fewestEnough = (dimension: number): number => 1 + dimension;
