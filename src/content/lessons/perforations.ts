import { SIEVE, WALL } from "../scenes/common";
import { cem } from "../scenes/methods";
import { type Steps, showing } from "../views";

export const perforations: Steps = [
  {
    title: "Holes that hold the solution",
    text: "Here $u=0$ on every hole, so the solution lives in the pockets between them. The coarse grid cuts through holes at will. Plain hats, forced to zero on the holes, give an error of {errors.energy}.",
    ask: "Shrink the radius. Do small holes matter less than you expected?",
    scene: { ...SIEVE, method: { type: "fem" } },
    view: showing(["reference", "solution"], ["parameters.radius"], { grid: true, contours: false }),
  },
  {
    title: "Modes find the pockets",
    text: "Local eigenproblems are posed on what is left of each cell, so their modes vanish on the holes by themselves. With {scene.method.modes} modes per cell the error is {errors.energy}. The holes also absorb each function quickly, so it needs very few layers.",
    ask: "Take the layers down to one. How does that compare with the channels?",
    scene: { ...SIEVE, method: cem(4, 2) },
    view: showing(["solution", "stage:unlocalised"], ["method.modes", "method.layers"], { contours: false }),
  },
  {
    title: "A wall inside the cells",
    text: "This wall lets no flux through, so $u$ jumps across it. MsFEM has one function per node, straight along the coarse edges that the wall cuts. It cannot jump there, and its error is {errors.energy}.",
    ask: "Predict the eigenvalues of a cell that the wall splits in two.",
    scene: { ...WALL, method: { type: "msfem" } },
    view: showing(["reference", "solution"], ["method"], { selection: [0.5, 0.5] }),
  },
  {
    title: "A zero for each piece",
    text: "Each piece of a split cell has a free constant, and so a zero eigenvalue. The marked cell's first three are {inspect.eigenvalues.0}, {inspect.eigenvalues.1} and {inspect.eigenvalues.2}. A mode for each zero lets the basis jump. With {scene.method.modes} modes the error is {errors.energy}. A wall acts like a pair of channels at infinite contrast.",
    ask: "Draw a second wall with the Channel tool, as a hole. Count the zeros.",
    scene: { ...WALL, method: cem(2, 3) },
    view: showing(["solution", "stage:basis"], ["inspector", "tools"], { selection: [0.5, 0.5], functionIndex: 1 }),
  },
];
