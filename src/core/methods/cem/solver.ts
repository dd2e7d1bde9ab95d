// CEM-GMsFEM (Chung, Efendiev and Leung 2018): its solve, and its construction steps for the inspector.

import { decayAround, decaySteps, onAllCells, patchTex } from "../../multiscale/decay";
import { functionsOf, type Section, subscripted } from "../../multiscale/inspection";
import type { Solver } from "../../multiscale/method";
import { layerCount } from "../../multiscale/patches/patch-solver";
import { expanded } from "../../multiscale/space";
import { findModes, spectrumView, weightTex } from "../../multiscale/spectral/modes";
import { firstColumns, firstLeftOut } from "../../multiscale/spectral/step";
import { Refusal } from "../../scene/refusal";
import { memoryLimit } from "../../solvers/cost";
import { cemProblem } from "./auxiliary";
import { explain, mapsOf } from "./diagnosis";
import type { CemOptions } from "./options";
import { basisLoad, fitsInMemory, growLayers, solveWithLayers } from "./solution";
import type { CemProblem, CemSolution } from "./strategy";
import { tuningOf } from "./tuning";
import { modeWording } from "./wording";

function solveAt(problem: CemProblem): Promise<CemSolution> {
  const { layers } = problem.options;
  // The forecast made before the solve could only guess how many modes the cells would keep.
  if (!fitsInMemory(problem, layers === "auto" ? 1 : layerCount(layers))) {
    throw new Refusal(
      `the modes kept need more than the limit of ${memoryLimit() / 1e9} GB. Use fewer layers or a lower threshold.`,
      ["method"],
    );
  }
  return layers === "auto" ? growLayers(problem, 1) : solveWithLayers(problem, layerCount(layers));
}

export const cemSolver: Solver<CemOptions> = {
  async solve(model, loads, options, context) {
    const problem = await cemProblem(model, loads, options, context);
    const { modes, warnings } = problem.auxiliary;
    const solution = await solveAt(problem);
    const { layers, whole: _, localisation: __, ...outcome } = solution;
    return {
      ...outcome,
      warnings: [...warnings, ...outcome.warnings],
      tuning: tuningOf(problem, solution),
      numbers: { basis: { layers, firstLeftOut: firstLeftOut(modes) } },
      explain: (found) => explain(problem, solution, found),
      maps: () => mapsOf(problem, solution),
    };
  },

  async inspect(model, loads, cell, options, context) {
    const problem = await cemProblem(model, loads, options, context);
    const { rule, patches, strategy } = problem.auxiliary;
    const layers = options.layers === "auto" ? (await solveAt(problem)).layers : layerCount(options.layers);
    const modeModel = strategy.modeModel();
    const [found] = await findModes(modeModel, rule, context, cell, 4);
    const kept = patches.cells[cell].input.d.rows;
    const load = basisLoad(problem.auxiliary, cell);
    const [local] = await patches.solve([load], layers, context);
    const [global] = await patches.solve([load], Infinity, context);
    const [localFields, globalFields] = [local, global].map((set) => onAllCells(model, set, patches.localBases));
    const shown = firstColumns(found.spectrum.vectors, kept + 4);
    const { eigenproblem, note } = modeWording(model);
    const { support, decay } = decayAround(model, [cell], globalFields, layers);
    const sections: Section[] = [{ kind: "spectrum", ...spectrumView(model, rule, { ...found, kept }) }, decay];
    // The eigenproblem can be exported only if it is posed with the model's own operator.
    if (modeModel === model)
      sections.push({ kind: "eigenproblem", weights: found.weights, spectrum: found.spectrum, natural: rule.natural });
    return {
      support,
      sections,
      construction: [
        {
          id: "modes",
          title: "Modes",
          equation: String.raw`\begin{gathered}${eigenproblem}\\${weightTex(rule.options)}\end{gathered}`,
          note,
          functions: functionsOf([cell], strategy.embedded(shown), subscripted("φ"), kept),
        },
        {
          id: "basis",
          title: "Basis function",
          ...strategy.basisWording(options.form === "relaxed", patchTex(layers)),
          functions: functionsOf(local.cells, expanded(local, patches.localBases), subscripted("ψ")),
        },
        ...decaySteps(model, globalFields, localFields, subscripted("ψ"), String.raw`\psi_j`, "basis function"),
      ],
    };
  },
};
