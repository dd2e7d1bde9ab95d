import * as z from "zod";
import { sourceCorrector } from "../../multiscale/options";
import { choiceOption, countOption } from "../../scene/options";

export const options = z.strictObject({
  type: z.literal("lod"),
  layers: countOption(2, {
    label: "Layers",
    help: "Rings of coarse cells on which each corrector is computed.",
    range: [0, 10],
    words: { all: "All" },
  }),
  sourceCorrector,
  test: choiceOption({
    label: "Test functions",
    help: "Galerkin tests with the corrected functions, Petrov-Galerkin with the plain hats.",
    choices: { galerkin: "Galerkin", "petrov-galerkin": "Petrov-Galerkin" },
  }),
});

export type LodOptions = z.output<typeof options>;
