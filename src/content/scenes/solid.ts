// Scenes in three dimensions. They are small, so that an edit is answered at once.
import type { SceneInput } from "../../core/study/scene/load";

const tube = (...points: number[][]) => ({ shape: { type: "channel" as const, points, width: 0.1 }, value: 1e4 });

export const CROSSING_TUBES: SceneInput = {
  version: 2,
  mesh: { coarse: [5, 5, 5], refine: 3 },
  medium: {
    features: [tube([0.1, 0.433, 0.433], [0.9, 0.433, 0.433]), tube([0.567, 0.567, 0.1], [0.567, 0.567, 0.9])],
  },
  problem: { type: "diffusion", source: "2*x" },
  method: { type: "cem", modes: 4, layers: 2 },
};
