import * as z from "zod";
import type { Geometry } from "../../scene/geometry";
import { amountOption, choiceOption, countOption, formulasOption, scaleOption } from "../../scene/options";
import { coordinate } from "../../scene/values";

export const MOST_STEPS = 60;

export const adaptiveOptions = z.strictObject({
  type: z.literal("adaptive"),
  tolerance: scaleOption(0.1, [1e-6, 10], {
    label: "Tolerance",
    help: "It stops once the energy error is guaranteed to be below this.",
    range: [0.02, 1],
  }),
  period: formulasOption(
    [0, 0],
    { label: "Period ε", help: "The medium's scale along x and y, and a layer's width. 0 takes a quarter of a cell." },
    coordinate,
  ),
  iterations: countOption(10, { label: "Steps", help: "The most that it may take.", range: [0, 20], most: MOST_STEPS }),
  splits: countOption(3, {
    label: "Splits",
    help: "How often a coarse cell may be halved, while its fine cells divide by two.",
    range: [0, 4],
    most: 6,
    advanced: true,
  }),
  marking: amountOption(0.5, [0, 1], {
    label: "Marking γ",
    help: "A cell is refined if its indicator is at least this share of the largest.",
    range: [0, 1],
    advanced: true,
  }),
  equilibration: choiceOption({
    label: "Equilibration",
    help: "Take the smaller of the universal and the weighted bound, or the universal one alone.",
    choices: { sharpest: "Sharpest", universal: "Universal" },
    advanced: true,
  }),
});

export type AdaptiveOptions = z.output<typeof adaptiveOptions>;

/** The scene's mesh with each coarse cell halved as often as it may be. A field on it can jump wherever a cell may end. */
export type HalvedMesh = Geometry["mesh"] & { halvings?: number };
