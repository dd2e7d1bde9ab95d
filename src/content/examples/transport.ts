import { FLOODED_ROCK, streakyRock, TWO_LAYERS } from "../scenes/flood";
import { disc, squares } from "../scenes/shapes";
import { comparing, showing } from "../views";
import { pinnedExamples } from "./example";

export const TRANSPORT = pinnedExamples([
  {
    id: "water-flood",
    title: "A water flood fingers through",
    note: "Water takes the permeable streaks, and reaches the outlet while most of the oil is still in place. The rate rises as thin water replaces thick oil. Press Play.",
    scene: FLOODED_ROCK,
    view: showing(["medium", "solution"], ["problem.viscosityRatio", "problem.mobility"], { frame: 6, grid: false }),
  },
  {
    id: "macrodispersion",
    title: "Dispersion stands in for fingers",
    note: "A hundred blocks cannot show a finger. A dispersion along the flow still brings the tracer to the outlet at about the right time.",
    scene: streakyRock("macrodispersion"),
    view: showing(["medium", "stage:dispersion", "solution", "reference"], ["method.subgrid"], { frame: 15 }),
  },
  {
    id: "three-velocities",
    title: "Three velocities in each block",
    note: "Each block has a slow, a middle and a fast part, with a value each. The fast part is far smaller than the slow one and fills first, so fingers come back.",
    scene: streakyRock("three-velocity"),
    view: showing(["medium", "velocity", "solution", "reference"], ["method.subgrid"], { frame: 15 }),
  },
  {
    id: "coarse-breakthrough",
    title: "Four coarse breakthrough curves",
    note: "Plain blocks break through late, and less so if their rows follow the flow. A model of the paths within each block more than halves the error at the outlet.",
    scene: streakyRock("macrodispersion"),
    view: comparing(["uniform-coarsening", "nonuniform-coarsening", "macrodispersion", "three-velocity"]),
  },
  {
    id: "two-layers",
    title: "Two layers, remembered",
    note: "The model knows only the velocity's mean, variance and skewness. It has the mean across the layers, and the same two steps at the outlet.",
    scene: TWO_LAYERS,
    view: showing(["solution", "reference"], ["contrast"], { frame: 12 }),
  },
  {
    id: "tracer-among-holes",
    title: "A pulse among holes",
    note: "A short pulse enters at one corner and leaves at the other. Its paths differ in length, so it arrives low and spread out. Press Play.",
    scene: {
      mesh: squares(8, 8),
      perforations: [disc(0.3, 0.3, 0.13), disc(0.7, 0.3, 0.1), disc(0.3, 0.72, 0.1), disc(0.64, 0.62, 0.12)],
      problem: {
        type: "transport",
        endTime: 2,
        steps: 80,
        inflow: "t < 0.1",
        inletPart: [0, 0.2],
        outletPart: [0.8, 1],
      },
      method: { type: "fine" },
    },
    view: showing(["velocity", "solution"], ["problem.diffusivity"], { frame: 16, grid: false }),
  },
  {
    id: "numerical-diffusion",
    title: "What upwinding smears",
    note: "A disc goes once round, and should come back unchanged. At first order it loses about half its height, though hardly any mass. The limiter keeps most of it.",
    scene: {
      mesh: squares(8, 10),
      problem: {
        type: "transport",
        flow: "expression",
        velocity: ["2*pi*(0.5 - y)", "2*pi*(x - 0.5)"],
        initial: "hypot(x - 0.5, y - 0.7) < 0.1",
        inflow: 0,
      },
      method: { type: "fine" },
    },
    view: { ...comparing(["transport-fine-first", "transport-fine"]), grid: false },
  },
]);
