import { FAMILY, plainDiffusionOnly } from "../../multiscale/effective/limits";
import { defineMethod, variantsWith } from "../../multiscale/method";
import { AVERAGED, when } from "../../physics/quantities";
import { cellsOf, cubeOf, factorCost, total } from "../../solvers/cost";
import { type HomogenizationOptions, homogenizationOptions, MOST_INNER } from "./options";

/** Each slow sample costs a cell problem, and a cube has the third power of them. */
const MOST_SOLID_SAMPLES = 6;

const variant = variantsWith<HomogenizationOptions>();

export const homogenization = defineMethod({
  label: "Homogenization",
  family: FAMILY,
  summary: "One tensor for a periodic medium, from the cell problems on one period, and then coarse finite elements.",
  citation: "A. Bensoussan, J.-L. Lions and G. Papanicolaou, Asymptotic Analysis for Periodic Structures (1978)",
  options: homogenizationOptions,
  variants: {
    homogenized: variant("Homogenized solution", { correctors: false, reiterated: false }, "homogenized-neumann"),
    "homogenized-correctors": variant("Homogenized, with first-order correctors", {
      correctors: true,
      reiterated: false,
    }),
    "homogenized-reiterated": variant("Reiterated homogenization", { reiterated: true }),
  },
  lines: {
    homogenized: "The smooth limit alone, which has no fine gradients.",
    "homogenized-correctors": "The cell problems' solutions put the fine oscillations back.",
    "homogenized-reiterated": "For two periods: the smaller is homogenized first, and then the larger.",
  },
  inspects: () => ["cell"],
  objection: (setup, { reiterated, samples }) =>
    setup.dimension > 2 && reiterated && samples > MOST_SOLID_SAMPLES
      ? `in 3 dimensions two scales allow at most ${MOST_SOLID_SAMPLES} slow samples along a side`
      : plainDiffusionOnly(setup),
  quantities: when(({ correctors }) => !correctors, ...AVERAGED),
  cost(sizes, { resolution, reiterated, samples }) {
    // The period is not known here. It is taken as a coarse cell for the time, and as the domain for the memory.
    const dimension = sizes.coarse.length;
    const [likely, most] = [sizes.refine, sizes.refine * cellsOf(sizes) ** (1 / dimension)].map((side) =>
      resolution === "mesh" ? Math.min(side, reiterated ? MOST_INNER : Infinity) : resolution,
    );
    const solves = reiterated ? samples ** dimension : 1;
    return total(factorCost(sizes.coarse), {
      bytes: 2 * factorCost(cubeOf(sizes, most + 1)).bytes + 300 * most ** dimension,
      work: solves * (2 * factorCost(cubeOf(sizes, likely + 1)).work + 15_000 * likely ** dimension + 2e6),
    });
  },
  load: async () => (await import("./solver")).homogenizationSolver,
});
