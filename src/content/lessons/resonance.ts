import type { ViewInput } from "../../core/io/view";
import type { SceneInput } from "../../core/study/scene/load";
import { type Method, msfem } from "../scenes/methods";
import { grids } from "../scenes/shapes";
import { type Steps, showing } from "../views";

const ripples = (coarse: number, method: Method): SceneInput => ({
  parameters: { eps: 0.04 },
  mesh: grids(coarse, 192),
  medium: {
    background:
      "(2 + 1.8*sin(2*pi*x/eps)) / (2 + 1.8*cos(2*pi*y/eps)) + (2 + sin(2*pi*y/eps)) / (2 + 1.8*cos(2*pi*x/eps))",
  },
  method,
});

const CLOSE_UP = { selection: [0.5, 0.5], camera: { zoom: 2.5 }, contours: false } satisfies ViewInput;

export const resonance: Steps = [
  {
    title: "A layer along the edges",
    text: String.raw`Inside a cell, a basis function is the hat plus ripples of the medium's period $\varepsilon$. On the edges it must be straight, so the ripples die out in a layer of width about $\varepsilon$. The second picture shows that layer alone. The energy error is {errors.energy}.`,
    ask: "What share of a cell does the layer fill? Predict what a finer coarse grid does to it.",
    scene: ripples(8, { type: "msfem" }),
    view: showing(["stage:basis", "stage:layer"], ["parameters.eps"], CLOSE_UP),
  },
  {
    title: "Refining makes it worse",
    text: String.raw`With 24 cells along each side, $H$ is close to $\varepsilon$, the layer fills every cell, and the error is larger than with 8. This is resonance: the error behaves like $$H+\sqrt{\varepsilon/H}.$$ With {scene.mesh.coarse.0} cells it is {errors.energy}.`,
    ask: "Go back towards 4 coarse cells. Where do the two terms balance?",
    scene: ripples(24, { type: "msfem" }),
    view: showing(["reference", "solution"], ["coarse"], { grid: false }),
  },
  {
    title: "Cut the layer away",
    text: "Oversampling solves each local problem on a larger box and keeps only the middle. The layer lies along the outline of the box, so a margin that is wide enough takes it away. On the same coarse grid the error is {errors.energy}.",
    ask: "Take the margin down to 0. How wide must it be to help?",
    scene: ripples(24, msfem("oversampled")),
    view: showing(["reference", "solution"], ["method.margin"], { grid: false }),
  },
  {
    title: "The price is a jump",
    text: "Back on 8 × 8 cells: each takes its part from a box of its own, so neighbours no longer agree along their edge. The jumps are {jumps.rms} of the solution's height in the mean square: a small price for the error that they remove.",
    ask: "Click other edges. Where along an edge do the two sides always meet, and why?",
    scene: ripples(8, msfem("oversampled")),
    view: showing(["solution", "extra:jumps"], ["inspector", "method.margin"], {
      selection: [0.31, 0.25],
      site: "edge",
      grid: false,
    }),
  },
];
