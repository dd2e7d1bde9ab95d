import type { SceneInput } from "../../core/study/scene/load";
import { mediumA, plus, schwarz } from "../scenes/channel";
import { solvedBy, variant } from "../scenes/methods";
import { type Box, filled, LEFT_TO_RIGHT, rectanglesOn, squares } from "../scenes/shapes";
import { comparing, panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

const CHANNELS = mediumA(1e4);

/** Three channels in one row of cells. The outer two start at the left side, and the middle one at the right. */
const TEETH: Box[] = [
  [0, 72, 43, 45],
  [28, 100, 49, 51],
  [0, 72, 55, 57],
];
const COMB = {
  parameters: { contrast: 1e4 },
  mesh: squares(5, 20),
  medium: { features: filled(rectanglesOn(100, TEETH), "contrast") },
  problem: LEFT_TO_RIGHT,
} satisfies SceneInput;

function rails(left: number, right: number, value: string) {
  const boxes = [25, 40, 57, 72].map((y): Box => [left, right, y, y + 3]);
  return filled(rectanglesOn(100, boxes), value);
}

const DASHES = {
  parameters: { mu: 0 },
  mesh: squares(6, 10),
  medium: { features: rails(7, 93, "1e4^max(mu, mod(floor(20*x + 0.5), 2))") },
  problem: CHANNELS.problem,
} satisfies SceneInput;

export const GMSFEM = pinnedExamples([
  {
    id: "modes-of-a-node",
    title: "The modes of a node",
    note: "With coarse hats, the channel and both inclusions around this node each have a small eigenvalue. Choose the multiscale χ, which is flat on inclusions, and only the channel's is left.",
    scene: solvedBy(CHANNELS, "pou-lin", plus(1)),
    view: {
      ...panels("medium", "stage:partition", "stage:modes", "stage:basis"),
      selection: [0.6, 0.2],
      functionIndex: 1,
      camera: { center: [0.6, 0.2], zoom: 3 },
      controls: ["method.partitionOfUnity", "parameters.contrast", "inspector"],
    },
  },
  {
    id: "three-partitions",
    title: "Three partitions of unity",
    note: "Each has one function per node. Coarse hats slope across every inclusion, the multiscale χ only where a channel meets a coarse edge, and the energy-minimising χ does best.",
    scene: solvedBy(CHANNELS, "emf"),
    view: comparing(["lin-alone", "ms-alone", "emf"], { show: "error" }),
  },
  {
    id: "last-channel-mode",
    title: "The last channel mode",
    note: "Three channels share a row of cells. The error drops when the third mode enters, and falls slowly after that.",
    scene: solvedBy(COMB, "gmsfem", { modes: 3 }),
    view: sweeping({ "method.modes": "1, 2, 3, 4, 6, 8" }, { x: "dofs.coarse", logarithmicX: false }),
  },
  {
    id: "error-against-eigenvalue",
    title: "The error against the first eigenvalue left out",
    note: "Three channels share a row of cells. With the third mode, the first eigenvalue left out jumps across the gap, and the error falls with it.",
    scene: solvedBy(COMB, "gmsfem", { modes: 3 }),
    view: sweeping({ "method.modes": "1, 2, 3, 4, 6, 8" }, { x: "basis.firstLeftOut" }),
  },
  {
    id: "three-couplings",
    title: "Three couplings",
    note: "Galerkin is the best in energy for its modes, and Petrov-Galerkin comes close. A penalty needs no partition of unity, but over twice the unknowns for a like error.",
    scene: solvedBy(CHANNELS, "gmsfem"),
    view: comparing(["gmsfem", "gmsfem-pg", "gmsfem-dg"], { show: "error" }),
  },
  {
    id: "dashes-to-channels",
    title: "Dashes join into channels",
    note: "Raise mu: the gaps close, and the second mode becomes flat along each channel. The offline space stays as it is. Train it at 0 alone, and it cannot follow.",
    scene: solvedBy(DASHES, "offline-rb", { weight: "multiscale", training: [0, 0.3, 0.6, 1], modes: 6 }),
    view: {
      ...panels("medium", "solution", "stage:modes", "error"),
      selection: [0.5, 0.33],
      functionIndex: 1,
      controls: ["parameters.mu", "method.training", "method.modes"],
    },
  },
  {
    id: "picard-iteration",
    title: "κ that depends on u",
    note: "κ grows with u, so the first Picard step overshoots and the later ones swing in. Each picks its modes from one offline space. Raise the exponent, and it takes more steps.",
    scene: {
      parameters: { exponent: 30 },
      mesh: squares(5, 12),
      medium: { background: "exp(exponent*u)", features: rails(23, 77, "1000") },
      problem: { type: "diffusion", tolerance: 1e-3 },
      method: variant("gmsfem-picard", { weight: "multiscale", training: [0, 0.035, 0.07], modes: 6 }),
    },
    view: { ...panels("solution", "error"), controls: ["parameters.exponent", "method.modes"] },
  },
  {
    id: "schwarz-residuals",
    title: "Conjugate gradients that stall",
    note: "With one mode per node the residual gets nowhere for twenty steps. Fifteen more functions, one for each small eigenvalue left out, make it fall from the start.",
    scene: { ...mediumA(1e6), method: schwarz(plus(0)) },
    view: comparing([schwarz({ modes: 1 }), schwarz(plus(0))]),
  },
  {
    id: "condition-against-contrast",
    title: "Condition number against contrast",
    note: "With one mode per node the condition number grows like the contrast. Three modes include all those below the gap, and it levels off.",
    scene: { ...CHANNELS, method: schwarz({ modes: 3 }) },
    view: sweeping({ contrast: "1, 1e2, 1e4, 1e6", "method.modes": "1, 3" }, { y: "history.condition" }),
  },
]);
