import * as z from "zod";
import { defineMethod, needsPlainDiffusion } from "../../multiscale/method";
import { choiceOption, countOption } from "../../scene/options";
import { cellsOf, patchesCost, total } from "../../solvers/cost";

const options = z.strictObject({
  type: z.literal("lod"),
  layers: countOption(2, {
    label: "Layers",
    help: "Rings of coarse cells on which each corrector is computed.",
    range: [0, 10],
    words: { all: "All" },
  }),
  test: choiceOption({
    label: "Test functions",
    help: "Galerkin tests with the corrected functions, Petrov-Galerkin with the plain hats.",
    choices: { galerkin: "Galerkin", "petrov-galerkin": "Petrov-Galerkin" },
  }),
});

export type LodOptions = z.output<typeof options>;

export const lod = defineMethod({
  label: "LOD",
  family: "Spectral and localised",
  summary: "Coarse hats, corrected until they are orthogonal in energy to every fine detail.",
  citation: "A. Målqvist and D. Peterseim, Math. Comp. 83 (2014)",
  options,
  objection: needsPlainDiffusion,
  inspects: "node",
  cost(sizes, chosen) {
    const layers = chosen.layers === "all" ? Math.max(...sizes.coarse) : chosen.layers;
    const constraints = sizes.coarse.reduce((count, cells) => count * Math.min(cells + 1, 2 * layers + 2), 1);
    const schur = constraints ** 2 * 2 * sizes.refine;
    return total(patchesCost(sizes, layers, 5, 1), {
      bytes: 32 * schur,
      work: cellsOf(sizes) * 800 * schur,
    });
  },
  load: async () => (await import("./solver")).lodSolver,
});
