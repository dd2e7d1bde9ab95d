import type { ViewInput } from "../../core/io/view";
import { boxed, nineToACell } from "../scenes/stokes";
import { panels, type Steps } from "../views";

const MIDDLE: ViewInput = { selection: [0.5, 0.5] };

/** The range suits the fine flow. CR2's peaks at the corners would leave the rest dark. */
const bothFlows = (...controls: string[]): ViewInput => ({
  ...MIDDLE,
  layout: 2,
  panels: ["reference", "solution"].map((field) => ({ field, range: [0, 0.035] })),
  controls,
});

const ONE_CELL: ViewInput = {
  ...MIDDLE,
  ...panels("stage:through", { field: "stage:through", part: "pressure", streamlines: false }),
  camera: { zoom: 2.6 },
  controls: ["method.weights"],
};

export const stokesWeights: Steps = [
  {
    title: "A flow that goes missing",
    text: "A force stirs fluid among 81 discs. CR2 builds its basis from Stokes flows in each coarse cell, and asks only that the mean velocity agree across each edge. Every cell conserves mass, and yet the $L^2$ error is {errors.l2}.",
    ask: "The basis functions know every disc. What else could be wrong with them?",
    scene: nineToACell("stokes-cr2"),
    view: bothFlows("method.weights"),
  },
  {
    title: "Round the corners",
    text: "Here is CR2's flow in by the left side of a cell and out by the right. Only the mean flux through each edge is fixed, so the fluid takes the cheapest way: out through the top or the bottom just beside one corner, and back in just beside the next. Little of it passes between the discs.",
    ask: "Fluid leaves by one end of the top edge and returns by the other. Which moment of $u\\cdot n$ would notice that?",
    scene: nineToACell("stokes-cr2"),
    view: ONE_CELL,
  },
  {
    title: "A pressure that CR2 cannot hold",
    text: String.raw`The weights on an edge also span the traction $\nabla u\,n-pn$ that a neighbour can exert there, so in CR2 it is constant. Now the force is uniform, like gravity. The true fluid rests, held by a pressure that varies linearly along the edges. CR2 cannot hold it, and its fluid pours down the coarse edges.`,
    ask: "Change the weights to CR3, whose normal traction may be linear. How much flow is left?",
    scene: nineToACell("stokes-cr2", boxed(0, -100)),
    view: {
      ...panels({ field: "reference", part: "pressure", streamlines: false }, "solution"),
      ...MIDDLE,
      controls: ["method.weights"],
    },
  },
  {
    title: "One more weight",
    text: String.raw`CR3 also fixes $\int_E\psi_E\,u\cdot n$, where $\psi_E$ is linear with zero mean. Leaving by one end of an edge and returning by the other now counts, so the fluid must pass through the pores. The pressure falls steadily across the cell, as in Darcy's law.`,
    ask: "Try CR4, which adds the same moment of the tangential velocity. Does the picture change much?",
    scene: nineToACell("stokes-cr3"),
    view: ONE_CELL,
  },
  {
    title: "The flow is back",
    text: "CR3 has the vortex, though three cells across leave the pressure poor, and the middle cell nearly at rest. With the weights and cells now chosen there are {dofs.coarse} unknowns in place of {dofs.fine}, and the $L^2$ error is {errors.l2}.",
    ask: "Take 9 coarse cells across, one for each disc. Then go back to CR2: do smaller cells rescue it?",
    scene: nineToACell("stokes-cr3"),
    view: bothFlows("method.weights", "coarse"),
  },
];
