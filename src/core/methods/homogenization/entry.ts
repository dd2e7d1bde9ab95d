import * as z from "zod";
import { FAMILY, plainDiffusionOnly } from "../../multiscale/effective/limits";
import { defineMethod } from "../../multiscale/method";
import { countOption, formulasOption, switchOption } from "../../scene/options";
import { coordinate } from "../../scene/values";
import { factorCost, total } from "../../solvers/cost";

/** The most cells along an inner period that "mesh" may ask for. */
export const MOST_INNER = 64;

const options = z.strictObject({
  type: z.literal("homogenization"),
  period: formulasOption(
    [0, 0],
    { label: "Period", help: "Along x and y, as numbers or in parameters such as eps. 0 takes a coarse cell." },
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
  inner: formulasOption(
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

export type HomogenizationOptions = z.output<typeof options>;

export const homogenization = defineMethod({
  label: "Homogenization",
  family: FAMILY,
  summary: "One tensor for a periodic medium, from the cell problems on one period, and then coarse finite elements.",
  citation: "A. Bensoussan, J.-L. Lions and G. Papanicolaou, Asymptotic Analysis for Periodic Structures (1978)",
  options,
  variants: {
    homogenized: {
      label: "Homogenized solution",
      aliases: ["homogenized-neumann"],
      options: { correctors: false, reiterated: false },
    },
    "homogenized-correctors": {
      label: "Homogenized, with first-order correctors",
      options: { correctors: true, reiterated: false },
    },
    "homogenized-reiterated": { label: "Reiterated homogenization", options: { reiterated: true } },
  },
  inspects: "cell",
  objection: plainDiffusionOnly,
  cost(sizes, { resolution, reiterated, samples }) {
    // The period is not known here. It is taken as a coarse cell for the time, and as the domain for the memory.
    const [likely, most] = [sizes.refine, sizes.refine * Math.sqrt(sizes.coarse[0] * sizes.coarse[1])].map((side) =>
      resolution === "mesh" ? Math.min(side, reiterated ? MOST_INNER : Infinity) : resolution,
    );
    const solves = reiterated ? samples ** 2 : 1;
    return total(factorCost(...sizes.coarse), {
      bytes: 2 * factorCost(most + 1, most + 1).bytes + 300 * most ** 2,
      work: solves * (2 * factorCost(likely + 1, likely + 1).work + 15_000 * likely ** 2 + 2e6),
    });
  },
  load: async () => (await import("./solver")).homogenizationSolver,
});
