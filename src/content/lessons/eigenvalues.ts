import { stripes } from "../scenes/common";
import { cem } from "../scenes/methods";
import type { Pair } from "../scenes/shapes";
import { type Steps, showing } from "../views";

const sceneWith = (channels: number, modes: number) => ({ ...stripes(channels), method: cem(modes, 4) });
const MIDDLE: Pair = [0.5, 0.5];
const SECOND_MODE = { selection: MIDDLE, functionIndex: 1, camera: { zoom: 3 } };

export const eigenvalues: Steps = [
  {
    title: "The modes of a cell",
    text: String.raw`On one cell we solve $\int\kappa\nabla\varphi\cdot\nabla v=\lambda\int\tilde\kappa\varphi v$, where $\lambda$ is the energy that a shape costs for its size. A constant is free, so $\lambda_1=0$. In a uniform cell every other shape is dear: $\lambda_2$ is {inspect.eigenvalues.1}.`,
    ask: "Click the small pictures under Modes. Why do the second and third cost the same?",
    scene: sceneWith(0, 3),
    view: showing(["medium", "stage:modes"], ["inspector"], SECOND_MODE),
  },
  {
    title: "One channel",
    text: String.raw`A cheap shape must be constant along a channel, where any slope costs $\kappa=10^4$. With one channel the constant already does that, so $\lambda_2$ stays large, at {inspect.eigenvalues.1}.`,
    ask: String.raw`Predict $\lambda_2$ when a second channel crosses the same cell.`,
    scene: sceneWith(1, 1),
    view: showing(["medium", "stage:modes"], ["inspector", "contrast"], SECOND_MODE),
  },
  {
    title: "Two channels",
    text: String.raw`Now a mode can be high on one channel and low on the other, and slope only in the cheap background. Its eigenvalue is {inspect.eigenvalues.1}, far below the next, {inspect.eigenvalues.2}. It falls like $1/\text{contrast}$.`,
    ask: "Raise the contrast tenfold. Which eigenvalues move?",
    scene: sceneWith(2, 2),
    view: showing(["medium", "stage:modes"], ["inspector", "contrast"], SECOND_MODE),
  },
  {
    title: "Keep them all",
    text: "Three channels give three small eigenvalues, and this basis keeps {scene.method.modes} per cell. A basis that leaves one out cannot set the channels' levels apart. The error is {errors.energy}.",
    ask: "Drag the cut in the spectrum. At how many modes does the error drop?",
    scene: sceneWith(3, 1),
    view: showing(["medium", "error"], ["inspector", "method.modes"], { selection: MIDDLE, camera: { zoom: 2 } }),
  },
];
