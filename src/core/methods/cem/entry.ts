import * as z from "zod";
import { choiceOption, countOption } from "../../scene/options";
import { cellsOf, nodesPerCell, patchesCost, spectraCost, total } from "../cost";
import { expectedModes, spectralOptions, WEIGHTS } from "../local/spectral-options";
import { defineMethod, needsPlainDiffusion } from "../method";

const { modes, ...spectral } = spectralOptions(3, "cell");

const options = z.strictObject({
  type: z.literal("cem"),
  modes,
  layers: countOption(4, {
    label: "Layers",
    help: "Rings of coarse cells on which each basis function is computed.",
    range: [0, 10],
    words: { auto: "Auto", all: "All" },
  }),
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
});

export type CemOptions = z.output<typeof options>;

/** What a forecast assumes for `layers: "auto"`. */
const TYPICAL_LAYERS = 4;

export const cem = defineMethod({
  label: "CEM-GMsFEM",
  family: "Spectral and localised",
  summary: "Basis functions of least energy that carry each cell's slowest modes.",
  citation: "E. T. Chung, Y. Efendiev and W. T. Leung, Comput. Methods Appl. Mech. Engrg. 339 (2018)",
  options,
  objection: needsPlainDiffusion,
  inspects: "cell",
  cost(sizes, chosen) {
    const { usual, most } = expectedModes(chosen, nodesPerCell(sizes));
    const layers =
      chosen.layers === "all" ? Math.max(...sizes.coarse) : chosen.layers === "auto" ? TYPICAL_LAYERS : chosen.layers;
    const mean = usual + (most * chosen.overrides.length) / cellsOf(sizes);
    return total(
      spectraCost(cellsOf(sizes), sizes.refine, usual),
      spectraCost(chosen.overrides.length, sizes.refine, most),
      patchesCost(sizes, layers, mean, mean),
    );
  },
  load: async () => (await import("./solver")).cemSolver,
});
