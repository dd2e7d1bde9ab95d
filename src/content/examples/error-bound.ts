import { ADAPTED_RINGS, ADAPTED_SLIT, ADAPTED_WAVY, periodic, WAVY } from "../scenes/bound";
import { panels } from "../views";
import { pinnedExamples } from "./example";

const MAPS = ["step:size", "step:layer", "step:local-step"];

export const ERROR_BOUND = pinnedExamples([
  {
    id: "bound-by-cell",
    title: "The bound, cell by cell",
    note: "The bound is found without the fine solution, and its parts follow the true local errors. Only the total is guaranteed: a cell's effectivity, its bound over its error, may be below 1.",
    scene: WAVY,
    view: { ...panels("medium", "map:bound", "map:local-error", "map:effectivity"), controls: ["method"] },
  },
  {
    id: "balanced-flux",
    title: "Balancing the flux on an edge",
    note: "The inspector shows one edge. Its two cells disagree about the flux through it. The bound takes their mean, and tilts that until every cell balances.",
    scene: WAVY,
    view: { ...panels("solution"), site: "edge", selection: [0.4, 0.1], controls: ["method", "inspector"] },
  },
  {
    id: "adaptive-sources",
    title: "Three sources of error, in turn",
    note: "Press Play. The local meshes are refined first, then the cells are oversampled, and only then are they split. The bound stays above the error all the way.",
    scene: ADAPTED_WAVY,
    view: { ...panels("step:micro", "step:over", "step:macro", "solution"), frame: 0, controls: ["method.tolerance"] },
  },
  {
    id: "adaptive-rings",
    title: "Fine work only where κ oscillates",
    note: "The middle cell is nearly uniform, so it keeps plain hats and gets no oversampling. The cells on the rings get local meshes.",
    scene: ADAPTED_RINGS,
    view: { ...panels("medium", ...MAPS), controls: ["method.tolerance"] },
  },
  {
    id: "adaptive-crack",
    title: "Splitting at the tip of a crack",
    note: "The solution is singular at the tip, and the cells that are split are the four around it.",
    scene: ADAPTED_SLIT,
    view: { ...panels("solution", ...MAPS), controls: ["method.tolerance"] },
  },
  {
    id: "allaire-brizzi",
    title: "Any order from two local solves",
    note: "Allaire and Brizzi put polynomials into each cell's harmonic coordinates. Those inside a cell answer the source, so order 2 does better than order 2 on the edges alone.",
    scene: { ...periodic(180, 0.05, 3), method: { type: "msfem", composed: true, order: 2 } },
    view: {
      ...panels("stage:coordinates", "stage:hat", "stage:basis", "error"),
      site: "edge",
      selection: [1 / 3, 0.5],
      controls: ["method", "method.order"],
    },
  },
]);
