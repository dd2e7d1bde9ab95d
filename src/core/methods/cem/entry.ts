import * as z from "zod";
import { defineMethod, isElastic, needsEnergy, needsSimpleFlux, type Variant } from "../../multiscale/method";
import { expectedModes, spectralOptions, WEIGHTS } from "../../multiscale/spectral/options";
import { choiceOption, countOption } from "../../scene/options";
import {
  type Cost,
  cellsOf,
  nodesPerCell,
  patchesCost,
  type Sizes,
  spectraCost,
  times,
  total,
} from "../../solvers/cost";
import { penaltyOption } from "../fine/entry";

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
  coupling: choiceOption({
    label: "Coupling",
    help: "With DG, every function may jump across coarse edges, the fine solution too.",
    choices: { conforming: "Continuous", dg: "Discontinuous Galerkin" },
    advanced: true,
    applies: (_, problem) => problem === "diffusion" || isElastic(problem),
  }),
  penalty: penaltyOption(({ coupling }) => coupling === "dg", 4),
  corrector: choiceOption({
    label: "Boundary corrector",
    help: "Patch solves for an incoming wave or a point source, which the basis alone cannot carry.",
    choices: { on: "On", off: "Off" },
    advanced: true,
    applies: (_, problem) => problem === "helmholtz",
  }),
});

export type CemOptions = z.output<typeof options>;

/** What a forecast assumes for `layers: "auto"`. */
const TYPICAL_LAYERS = 4;

/** The patches and the coarse matrix. A skeleton with more unknowns per node costs as a finer one does. */
export function basisCost(
  sizes: Sizes,
  layers: number,
  modes: number,
  { components, joined, waves }: { components: number; joined: boolean; waves: boolean },
): Cost {
  if (!waves)
    return patchesCost({ ...sizes, refine: sizes.refine * components * (joined ? 2 : 1) }, layers, modes, modes);
  // A complex function is two real ones. The coarse LU takes twice Cholesky's work, but the patches' memory stays.
  const { bytes, work } = patchesCost(sizes, layers, 2 * modes, 2 * modes);
  return { bytes: 1.3 * bytes, work: 2 * work };
}

type Options = Partial<CemOptions>;

const only = (problem: string, label: string, options: Options, ...aliases: string[]): Variant<CemOptions> => ({
  label,
  problem,
  options,
  aliases,
});
const DG: Options = { coupling: "dg", modes: 6, eigenBoundary: "natural" };
const WAVES: Options = { modes: 4, layers: 3, weight: "scaled" };

/** The ids are the names that the papers use. */
const variants: Record<string, Variant<CemOptions>> = {
  cem: { label: "CEM-GMsFEM", aliases: ["cem-relaxed"], options: {} },
  "cem-constrained": { label: "CEM-GMsFEM, constrained", options: { form: "constrained" } },
  "cem-global": { label: "CEM-GMsFEM, global basis", options: { layers: "all" } },
  "cem-dual": only("dual-continuum", "CEM for two continua, constrained", { modes: 6, form: "constrained" }),
  "cem-dual-relaxed": only("dual-continuum", "CEM for two continua, relaxed", { modes: 6 }),
  "cem-dg-elasticity-relaxed": only("elasticity", "CEM with DG coupling, relaxed", DG),
  "cem-dg-elasticity-constrained": only("elasticity", "CEM with DG coupling, constrained", {
    ...DG,
    form: "constrained",
  }),
  "cem-helmholtz": only("helmholtz", "CEM for waves", WAVES),
  "cem-helmholtz-uncorrected": only("helmholtz", "CEM for waves, no corrector", { ...WAVES, corrector: "off" }),
  "cem-helmholtz-global": only("helmholtz", "CEM for waves, global basis", { ...WAVES, layers: "all" }),
};

export const cem = defineMethod({
  label: "CEM-GMsFEM",
  family: "Spectral and localised",
  summary: "Basis functions of least energy that carry each cell's slowest modes.",
  citation:
    "E. T. Chung, Y. Efendiev and W. T. Leung, Comput. Methods Appl. Mech. Engrg. 339 (2018); S. W. Cheung, E. T. Chung, Y. Efendiev, W. T. Leung and M. Vasilyeva (2018); Z. Wang, S. Fu and E. T. Chung; X. Jin, C. Ye and E. T. Chung",
  options,
  variants,
  objection: (setup, { coupling }) => needsEnergy(setup) ?? (coupling === "dg" ? needsSimpleFlux(setup) : undefined),
  discontinuity: ({ coupling, penalty }) => (coupling === "dg" ? { penalty, coarseJumps: true } : undefined),
  inspects: "cell",
  cost(sizes, chosen) {
    const { components = 1, waves = false } = sizes;
    const { usual, most } = expectedModes(chosen, components * nodesPerCell(sizes));
    const layers =
      chosen.layers === "all" ? Math.max(...sizes.coarse) : chosen.layers === "auto" ? TYPICAL_LAYERS : chosen.layers;
    const mean = usual + (most * chosen.overrides.length) / cellsOf(sizes);
    return total(
      times((waves ? 1 : components) ** 2, spectraCost(cellsOf(sizes), sizes.refine, usual)),
      spectraCost(chosen.overrides.length, sizes.refine, most),
      basisCost(sizes, layers, mean, { components, waves, joined: chosen.coupling === "dg" }),
    );
  },
  load: async () => (await import("./solver")).cemSolver,
});
