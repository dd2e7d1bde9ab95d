import { crossedWaves, resonant } from "../papers/efendiev/media";
import { solvedBy, variant } from "../scenes/methods";
import { LEFT_TO_RIGHT, type Pair, squares } from "../scenes/shapes";
import { comparing, panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

/** Four periods to a cell, so that a layer is plainly thinner than its cell. */
const FEW_CELLS = { ...resonant(16), mesh: squares(4, 40) };
const MIDDLE_NODE = { site: "node" as const, selection: [0.5, 0.5] as Pair };

/** One and a half periods to a cell. */
const RESONATING = { ...resonant(24), mesh: squares(16, 12) };

export const RESONANCE = pinnedExamples([
  {
    id: "boundary-layer",
    title: "The boundary layer in a basis function",
    note: "Take the hat and the medium's own oscillation from a basis function. What is left hugs the coarse edges, where the data had to be straight.",
    scene: solvedBy(FEW_CELLS, "msfem-linear"),
    view: { ...panels("medium", "stage:hat", "stage:basis", "stage:layer"), ...MIDDLE_NODE, controls: ["method"] },
  },
  {
    id: "oscillatory-edges",
    title: "Oscillatory edge data",
    note: "Along each edge the function solves a one-dimensional problem. It bends there, stays continuous, and lowers the error.",
    scene: solvedBy(FEW_CELLS, "msfem-oscillatory"),
    view: { ...panels("medium", "stage:hat", "stage:basis", "error"), ...MIDDLE_NODE, controls: ["method"] },
  },
  {
    id: "oversampling",
    title: "Oversampling cuts the layer away",
    note: "The function is solved for on a larger box, and the layer stays in the margin. The price is a small jump across each coarse edge.",
    scene: solvedBy(FEW_CELLS, "msfem-os-homogenized"),
    view: {
      ...panels("stage:box", "stage:basis", "stage:layer", "extra:jumps"),
      ...MIDDLE_NODE,
      controls: ["method", "method.margin"],
    },
  },
  {
    id: "edge-data-compared",
    title: "Four ways to treat the edges",
    note: "With H near the period, hats are far off. Linear data, oscillatory data and oversampling each do better than the one before.",
    scene: solvedBy(RESONATING, "msfem-linear"),
    view: comparing(["coarse-fem", "msfem-linear", "msfem-oscillatory", "msfem-os"], { show: "error" }),
  },
  {
    id: "two-scales",
    title: "Refining between two scales",
    note: "With linear edge data the error falls while H resolves the long period, and then rises as H nears the short one. With oversampling it goes on falling.",
    scene: { ...crossedWaves(1 / 2, 1 / 32), mesh: squares(16, 12), method: variant("msfem-linear") },
    view: sweeping(
      { coarse: "2, 4, 8, 16, 32, 64" },
      {
        methods: ["msfem-lin", "msfem-os-pg"],
        y: "errors.l2",
        marks: [
          { at: 2, label: "H = ε₁" },
          { at: 32, label: "H = ε₂" },
        ],
      },
    ),
  },
  {
    id: "fixed-ratio",
    title: "Refining at H = 1.5ε",
    note: "The period shrinks with the cells. Linear edge data then stall. Oversampling slows down much later, and with Petrov-Galerkin it keeps its second order here.",
    scene: { ...RESONATING, mesh: squares(16, 16), method: variant("msfem-linear") },
    view: sweeping(
      { coarse: "2, 4, 8, 16, 32", periods: "3, 6, 12, 24, 48" },
      { methods: ["msfem-lin", "msfem-os", "msfem-os-pg"], paired: true, y: "errors.l2" },
    ),
  },
  {
    id: "cell-resonance",
    title: "H = 1.5ε beside 1.5625ε",
    note: "Oversampling still minds how the periods fit into a cell: its error peaks at one and a half. Petrov-Galerkin has no such peak. Efendiev's Table 7.1, on the Papers page, follows both ratios to finer grids.",
    scene: solvedBy(RESONATING, "msfem-os"),
    view: sweeping(
      { periods: "21, 22, 23, 24, 25, 26, 27" },
      {
        methods: ["msfem-os", "msfem-os-pg"],
        logarithmicX: false,
        marks: [
          { at: 24, label: "H = 1.5ε" },
          { at: 25, label: "H = 1.5625ε" },
        ],
      },
    ),
  },
  {
    id: "high-order-edges",
    title: "Polynomials on the edges",
    note: "Each cell is half a long period wide. Cubic edge data follow that period, and leave a tenth of the error of linear ones or less.",
    scene: {
      ...crossedWaves(1 / 2, 1 / 32),
      mesh: squares(4, 48),
      problem: LEFT_TO_RIGHT,
      method: variant("msfem-high-order", { order: 3 }),
    },
    view: { site: "edge", selection: [0.375, 0.5], controls: ["method", "method.order"] },
  },
]);
