// What to see in Brown and Taralova (2015).
import type { ViewInput } from "../../core/io/view";
import { type Layout, sieve } from "../scenes/no-flux";
import type { Example } from "./example";

const nineHoles = (layout: Layout) => sieve(layout, 12, { cells: "fitted", coarse: [4, 4], refine: 42 });

const MIDDLE_NODE: ViewInput = {
  layout: 1,
  panels: [{ field: "stage:basis" }],
  site: "node",
  selection: [0.5, 0.5],
  camera: { zoom: 1.8 },
};

const SLOPE = { dirichlet: "x + y" };
const DRIVEN = sieve("inside", 16, { coarse: [4, 4], refine: 48 });

export const NO_FLUX_HOLES: Example[] = [
  {
    id: "no-flux-basis",
    title: "A basis function among holes",
    note: "Its contours meet the rims at right angles, and are forced back to the hat's on the coarse edges.",
    scene: nineHoles("inside"),
    view: MIDDLE_NODE,
  },
  {
    id: "no-flux-vertex-in-hole",
    title: "A vertex inside a hole",
    note: "The vertex keeps its function, which never reaches 1, and its unknown.",
    scene: nineHoles("vertices"),
    view: MIDDLE_NODE,
  },
  {
    id: "no-flux-resonance",
    title: "Refining too far",
    note: "The error falls almost as H², and then rises almost as 1/H as the cells shrink to the period.",
    scene: sieve("vertices", 32, { coarse: [8, 8], refine: 32 }),
    view: {
      mode: "sweep",
      sweep: {
        axes: [{ field: "coarse", values: "2, 4, 8, 16, 32" }],
        y: "errors.l2",
        marks: [{ at: 32, label: "H = ε" }],
      },
    },
  },
  {
    id: "no-flux-edge-error",
    title: "Error along the coarse edges",
    note: "With no source, the error lies along the coarse edges. Set shift to 0: the holes move onto them, and its energy grows.",
    scene: {
      ...DRIVEN,
      problem: {
        type: "diffusion",
        source: 0,
        boundary: { ...DRIVEN.problem.boundary, left: SLOPE, right: SLOPE, bottom: SLOPE, top: SLOPE },
      },
    },
    view: { layout: 1, panels: [{ field: "error" }], contours: false, grid: false },
  },
  {
    id: "no-flux-cut",
    title: "Too stiff at resonance",
    note: "With one hole to a cell, MsFEM's peak is too low. The homogenized solution has the right height.",
    scene: sieve("vertices", 16, { coarse: [16, 16], refine: 12 }),
    view: {
      mode: "compare",
      compare: {
        variants: [
          { method: { type: "msfem" } },
          { method: { type: "homogenization", period: ["eps", "eps"], correctors: false } },
        ],
      },
      // Between two rows of holes.
      cut: [
        [0, 0.53125],
        [1, 0.53125],
      ],
    },
  },
];
