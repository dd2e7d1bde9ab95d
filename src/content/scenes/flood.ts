// Rocks for transport, shared by the examples, the lesson and the rows of Efendiev's chapter 9.
import type { SceneInput } from "../../core/study/scene/load";
import { variant } from "./methods";
import { grids, rectangle } from "./shapes";

/** Log-normal streaks as in section 9.4, on `cells` × `cells` fine cells. */
export const streaks = (cells: number, thickness: number, blocks = 10): SceneInput => ({
  mesh: grids(blocks, cells),
  medium: { noise: { type: "ellipse", radii: [0.3, thickness], cells: [cells, cells], sigma: 2 } },
});

export const streakyRock = (method: string): SceneInput => ({
  ...streaks(100, 0.01),
  problem: { type: "transport" },
  method: variant(method),
});

/** Two phases take more steps, so this rock has fewer cells. */
export const FLOODED_ROCK: SceneInput = {
  ...streaks(60, 0.02),
  problem: { type: "two-phase", endTime: 0.6, steps: 30 },
  method: variant("transport-fine"),
};

/** A fifth of the rock is four times as permeable. Its fluid moves at 2.5 times the mean speed, so it carries half the flow. */
export const TWO_LAYERS: SceneInput = {
  mesh: { coarse: [10, 1], refine: 10 },
  domain: { size: [2, 1] },
  medium: { features: [{ shape: rectangle([0, 0.4], [2, 0.6]), value: 4 }] },
  problem: { type: "transport", endTime: 2, steps: 80 },
  method: variant("layered-memory"),
};
