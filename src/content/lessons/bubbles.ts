import type { SceneInput } from "../../core/study/scene/load";
import { type Method, msfem } from "../scenes/methods";
import { disc, lattice, squares } from "../scenes/shapes";
import { type Steps, showing } from "../views";

const sieve = (method: Method): SceneInput => ({
  parameters: { radius: 0.021 },
  mesh: squares(4, 54),
  perforations: [lattice(disc(0.042, 0.042, "radius"), 0.078)],
  method,
});

const BARE = { contours: false, grid: false };

export const bubbles: Steps = [
  {
    title: "Empty cells",
    text: "The holes hold $u$ at zero, so nothing from a cell's edges reaches its middle. MsFEM's functions solve the equation without a source, and die out within a hole or two. The error is {errors.energy}.",
    ask: "What feeds the true solution in the middle of a cell?",
    scene: sieve({ type: "msfem" }),
    view: showing(["reference", "solution"], ["parameters.radius"], BARE),
  },
  {
    title: "One more function per cell",
    text: String.raw`A bubble answers the source: $-\Delta\Psi=1$ in its cell, and $\Psi=0$ on the holes and the edges. With bubbles the cells fill up, and the error that is left lies along the coarse edges. There are now {dofs.coarse} unknowns, and the error is {errors.energy}.`,
    ask: "Switch the bubbles off and on. How many unknowns do they cost?",
    scene: sieve({ type: "msfem", bubbles: true }),
    view: showing(["stage:basis", "solution"], ["method.bubbles"], {
      ...BARE,
      selection: [0.62, 0.62],
      site: "cell",
    }),
  },
  {
    title: "Ask less of the edges",
    text: "Straight data cannot follow the holes that an edge passes. A Crouzeix-Raviart function is given only its mean along each edge, and finds its own way round them. Its bubble is not pinched to zero there either. The chosen method's error is {errors.energy}.",
    ask: "Change the radius, and compare with the linear method each time. Which is steadier?",
    scene: sieve(msfem("crouzeix-raviart", { bubbles: true })),
    view: showing(["stage:basis", "error"], ["method", "parameters.radius"], {
      ...BARE,
      selection: [0.38, 0.5],
      camera: { center: [0.38, 0.5], zoom: 2 },
      site: "edge",
    }),
  },
  {
    title: "Both are needed",
    text: "Without bubbles, Crouzeix-Raviart cells with many holes are as empty as the linear ones. Better edges mend the edges, and bubbles mend the interiors. The error is {errors.energy}.",
    ask: "Add coarse cells until each holds about one hole. Do the bubbles still matter as much?",
    scene: sieve(msfem("crouzeix-raviart")),
    view: showing(["reference", "solution"], ["method.bubbles", "coarse"], BARE),
  },
];
