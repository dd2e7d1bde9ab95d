import { OSCILLATING } from "../scenes/common";
import { squares } from "../scenes/shapes";
import { cutAt, type Steps, showing } from "../views";

const fem = { ...OSCILLATING, method: { type: "fem" } };

export const coarseElements: Steps = [
  {
    title: "A smooth medium is easy",
    text: String.raw`We solve $-\nabla\cdot(\kappa\nabla u)=1$ with $u=0$ on the sides, first for $\kappa=1$. Bilinear elements on the coarse grid have {dofs.coarse} unknowns, against {dofs.fine} on the fine grid. Their energy error is {errors.energy}.`,
    ask: "Double the coarse cells. By what factor does the error fall?",
    scene: { ...fem, medium: {} },
    view: showing(["solution 3D", "reference 3D"], ["coarse"]),
  },
  {
    title: "Now let κ oscillate",
    text: String.raw`Here $\kappa$ swings with a period $\varepsilon$ of {scene.parameters.eps}, too short for the coarse cells to follow. The coarse solution looks as smooth as before, but it is far too low, and the error is {errors.energy}.`,
    ask: "Predict: will twice as many coarse cells halve the error again?",
    scene: fem,
    view: showing(["medium", "error", "solution 3D", "reference 3D"], ["coarse"]),
  },
  {
    title: "Refining barely helps",
    text: String.raw`With {dofs.coarse} unknowns and a period of {scene.parameters.eps}, the error is {errors.energy}. A hat has a nearly even slope, so it feels the average of $\kappa$, while the true solution climbs steeply wherever $\kappa$ is small. Convergence starts only once $H$ is well below $\varepsilon$.`,
    ask: "Raise eps until the coarse elements recover.",
    scene: { ...fem, mesh: squares(16, 8) },
    view: showing(["solution", "reference"], ["coarse", "parameters.eps"], { cut: cutAt(0.5) }),
  },
  {
    title: "Change the functions, not the grid",
    text: "We return to the first coarse grid. Basis functions that know the medium, such as LOD's, give the solution its right height with no more unknowns than the hats had. The chosen method has {dofs.coarse}, and its error is {errors.energy}. The next lessons show how such functions are made.",
    ask: "Try the other methods. Which does best with how many unknowns?",
    scene: { ...fem, method: { type: "lod" } },
    view: showing(["solution", "reference"], ["method"], { cut: cutAt(0.5) }),
  },
];
