import { bothFamilies, fiveHoles, HOLED_CELL, laplace, outerModes } from "../scenes/hole-data";
import { type Steps, showing } from "../views";

const BARE = { contours: false };
/** Enough outer modes for the cold holes to be healthy. */
const MODES = 20;

export const holeData: Steps = [
  {
    title: "Cold holes",
    text: String.raw`The sides are at 1, and the holes draw heat: $-\partial_n u=\alpha u$. Each cell has {scene.method.modes} outer modes, found with this same condition on its holes, and a penalty joins the cells. The $L^2$ error is {errors.l2}, and the energy error {errors.energy}.`,
    ask: "Next the sides are at 0 and the holes at 1, so the solution is $1-u$. Will the same modes do?",
    scene: fiveHoles(laplace(1), outerModes(MODES)),
    view: showing(["reference", "solution"], ["method.modes"], BARE),
  },
  {
    title: "Hot holes",
    text: String.raw`Now $-\partial_n u=\alpha(u-1)$. Every basis function still obeys $-\partial_n u=\alpha u$ on the rims, and so does any sum of them. Each hole is left in a cold ring, and the energy error is {errors.energy}.`,
    ask: "Raise the modes to 32. Why does that not help?",
    scene: fiveHoles(laplace(2), outerModes(MODES)),
    view: showing(["reference", "solution"], ["method.modes"], BARE),
  },
  {
    title: "Modes for the rims",
    text: "A perforation mode has data on a rim, and vanishes on the cell's outline. The first is a mound round the hole. Each cell that touches a hole keeps {scene.method.perforationModes} of them, and the energy error is {errors.energy}.",
    ask: "Add more of them. How many bring the error down to that of the cold holes?",
    scene: fiveHoles(laplace(2), { ...bothFamilies(MODES), perforationModes: 1 }),
    view: showing(["stage:perforation", "solution"], ["method.perforationModes"], {
      ...BARE,
      selection: HOLED_CELL.selection,
    }),
  },
  {
    title: "Data that vary",
    text: "Each rim is now hot on one side and cold on the other. The first mode warms a rim evenly, and the next two vary round it like a sine and a cosine. Keeping {scene.method.perforationModes}, we get an energy error of {errors.energy}.",
    ask: "How many perforation modes do you expect to need? Try it.",
    scene: fiveHoles(
      { type: "diffusion", source: 0, boundary: { perforations: { robin: { alpha: 100, value: "100*sin(25*x)" } } } },
      { ...bothFamilies(MODES), perforationModes: 1 },
    ),
    view: showing(["reference", "solution"], ["method.perforationModes"], BARE),
  },
  {
    title: "What is left",
    text: "With hot holes and every mode of both families, the energy error is {errors.energy}. Snapshots whose data are constant on each fine facet climb a slope in steps, which leaves an error along the coarse edges.",
    ask: "Make the facet data linear. What happens to the error, and to the number of unknowns?",
    scene: fiveHoles(laplace(2), bothFamilies(72)),
    view: showing(["solution", "error"], ["method.traces"], { ...BARE, grid: false }),
  },
];
