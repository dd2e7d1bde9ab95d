import { TWIN_CHANNELS } from "../scenes/common";
import { solvedBy, variant } from "../scenes/methods";
import { HOLED, SPOT } from "../scenes/wang";
import { ENRICHMENT_PANELS, type Steps, showing } from "../views";

const { medium } = TWIN_CHANNELS;

export const onlineEnrichment: Steps = [
  {
    title: "Offline modes level off",
    text: "These modes combine snapshots that solve the equation with no source. They serve every $f$, and so know nothing of this one. With {scene.method.modes} at each node there are {dofs.coarse} unknowns, and the error is {errors.energy}.",
    ask: "Double the modes. How much of the error goes?",
    scene: solvedBy(HOLED, "gmsfem-perf", { modes: 8 }),
    view: showing(["solution", "error"], ["method.modes"]),
  },
  {
    title: "Ask the residual",
    text: String.raw`Go back to one mode. What is missing, $e=u-u_\text{ms}$, solves an equation whose right side is known: $$a(e,v)=(f,v)-a(u_\text{ms},v).$$ Solve that around one node, with zero on the outline. The result $\phi_i$ is the best local copy of $e$, and joins the basis. Adding it lowers $\|e\|_a^2$ by at least its energy $r_i^2$.`,
    ask: "The picture of the error shows $-e$. Click other nodes: which part of the error does a local function miss?",
    scene: solvedBy(HOLED, "online-adaptive-residual", { iterations: 1, fraction: 1 }),
    view: showing(["stage:online", "error"], [], { selection: [0.5, 0.25], frame: 0, timelineChart: false }),
  },
  {
    title: "Everywhere, and again",
    text: "One iteration adds such a function at every node, in four sweeps with a coarse solve after each. Each iteration divides the error by ten or more. After {scene.method.iterations} of them it is {errors.energy}, with {dofs.coarse} unknowns.",
    ask: "Press Play. After how many iterations is the error below that of eight offline modes?",
    scene: solvedBy(HOLED, "online-uniform", { iterations: 2 }),
    view: showing(["solution", "error"], ["method.iterations"], { frame: 0 }),
  },
  {
    title: "Only where it pays",
    text: String.raw`Now the source is one spot. The $r_i^2$ say where the error is, with no fine solution. Each step marks the fewest nodes that hold a share $\theta$ of their sum. After {scene.method.iterations} steps the error is {errors.energy}, with {dofs.coarse} unknowns.`,
    ask: String.raw`Press Play. Then lower $\theta$ to 0.3: what happens to the unknowns, and to the error?`,
    scene: { ...HOLED, problem: SPOT, method: variant("online-adaptive-residual") },
    view: {
      ...ENRICHMENT_PANELS,
      frame: 0,
      selection: [0.25, 0.25],
      controls: ["method.fraction", "method.iterations"],
    },
  },
  {
    title: "The offline modes still matter",
    text: "An online function is local, so it can hardly lift a whole channel against its neighbour. Without an offline mode for each channel, the iteration stalls. With {scene.method.modes} at each node, three iterations leave {errors.energy}.",
    ask: "Two channels run side by side here. Keep two modes, and watch the curve.",
    scene: {
      ...TWIN_CHANNELS,
      medium: { ...medium, features: medium.features.map((feature) => ({ ...feature, value: 1e6 })) },
      method: { type: "gmsfem", enrich: "uniform", modes: 1 },
    },
    view: showing(["medium", "error"], ["method.modes", "contrast"]),
  },
];
