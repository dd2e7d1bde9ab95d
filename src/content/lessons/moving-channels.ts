import { solvedBy } from "../scenes/methods";
import { RANDOMIZED, RISING, selection } from "../scenes/moving";
import { type Steps, showing } from "../views";

export const movingChannels: Steps = [
  {
    title: "A basis that is left behind",
    text: "A hot plate cools, and a channel rises through it. This GMsFEM basis was built once, for the channel at $t=0$, and each of the 16 steps solves for its {dofs.coarse} unknowns. Over all times its energy error is {errors.overTime.energy}.",
    ask: "Press Play. What happens to the error at step 3, when the channel first moves?",
    scene: { ...RISING, method: { type: "gmsfem", modes: 4 } },
    view: showing(["medium", "error"], [], { selection, frame: 2 }),
  },
  {
    title: "A basis function as a film",
    text: "Cut time into slabs of eight steps, which the ticks under the slider mark. Now a basis function depends on $x$ and $t$, and has one coefficient for its whole slab. So all eight steps are one system of {dofs.coarse} unknowns. The error, {errors.overTime.energy}, is no smaller yet.",
    ask: "Press Play. On which steps is this function large, and where does it lie then?",
    scene: RANDOMIZED,
    view: showing(["medium", "stage:basis"], [], { selection, frame: 1, functionIndex: 1 }),
  },
  {
    title: "Where the films come from",
    text: "A snapshot solves the equation near one node, with random values at its start and on its outline. Diffusion smooths the noise on its way in, so with oversampling the snapshots start further out and earlier than they are needed. The error is {errors.overTime.energy}.",
    ask: "Switch oversampling off. How much does the error change?",
    scene: RANDOMIZED,
    view: showing(["stage:snapshots", "stage:modes"], ["method.oversampling"], {
      selection,
      frame: 3,
      functionIndex: 1,
    }),
  },
  {
    title: "A mode for each time level",
    text: "Along the channel the solution is flat, but its height there may differ at each of a slab's time levels, of which eight steps have nine. Each height costs about one mode. With {scene.method.modes} modes the first eigenvalue left out is {basis.firstLeftOut}, and the error is {errors.overTime.energy}.",
    ask: "Keep 10 modes. Then go back to 6, and shorten the slabs to 2 steps: why does that help too?",
    scene: solvedBy(RISING, "st-gmsfem-random", { modes: 6 }),
    view: showing(["solution", "reference"], ["method.modes", "method.slabSteps"], { selection, frame: 4 }),
  },
  {
    title: "Ask the residual",
    text: "Snapshots know nothing of the source or the initial value. So solve for the slab's residual around each node, and add those films to the basis. With {scene.method.modes} modes, {scene.method.iterations} iterations leave {errors.overTime.energy}, for {dofs.coarse} unknowns in a slab.",
    ask: "Keep only 2 offline modes. Do the iterations still work as well?",
    scene: solvedBy(RISING, "st-gmsfem-online"),
    view: showing(["solution", "error"], ["method.iterations", "method.modes"], { selection, frame: 4 }),
  },
];
