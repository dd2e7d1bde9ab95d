import { countOption, scaleOption } from "../scene/options";

export const penaltyOption = (applies: (options: Record<string, unknown>) => boolean, initial = 10) =>
  scaleOption(initial, [1e-6, 1e8], {
    label: "Penalty γ",
    help: "Punishes jumps by γκ/h. Too little is unstable, and too much locks a small basis.",
    range: [1, 1000],
    advanced: true,
    applies,
  });

export const slabStepsOption = (applies?: (options: Record<string, unknown>) => boolean, initial = 8) =>
  countOption(initial, {
    label: "Steps per slab",
    help: "All time levels of a slab are solved for together.",
    range: [1, 16],
    most: 32,
    applies,
  });
