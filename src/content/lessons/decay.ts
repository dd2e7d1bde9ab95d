import { TWIN_CHANNELS } from "../scenes/common";
import { cem } from "../scenes/methods";
import { type Steps, showing } from "../views";

const sceneWith = (modes: number, layers: number | "all") => ({ ...TWIN_CHANNELS, method: cem(modes, layers) });

export const decay: Steps = [
  {
    title: "A global function that dies away",
    text: String.raw`CEM-GMsFEM takes the function $\psi$ of least energy that carries one mode of one cell, and none of any other cell. It fills the domain, but on this log scale its height falls by a factor of {inspect.rate.amplitude} with each ring of cells. With such functions the error is {errors.energy}.`,
    ask: "Click other cells. Does the rate depend much on where you are?",
    scene: sceneWith(2, "all"),
    view: showing(["medium", "stage:unlocalised"], ["inspector"]),
  },
  {
    title: "Cut it off too soon",
    text: String.raw`To save work, we compute $\psi$ on a patch of {scene.method.layers} layers and set it to zero outside. Only {inspect.tailAmplitude.2} of its height lies beyond two layers, but forcing a channel to zero is expensive. The error is {errors.energy}.`,
    ask: "Add layers one at a time. When do they stop helping?",
    scene: sceneWith(2, 2),
    view: showing(["stage:unlocalised", "error"], ["inspector", "method.layers"]),
  },
  {
    title: "Enough layers",
    text: String.raw`Layers are enough once the error nears that of the global functions, which is 3.9% at high contrast. With {scene.method.layers} of them it is {errors.energy}. Since the decay is exponential, the number needed grows only like $\log(\text{contrast}/H)$.`,
    ask: "Raise the contrast to $10^6$. How many more layers do you need?",
    scene: sceneWith(2, 4),
    view: showing(["stage:unlocalised", "error"], ["inspector", "method.layers", "contrast"]),
  },
  {
    title: "Your turn",
    text: "Four layers were enough for the last basis. This one has {scene.method.layers}, and its error is {errors.energy}. Look at the shape of the function, its decay and the cell's spectrum.",
    ask: "What is wrong, and would more layers mend it? Answer, then reveal.",
    hide: true,
    scene: sceneWith(1, 4),
    view: showing(["medium", "stage:unlocalised"], ["inspector", "diagnosis", "method.modes", "method.layers"]),
  },
];
