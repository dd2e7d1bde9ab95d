import * as z from "zod";
import { accuracy, advanced, modesControl, sourceCorrector, spectralOptions, WEIGHTS } from "../../multiscale/options";
import { choiceOption, countOption } from "../../scene/options";
import { type Cost, patchesCost, type Sizes } from "../../solvers/cost";
import { penaltyOption } from "../../solvers/options";

const { modes: _, ...spectral } = spectralOptions("auto", "cell");

/** The fewest modes that "enough" keeps: a constant and a slope along each side of the plane. With one, a uniform cell's basis decays slowly. */
export const ENOUGH = 3;

export const options = z.strictObject({
  type: z.literal("cem"),
  accuracy,
  modes: countOption("enough", {
    ...modesControl("cell", 12),
    help: `Keep one for each channel that crosses it. Auto keeps those below the gap, and Enough also keeps at least ${ENOUGH}.`,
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

/** The patches and the coarse matrix. A skeleton with more unknowns per node costs as a finer one does. */
export function basisCost(
  sizes: Sizes,
  layers: number,
  modes: number,
  { components, dg, waves }: { components: number; dg: boolean; waves: boolean },
): Cost {
  if (!waves) return patchesCost(sizes, layers, modes, modes, components * (dg ? 2 : 1));
  // A complex function is two real ones. The coarse LU takes twice Cholesky's work, but the patches' memory stays.
  const { bytes, work } = patchesCost(sizes, layers, 2 * modes, 2 * modes);
  return { bytes: 1.3 * bytes, work: 2 * work };
}
