import type { Method } from "../scenes/methods";
import { channel, squares } from "../scenes/shapes";
import { type Steps, showing } from "../views";

const CHANNELS = [
  channel(0.02, [0.06, 0.28], [0.5, 0.34], [0.94, 0.29]),
  channel(0.02, [0.06, 0.53], [0.94, 0.54]),
  channel(0.02, [0.06, 0.6], [0.5, 0.595], [0.94, 0.61]),
  channel(0.02, [0.3, 0.69], [0.33, 0.94]),
];

const sceneWith = (method: Method) => ({
  version: 2 as const,
  mesh: squares(8, 10),
  medium: { features: CHANNELS.map((shape) => ({ shape, value: 1e4 })) },
  problem: { type: "diffusion" as const, source: "1 + 4*y" },
  method,
});

const PANELS = ["medium", "error"];

export const verdicts: Steps = [
  {
    title: "A medium that defeats MsFEM",
    text: "MsFEM solves the equation inside each coarse cell, but takes the solution to be linear along its edges. A channel that crosses an edge is then forced to slope, which costs a great deal of energy. The error is {errors.energy}. The card names the cause, and the dashes mark where it lies.",
    ask: "Lower the contrast to 10. Does the card still blame the same places?",
    scene: sceneWith({ type: "msfem" }),
    view: showing(PANELS, ["diagnosis", "contrast"]),
  },
  {
    title: "GMsFEM with too few modes",
    text: "GMsFEM multiplies the same functions by the slowest modes around each node. One mode is only the constant, so channels that run side by side must share a value. With {scene.method.modes} at each node the error is {errors.energy}.",
    ask: "Try the card's fix, which has been solved once already. Was its promise kept?",
    scene: sceneWith({ type: "gmsfem", modes: 1 }),
    view: showing(PANELS, ["diagnosis", "method.modes"]),
  },
  {
    title: "Every channel has its mode",
    text: "The automatic choice keeps the modes below the gap, and three more. That takes {dofs.coarse} unknowns, and leaves {errors.energy}. The modes know the medium but nothing of the source, so further ones gain little. A local solution for the residual knows both.",
    ask: "Try the card's fix again. How many unknowns does it add, and how much of the error goes?",
    scene: sceneWith({ type: "gmsfem", modes: "auto" }),
    view: showing(PANELS, ["diagnosis", "method.modes"]),
  },
  {
    title: "Below one per cent",
    text: "Two fixes lead here. Each node has its modes and an online function, which makes {dofs.coarse} unknowns in place of {dofs.fine}. The error is {errors.energy}. Where there is no fine solution to measure it against, the card estimates it from the residual.",
    ask: "Raise the contrast to $10^6$, or draw another channel. Does the verdict change?",
    scene: sceneWith({ type: "gmsfem", modes: "auto", enrich: "uniform", iterations: 1 }),
    view: showing(PANELS, ["diagnosis", "contrast", "tools"]),
  },
];
