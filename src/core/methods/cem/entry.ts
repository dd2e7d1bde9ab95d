import {
  defineMethod,
  needsEnergy,
  needsScalar,
  needsSimpleFlux,
  type Variant,
  variantsWith,
} from "../../multiscale/method";
import { correctsSource } from "../../multiscale/options";
import { LOCALISATION } from "../../physics/quantities";
import { cost } from "./cost";
import { type CemOptions, options } from "./options";

const dual = variantsWith<CemOptions>({ problem: "dual-continuum", options: { modes: 6 } });
const elastic = variantsWith<CemOptions>({
  problem: "elasticity",
  options: { coupling: "dg", modes: 6, eigenBoundary: "natural" },
});
const WAVES = { modes: 4, layers: 3, weight: "scaled" } as const;
const waves = variantsWith<CemOptions>({ problem: "helmholtz", options: WAVES });

/** The ids are the names that the papers use. */
const variants: Record<string, Variant<CemOptions>> = {
  cem: { label: "CEM-GMsFEM", aliases: ["cem-relaxed"], options: {} },
  "cem-constrained": { label: "CEM-GMsFEM, constrained", options: { form: "constrained" } },
  "cem-global": { label: "CEM-GMsFEM, global basis", options: { layers: "all" } },
  "cem-dual": dual("CEM for two continua, constrained", { form: "constrained" }),
  "cem-dual-relaxed": dual("CEM for two continua, relaxed"),
  "cem-dg-elasticity-relaxed": elastic("CEM with DG coupling, relaxed"),
  "cem-dg-elasticity-constrained": elastic("CEM with DG coupling, constrained", { form: "constrained" }),
  "cem-helmholtz": waves("CEM for waves"),
  "cem-helmholtz-uncorrected": waves("CEM for waves, no corrector", { corrector: "off" }),
  "cem-helmholtz-global": waves("CEM for waves, global basis", { layers: "all" }),
};

export const cem = defineMethod({
  label: "CEM-GMsFEM",
  family: "Spectral and localised",
  summary: "Basis functions of least energy that carry each cell's slowest modes.",
  citation:
    "E. T. Chung, Y. Efendiev and W. T. Leung, Comput. Methods Appl. Mech. Engrg. 339 (2018); S. W. Cheung, E. T. Chung, Y. Efendiev, W. T. Leung and M. Vasilyeva (2018); Z. Wang, S. Fu and E. T. Chung; X. Jin, C. Ye and E. T. Chung",
  options,
  variants,
  lines: {
    cem: "The relaxed form: a penalty asks each function to carry its own mode alone.",
    "cem-constrained": "Each function carries its own mode exactly, and decays more slowly.",
    "cem-global": "The functions fill the domain, so no error comes from cutting them off.",
    "cem-dual": "The modes couple both continua, and each is carried exactly.",
    "cem-dual-relaxed": "The modes couple both continua, and are carried by a penalty.",
    "cem-dg-elasticity-relaxed": "The functions may jump at coarse edges, and carry their modes by a penalty.",
    "cem-dg-elasticity-constrained": "The functions may jump at coarse edges, and carry their modes exactly.",
    "cem-helmholtz": "Basis functions that solve the wave equation on their patches, with a corrector.",
    "cem-helmholtz-uncorrected": "The same basis without the corrector, to show what that is for.",
    "cem-helmholtz-global": "Basis functions for waves that fill the domain.",
  },
  objection(setup, { coupling }) {
    if (setup.dimension > 2 && needsScalar(setup))
      return "in 3 dimensions its patches are too costly for a vector unknown";
    return needsEnergy(setup) ?? (coupling === "dg" ? needsSimpleFlux(setup) : undefined);
  },
  discontinuity: ({ coupling, penalty }) => (coupling === "dg" ? { penalty, coarseJumps: true } : undefined),
  inspects: () => ["cell"],
  broken: ({ coupling }) => coupling === "dg",
  suitedTo: ({ unknown }): Partial<CemOptions> | undefined => (unknown === "complex" ? WAVES : undefined),
  remedies: () => [
    { label: "Use CEM-GMsFEM", method: { modes: "enough", layers: "auto", sourceCorrector: "on" } },
    { label: "Use CEM-GMsFEM with 12 modes", method: { modes: 12, layers: "auto", sourceCorrector: "on" } },
  ],
  solvesEachStep: correctsSource,
  quantities: LOCALISATION,
  cost,
  load: async () => (await import("./solver")).cemSolver,
});
