import { OSCILLATING, STRIP } from "../scenes/common";
import type { Pair } from "../scenes/shapes";
import { cutAt, type Steps, showing } from "../views";

const ALONG = { cut: cutAt(0.5), selection: [0.4, 0] as Pair };

export const basisFunctions: Steps = [
  {
    title: "A hat on a strip",
    text: String.raw`On this strip $\kappa$ depends on $x$ alone, so curves along the middle tell the story. The curve along the cut is an ordinary hat, straight up and straight down; its node is on the bottom edge, so here it has half its height. It takes no notice of $\kappa$, and the error is {errors.energy}.`,
    ask: String.raw`The flux $\kappa u'$ should pass smoothly through the stripes. Where must $u$ be steep?`,
    scene: { ...STRIP, method: { type: "fem" } },
    view: showing(["medium", "stage:basis"], ["parameters.eps"], ALONG),
  },
  {
    title: "Let the equation shape it",
    text: String.raw`Keep the values at the nodes, and between them solve $(\kappa\chi')'=0$. The flux $\kappa\chi'$ is then constant in each cell, so $\chi$ climbs in steps: steep where $\kappa$ is small, and flat where it is large.`,
    ask: "Change eps, and watch the steps follow the stripes.",
    scene: { ...STRIP, method: { type: "msfem" } },
    view: showing(["medium", "stage:basis"], ["parameters.eps"], ALONG),
  },
  {
    title: "The steps appear in the solution",
    text: "MsFEM's solution is a sum of {dofs.coarse} such functions, so it inherits their steps. On a true line it would be exact at the nodes. Here the functions stay straight along the top and bottom edges, which costs a little. The chosen method's error is {errors.energy}.",
    ask: "Switch to Coarse FEM and back, and compare the curves.",
    scene: { ...STRIP, method: { type: "msfem" } },
    view: showing(["solution", "reference"], ["method"], ALONG),
  },
  {
    title: "In the plane",
    text: String.raw`Now $\nabla\cdot(\kappa\nabla\chi)=0$ in each cell, and we must choose values along the cell's edges. MsFEM keeps them straight, which the true solution is not. That mismatch draws the coarse grid in the picture of the error, which is {errors.energy} in all.`,
    ask: "Drag the surface to turn it, and click other nodes on the error.",
    scene: OSCILLATING,
    view: showing(["stage:basis 3D", "error"], ["method", "parameters.eps"], {
      selection: [0.5, 0.5],
      grid: false,
      contours: false,
      camera: { zoom: 2 },
    }),
  },
];
