import * as z from "zod";
import { choiceOption } from "../../scene/options";
import { cellsOf, factorCost, nodesPerCell, spectraCost, total } from "../cost";
import { expectedModes, spectralOptions, WEIGHTS } from "../local/spectral-options";
import { defineMethod, needsPlainDiffusion } from "../method";
import { hatsCost } from "../msfem/entries";

const { modes, ...spectral } = spectralOptions(4, "node");
const { multiscale, ...otherWeights } = WEIGHTS;

const options = z.strictObject({
  type: z.literal("gmsfem"),
  modes,
  snapshots: choiceOption({
    label: "Snapshots",
    help: "The space in which the modes are sought.",
    choices: { fine: "All fine functions" },
    advanced: true,
  }),
  partitionOfUnity: choiceOption({
    label: "Partition of unity",
    help: "Multiplies the modes, so that they vanish at the neighbourhood's edge.",
    choices: { multiscale: "Multiscale χ" },
    advanced: true,
  }),
  weight: choiceOption({
    label: "Spectral weight",
    help: "The weight κ̃ of the eigenproblem's mass.",
    choices: { multiscale, ...otherWeights },
    advanced: true,
  }),
  ...spectral,
});

export type GmsfemOptions = z.output<typeof options>;

export const gmsfem = defineMethod({
  label: "GMsFEM",
  family: "Spectral and localised",
  summary: "The slowest modes around each coarse node, glued by a partition of unity.",
  citation: "Y. Efendiev, J. Galvis and T. Y. Hou, J. Comput. Phys. 251 (2013)",
  options,
  objection: needsPlainDiffusion,
  inspects: "node",
  cost(sizes, chosen) {
    const [across, up] = sizes.coarse.map((count) => count + 1);
    const { usual, most } = expectedModes(chosen, (2 * sizes.refine + 1) ** 2);
    const entries = 4 * usual * cellsOf(sizes) * nodesPerCell(sizes);
    return total(
      hatsCost(sizes),
      spectraCost(across * up, 2 * sizes.refine, usual),
      spectraCost(chosen.overrides.length, 2 * sizes.refine, most),
      factorCost(across, up, usual),
      { bytes: 8 * entries, work: entries * (4 * usual + 50) },
    );
  },
  load: async () => (await import("./solver")).gmsfemSolver,
});
