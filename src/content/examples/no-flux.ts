// What to see in Brown and Taralova (2015).
import type { ViewInput } from "../../core/io/view";
import { type Layout, sieve } from "../scenes/no-flux";
import { onSides, squares } from "../scenes/shapes";
import { comparing, cutAt, panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

const nineHoles = (layout: Layout) => sieve(layout, 12, { cells: "fitted", ...squares(4, 42) });

const MIDDLE_NODE: ViewInput = {
  ...panels("stage:basis"),
  site: "node",
  selection: [0.5, 0.5],
  camera: { zoom: 1.8 },
};

const DRIVEN = sieve("inside", 16, squares(4, 48));

export const NO_FLUX_HOLES = pinnedExamples([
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
    scene: sieve("vertices", 32, squares(8, 32)),
    view: sweeping({ coarse: "2, 4, 8, 16, 32" }, { y: "errors.l2", marks: [{ at: 32, label: "H = ε" }] }),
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
        boundary: { ...DRIVEN.problem.boundary, ...onSides({ dirichlet: "x + y" }) },
      },
    },
    view: { ...panels("error"), contours: false, grid: false },
  },
  {
    id: "no-flux-cut",
    title: "Too stiff at resonance",
    note: "With one hole to a cell, MsFEM's peak is too low. The homogenized solution has the right height.",
    scene: sieve("vertices", 16, squares(16, 12)),
    view: {
      ...comparing([{ type: "msfem" }, { type: "homogenization", period: ["eps", "eps"], correctors: false }]), // Between two rows of holes.
      cut: cutAt(0.53125),
    },
  },
]);
