// The problems of Alekseev, Vasilyeva, Kalachikova and Chung (2021), whose holes carry data.
import type { ViewInput } from "../../core/io/view";
import type { SceneInput } from "../../core/study/scene/load";
import type { Method } from "./methods";
import { disc, NO_FLUX, onSides, type Pair, type Problem } from "./shapes";

const robin = (alpha: number, level: number) => ({ robin: { alpha, value: alpha * level } });

/** The problem of section 5.1. In case 1 the sides are at 1 and the holes pull towards 0; in case 2 it is the other way round. */
export const laplace = (kind: 1 | 2, alpha = 100) =>
  ({
    type: "diffusion",
    source: 0,
    boundary: { ...onSides({ dirichlet: 2 - kind }), perforations: robin(alpha, kind - 1) },
  }) satisfies Problem;

/** Appendix A, case 2. */
export const PARABOLIC = { ...laplace(2), transient: true, endTime: 0.01, steps: 40 } satisfies Problem;

/** A material with λ = μ = 1. */
const MATERIAL = { young: 2.5, poisson: 0.25, force: [0, 0] as Pair };
const ROLLER = { roller: 0 };
const PRESSED = { perforations: { normalTraction: -0.01 } };

/** The problem of section 5.2. Case 1 pulls at two sides, and case 2 presses on the rims. */
export const elastic = (kind: 1 | 2) =>
  ({
    type: "elasticity",
    ...MATERIAL,
    boundary: {
      left: ROLLER,
      bottom: ROLLER,
      ...(kind === 1 ? { top: { normalTraction: 1 }, right: { normalTraction: 1 } } : PRESSED),
    },
  }) satisfies Problem;

/** The problem of appendix B. Case 1 presses on the rims, and case 2 heats them. */
export const thermoelastic = (kind: 1 | 2) =>
  ({
    type: "thermoelasticity",
    ...MATERIAL,
    expansion: 1e-4,
    source: 0,
    endTime: kind === 1 ? 0.15 : 0.02,
    steps: 40,
    boundary: { ...onSides(ROLLER), ...(kind === 1 && PRESSED) },
    heatBoundary: { ...onSides(NO_FLUX), perforations: robin(25, kind - 1) },
  }) satisfies Problem;

export const outerModes = (modes: number) => ({ type: "gmsfem", snapshots: "facets", coupling: "dg", modes }) as const;
export const bothFamilies = (modes: number) => ({ ...outerModes(modes), perforationBasis: true }) as const;

/** Five discs, of which one lies on a coarse edge, on a mesh that is small enough to play with. */
export const fiveHoles = (problem: Problem, method: Method, mesh?: SceneInput["mesh"]): SceneInput => ({
  mesh: { cells: "fitted", coarse: [4, 4], refine: 9, ...mesh },
  perforations: [
    disc(0.37, 0.62, 0.055),
    disc(0.14, 0.37, 0.04),
    disc(0.5, 0.15, 0.05),
    disc(0.64, 0.39, 0.045),
    disc(0.85, 0.84, 0.05),
  ],
  problem,
  method,
});

/** A close view of the cell that holds the first disc. */
export const HOLED_CELL = {
  selection: [0.3, 0.7],
  camera: { center: [0.375, 0.625], zoom: 3 },
} satisfies ViewInput;
