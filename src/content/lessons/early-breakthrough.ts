import { FLOODED_ROCK, streakyRock } from "../scenes/flood";
import type { Pair } from "../scenes/shapes";
import { type Steps, showing } from "../views";

const FINE = streakyRock("transport-fine");
/** One streak is so fast that a linear scale would leave all others black. */
const SPEED = { field: "velocity", logarithmic: true, range: [0.1, 20] as Pair, streamlines: false };
const EARLY = { frame: 15 };

export const earlyBreakthrough: Steps = [
  {
    title: "A uniform rock",
    text: "A tracer is pushed in from the left. Time counts pore volumes injected: at 1 PVI the fluid has been replaced once. The front is straight, and should arrive at exactly 1. The scheme blurs it a little, so 5% of the outflow is tracer at {outlet.breakthrough} PVI. That moment is the breakthrough.",
    ask: "Press Play. Would a rock that is ten times as permeable break through at fewer pore volumes?",
    scene: { ...FINE, medium: {}, problem: { type: "transport", endTime: 1.5, steps: 75 } },
    view: showing(["medium", "solution"], ["background"], { ...EARLY, grid: false }),
  },
  {
    title: "Streaks",
    text: "Real rock has long thin streaks, and the flow gathers in the permeable ones. The tracer now breaks through at {outlet.breakthrough} PVI, when most of the rock has seen none of it. The curve then creeps up as the slower streaks arrive.",
    ask: "Drag along the curve. Which finger arrives first, and could you have told from the velocity?",
    scene: FINE,
    view: showing([SPEED, "solution"], [], { frame: 8, grid: false }),
  },
  {
    title: "Blocks arrive late",
    text: "A coarse block has one value, which moves with the block's mean velocity. The fast paths are averaged away, though the flow through every block is about right. Breakthrough comes at {outlet.breakthrough} PVI, where the fine run has {fineOutlet.breakthrough}.",
    ask: "Choose rows of equal flow. Where do the rows get thin, and is that enough?",
    scene: streakyRock("uniform-coarsening"),
    view: showing(["solution", "reference"], ["method.rows"], EARLY),
  },
  {
    title: "Fingers as dispersion",
    text: String.raw`Within a block some fluid runs ahead of the mean and some lags, which from afar looks like diffusion. Its coefficient is $D=\sigma_v L$: the spread of the block's velocities, times the way travelled. With it, and with {dofs.coarse} blocks in rows of equal flow, breakthrough is at {outlet.breakthrough} PVI.`,
    ask: "The curve is close, but the two pictures are not. What does the model get right, and what has it given up?",
    scene: streakyRock("macrodispersion"),
    view: showing(["solution", "reference"], ["method.subgrid"], EARLY),
  },
  {
    title: "Water is thinner than oil",
    text: "In a similar rock, water drives out an oil that is {scene.problem.viscosityRatio} times as viscous. Water that is thinner than the oil slips past it, and each streak that it fills conducts better still. Here it breaks through at {outlet.breakthrough} PVI, and from then on the oil cut falls.",
    ask: "Raise the viscosity ratio to 30, and then lower it to 0.5. Why do engineers thicken the water?",
    scene: FLOODED_ROCK,
    view: showing(["medium", "solution"], ["problem.viscosityRatio"], { frame: 6, grid: false }),
  },
];
