// The entry of the localised orthogonal decomposition (LOD).

import { defineMethod, needsEnergy, needsScalar } from "../../multiscale/method";
import { correctsSource } from "../../multiscale/options";
import { LOCALISATION } from "../../physics/quantities";
import { cellsOf, patchesCost, rimNodes, total } from "../../solvers/cost";
import { options } from "./options";

export const lod = defineMethod({
  label: "LOD",
  family: "Spectral and localised",
  summary: "Coarse hats, corrected until they are orthogonal in energy to every fine detail.",
  citation: "A. Målqvist and D. Peterseim, Math. Comp. 83 (2014)",
  options,
  lines: {
    lod: "One function for each coarse node, corrected on a patch of a few layers.",
  },
  objection: (setup) => needsScalar(setup) ?? needsEnergy(setup),
  inspects: () => ["node"],
  solvesEachStep: correctsSource,
  quantities: LOCALISATION,
  cost(sizes, chosen) {
    const layers = chosen.layers === "all" ? Math.max(...sizes.coarse) : chosen.layers;
    const constraints = sizes.coarse.reduce((count, cells) => count * Math.min(cells + 1, 2 * layers + 2), 1);
    const schur = (constraints ** 2 * rimNodes(sizes, sizes.refine)) / 2;
    return total(patchesCost(sizes, layers, 5, 1), {
      bytes: 32 * schur,
      work: cellsOf(sizes) * 800 * schur,
    });
  },
  load: async () => (await import("./solver")).lodSolver,
});
