import * as z from "zod";
import { countOption, switchOption, vectorOption } from "../../scene/options";
import { coordinate } from "../../scene/values";

/** The most cells along an inner period that "mesh" may ask for. */
export const MOST_INNER = 64;

export const homogenizationOptions = z.strictObject({
  type: z.literal("homogenization"),
  period: vectorOption(
    [0, 0],
    { label: "Period", help: "Along each axis, as numbers or in parameters such as eps. 0 takes a coarse cell." },
    coordinate,
  ),
  correctors: switchOption({
    label: "Add the correctors",
    help: "Shows u₀ + εχ·∇u₀, which has the oscillations that u₀ lacks.",
  }),
  resolution: countOption("mesh", {
    label: "Cells per period",
    help: "Along each side of the cell problem's own mesh, or as fine as the scene's.",
    range: [2, 128],
    most: 1024,
    words: { mesh: "Mesh" },
  }),
  reiterated: switchOption({
    label: "Two scales",
    help: "Homogenizes an inner period at each of a grid of places, and then the tensors found.",
    advanced: true,
  }),
  inner: vectorOption(
    [0, 0],
    {
      label: "Inner period",
      help: "Give it in a parameter of its own, such as eps2, so that the slow scale can be frozen. 0 takes an eighth of the period.",
      applies: ({ reiterated }) => reiterated === true,
    },
    coordinate,
  ),
  samples: countOption(16, {
    label: "Slow samples",
    help: "Inner problems along each side of the outer period.",
    range: [2, 32],
    most: 128,
    applies: ({ reiterated }) => reiterated === true,
  }),
});

export type HomogenizationOptions = z.output<typeof homogenizationOptions>;
