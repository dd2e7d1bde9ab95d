// What to see in Wang, Fu and Chung.
import type { ViewInput } from "../../core/io/view";
import { composite, dgCem } from "../scenes/elastic";
import type { Method } from "../scenes/methods";
import type { Box } from "../scenes/shapes";
import { panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

/** Two bars that share a row of coarse cells, a third across them, and two grains. */
const TWIN_BARS: Box[] = [
  [3, 39, 19, 20],
  [3, 39, 22, 23],
  [26, 28, 27, 39],
  [8, 10, 32, 34],
  [14, 16, 8, 10],
];
const twinBars = (method: Method) => composite(TWIN_BARS, 7, 1e4, method);
const STRESS = { part: "stress", logarithmic: true, apart: true } as const;

const CENTRE: ViewInput = { selection: [0.5, 0.5], contours: false };

const DECAY: ViewInput = {
  selection: [0.2, 0.5],
  contours: false,
  ...panels(...(["x", "y"] as const).map((part) => ({ field: "stage:unlocalised", part, arrows: false }))),
};

export const ELASTIC_CEM = pinnedExamples([
  {
    id: "elastic-cell-modes",
    title: "Three modes for each stiff piece",
    note: "Step through the cell's modes. Three are rigid motions, at zero. In the next three its two bars move against each other, and then comes the gap.",
    scene: twinBars(dgCem()),
    view: {
      ...panels("medium", { field: "stage:modes", deformed: true, arrows: true }),
      ...CENTRE,
      camera: { zoom: 3.5 },
      functionIndex: 3,
    },
  },
  {
    id: "elastic-basis-relaxed",
    title: "A relaxed elastic basis function",
    note: "Its x and y components, before any patch cuts them off. They fall so fast that four layers leave an error below 5%.",
    scene: twinBars(dgCem()),
    view: DECAY,
  },
  {
    id: "elastic-basis-constrained",
    title: "A constrained elastic basis function",
    note: "The same cell with its constraints met exactly. Over ten times as much energy lies outside the patch, and the error is above 20%.",
    scene: twinBars(dgCem({ form: "constrained" })),
    view: DECAY,
  },
  {
    id: "elastic-layers",
    title: "Layers, form and contrast",
    note: "The relaxed curves drop before the constrained ones, and a higher contrast delays both.",
    scene: twinBars(dgCem()),
    view: sweeping(
      { "method.layers": "1, 2, 3, 4, 5", contrast: "100, 10000" },
      { methods: ["cem-dg-elasticity-relaxed", "cem-dg-elasticity-constrained"], logarithmicX: false },
    ),
  },
  {
    id: "elastic-cells-apart",
    title: "Coarse cells pulled apart",
    note: "Each cell has its own nodes, and only a penalty joins them. The jumps stay below 1% of the displacement, and peak beside the tips of the bars. Raise the penalty γ, under More options, and they close.",
    scene: twinBars(dgCem()),
    view: {
      ...panels({ field: "solution", ...STRESS }, { field: "reference", ...STRESS }, "medium", {
        field: "extra:jumps",
        logarithmic: true,
      }),
      ...CENTRE,
      controls: ["contrast", "method", "method.penalty", "method.layers"],
    },
  },
  {
    id: "elastic-rigid-only",
    title: "Rigid motions are not enough",
    note: "With three modes, basis functions leak along the twin bars, and the patches cut them off. The diagnosis offers six modes, which leave an error below 1%.",
    scene: { ...twinBars({ type: "cem" }), problem: { type: "elasticity" } },
    view: { ...panels("medium", "solution", "map:left-out", "error"), ...CENTRE },
  },
]);
