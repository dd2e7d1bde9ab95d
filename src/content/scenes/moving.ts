// Stand-ins for the moving media of Chung, Efendiev, Leung and Ye (2016), which the paper only draws.
import type { SceneInput } from "../../core/study/scene/load";
import { solvedBy } from "./methods";
import { type Pair, rectangle, squares } from "./shapes";

const STEPS = 16;

/** The paper's data, in two slabs of eight steps. */
const cooling = (endTime: number) => ({
  type: "diffusion" as const,
  transient: true,
  endTime,
  steps: STEPS,
  initial: "sin(pi*x)*sin(pi*y)",
});

const tidy = (value: number) => Number(value.toPrecision(12));

interface Bars {
  /** Their lower edges at first. */
  heights: number[];
  /** How far they rise after every second step. */
  rise: number;
  endTime: number;
  contrast: number;
  width?: number;
}

function risingBars({ heights, rise, endTime, contrast, width = 0.02 }: Bars): SceneInput {
  const jumpEvery = (2 * endTime) / STEPS;
  return {
    problem: cooling(endTime),
    medium: {
      features: heights.map((y) => ({
        shape: rectangle([0.2, y], [0.8, tidy(y + width)]),
        value: contrast,
        motion: { velocity: [0, Number((rise / jumpEvery).toPrecision(4))] },
      })),
      jumpEvery,
    },
  };
}

/** Two bars on 50 × 50 fine cells. */
export const twoBars = (contrast: number, endTime = 1.6): SceneInput => ({
  ...risingBars({ heights: [0.22, 0.52], rise: 0.02, endTime, contrast }),
  mesh: squares(5, 10),
});

/** Four bars on the paper's grids. */
export const fourBars = (endTime: number): SceneInput => ({
  ...risingBars({ heights: [0.22, 0.36, 0.52, 0.68], rise: 0.01, endTime, contrast: 1e6 }),
  mesh: squares(10, 10),
});

/** One bar that rises from the second row of coarse cells into the third, with steps short enough to see it cool. */
export const RISING: SceneInput = {
  ...risingBars({ heights: [0.33], width: 0.035, rise: 1 / 30, endTime: 0.016, contrast: 1e4 }),
  mesh: squares(5, 6),
};

/** A cross that makes a quarter turn. */
export const TURNING: SceneInput = {
  problem: cooling(0.016),
  mesh: squares(5, 8),
  medium: {
    features: [rectangle([0.22, 0.475], [0.78, 0.525]), rectangle([0.475, 0.22], [0.525, 0.78])].map((shape) => ({
      shape,
      value: 1e4,
      motion: { rotation: 90 / 0.016 },
    })),
  },
};

/** A node whose neighbourhood the rising bar crosses in both slabs. */
export const selection: Pair = [0.4, 0.4];
export const RANDOMIZED = solvedBy(RISING, "st-gmsfem-random");
