// Scenes in three dimensions. They are small, so that an edit is answered at once.
import type { SceneInput } from "../../core/study/scene/load";
import { cem, type Method } from "./methods";
import { filled, LEFT_TO_RIGHT, NO_FLUX } from "./shapes";

const tube = (width: number, ...points: number[][]) => ({ type: "channel" as const, points, width });
const box = (min: number[], max: number[]) => ({ type: "box" as const, min, max });

export const cubes = (coarse: number, refine: number) => ({ coarse: [coarse, coarse, coarse], refine });

/** A unit drop in pressure along x, between four walls. */
export const THROUGH_A_BOX = {
  ...LEFT_TO_RIGHT,
  boundary: { ...LEFT_TO_RIGHT.boundary, back: NO_FLUX, front: NO_FLUX },
};

/** Two tubes that pass through a middle cell without touching. */
export const CROSSING_TUBES: SceneInput = {
  version: 2,
  mesh: cubes(4, 4),
  medium: {
    features: filled(
      [tube(0.1, [0.1, 0.531, 0.531], [0.9, 0.531, 0.531]), tube(0.1, [0.719, 0.719, 0.1], [0.719, 0.719, 0.9])],
      100,
    ),
  },
  problem: { type: "diffusion", source: "2*x" },
  method: cem(4, 2, { sourceCorrector: "on" }),
};

/** A bar of 9 × 3 × 3 cells. Two tubes share its middle row, one of them from the middle cell on. */
export const twinTubes = (modes: number): SceneInput => ({
  version: 2,
  domain: { size: [3, 1, 1] },
  mesh: { coarse: [9, 3, 3], refine: 4 },
  medium: {
    features: filled(
      [tube(0.1, [0.2, 0.625, 0.375], [2.8, 0.625, 0.375]), tube(0.1, [1.5, 0.375, 0.625], [2.8, 0.375, 0.625])],
      1e4,
    ),
  },
  problem: { type: "diffusion", source: "z - y" },
  method: cem(modes, 3, { sourceCorrector: "on" }),
});

/** A wall across the flow, as thick as one coarse cell and as deep as `depth`. It seals the middle plane z = 0.5. */
export const wall = (depth: number): SceneInput => ({
  version: 2,
  mesh: cubes(5, 4),
  medium: { features: filled([box([0.4, 0, 0], [0.6, 1, depth])], 1e-6) },
  problem: THROUGH_A_BOX,
  method: { type: "fine" },
});

export const uniformCube = (method: Method): SceneInput => ({
  version: 2,
  mesh: cubes(3, 6),
  problem: { type: "diffusion", source: "x + 2*y + 3*z" },
  method,
});
