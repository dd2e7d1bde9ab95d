import { DRAINING, fracturedRock, poresAndFissures, TWO_FRACTURES } from "../scenes/dual";
import { cem } from "../scenes/methods";
import { bothContinua, type Steps, showing } from "../views";

const INSPECTED = { selection: TWO_FRACTURES };

export const fractures: Steps = [
  {
    title: "Lines that conduct",
    text: String.raw`Water flows from left to right. Each fracture is too thin for any mesh, so it is a line that conducts $\kappa\times\text{width}$: here as much as a slab of rock 100 times as wide as the picture. The pressure is nearly constant along it. Coarse elements cannot bend round such lines, and their $L^2$ error is {errors.l2}.`,
    ask: "Where do the contours of the fine solution crowd, and why there?",
    scene: fracturedRock({ type: "fem" }),
    view: showing(["reference", "solution"], []),
  },
  {
    title: "A mode for each fracture",
    text: "Two separate fractures cross the cell that is marked at first, each at its own pressure. Such a cell has two eigenvalues near zero, and then a gap. CEM-GMsFEM keeps {scene.method.modes} per cell here, and its energy error is {errors.energy}.",
    ask: "Keep two modes. Then click the cell where two fractures cross each other: how many small eigenvalues has it?",
    scene: fracturedRock(cem(1, 4)),
    view: showing(["solution", "error"], ["inspector", "method.modes"], INSPECTED),
  },
  {
    title: "Too many cracks to draw",
    text: String.raw`Small fissures are everywhere, so they become a second continuum, which the large fractures belong to. Every point now has a pressure $p_1$ in the pores and $p_2$ in the fissures, and fluid passes between them at the rate $\sigma(p_1-p_2)$. Only the pores are fed.`,
    ask: String.raw`Raise $\sigma$ to $10^5$. What becomes of the two pictures?`,
    scene: poresAndFissures(),
    view: showing(bothContinua("solution"), ["problem.exchange"]),
  },
  {
    title: "One basis for both",
    text: "The cell has one eigenproblem for both continua. While the exchange is weak, it has three small eigenvalues: one for each fracture, and one for the pores. Every basis function has a part in each continuum. With {scene.method.modes} modes the energy error is {errors.energy}.",
    ask: String.raw`Raise $\sigma$ to $10^5$ again. One small eigenvalue rises above the threshold. Which, and why?`,
    scene: poresAndFissures(),
    view: showing(bothContinua("stage:basis"), ["inspector", "problem.exchange"], INSPECTED),
  },
  {
    title: "Fast and slow",
    text: "Both continua start at the same pressure, and drain at the sides. The fissures store little and drop at once. The pores store ten times as much, and go on feeding them. The basis is that of the steady problem, and at the end the energy error is {errors.energy}.",
    ask: String.raw`Press Play. Would a larger $\sigma$ empty the pores sooner or later? Try it.`,
    scene: DRAINING,
    view: showing(bothContinua("solution"), ["problem.exchange"], { frame: 3 }),
  },
];
