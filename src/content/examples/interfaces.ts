// What to see in Chu (2010), chapters 2 and 4.
import { HARMONIC, INTERFACE, inGradient, MOBILITIES, radial, roughDisc } from "../scenes/interface";
import { msfem } from "../scenes/methods";
import { disc, rectangle } from "../scenes/shapes";
import { comparing, panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

const MILD = inGradient([3, 1], 4, 10, INTERFACE);

const OSCILLATORY = msfem("oscillatory");

export const INTERFACES = pinnedExamples([
  {
    id: "interface-edge-data",
    title: "Edge data at an interface",
    note: "The strokes are the normals where the circle crosses coarse edges. The selected edge's data depend on them, and on the two nodes opposite, so they differ from oscillatory data. Change the contrast, or drag the circle.",
    scene: MILD,
    view: {
      ...panels("medium", "stage:basis"),
      site: "edge",
      selection: [0.6875, 0.625],
      camera: { center: [0.64, 0.62], zoom: 2 },
    },
  },
  {
    id: "interface-error",
    title: "Error along an interface",
    note: "With linear or oscillatory data the error is largest along the circle. Interface data follow the flow round it too, and have the least.",
    scene: inGradient([0.3, 1], 8, 6, INTERFACE),
    view: comparing([INTERFACE, OSCILLATORY, { type: "msfem" }], { show: "error" }),
  },
  {
    id: "interface-contrast",
    title: "Errors that ignore the contrast",
    note: "Against the exact solution, coarse FEM and linear data get worse as κ outside the circle grows, and immersed elements a little. A radial solution cannot tell interface data from oscillatory ones.",
    scene: radial([1, 1e5], 8, 4, INTERFACE),
    view: sweeping(
      { outside: "10, 100, 1e3, 1e5" },
      { methods: ["msfem-interface", "msfem-osc", "ife", "msfem-lin", "coarse-fem"], y: "exact.errors.l2" },
    ),
  },
  {
    id: "interface-excluded",
    title: "Interfaces that the method excludes",
    note: "The dashed cells hold a corner, or have an edge that is crossed twice. They propose no edge data, and take a neighbour's or oscillatory ones.",
    scene: {
      ...MILD,
      medium: {
        features: [
          { shape: disc(-0.42, 0.33, 0.4), value: 3 },
          { shape: rectangle([0.1, -0.7], [0.68, -0.17]), value: 3 },
          { shape: disc(0.62, 0.5, 0.06), value: 3 },
        ],
      },
    },
    view: { ...panels("medium", "error"), selection: [0.25, 0.25] },
  },
  {
    id: "interface-locking",
    title: "When interface data lock",
    note: "The data assume that u is nearly flat where κ is very high. Here the sides force a gradient across that material, and coarse FEM has under a third of their energy error.",
    scene: inGradient([1, 1e5], 8, 6, INTERFACE),
    view: comparing([INTERFACE, { type: "fem" }], { show: "error" }),
  },
  {
    id: "harmonic-mesh",
    title: "The coarse mesh, pulled back",
    note: "The curved mesh is what the harmonic coordinates F map onto the coarse one, and each basis function is a hat on it, perhaps far from the selected node. The lines avoid the disc that conducts well, and crowd into the one that does not.",
    scene: {
      mesh: { cells: "cut", partition: "triangles", coarse: [8, 8], refine: 12 },
      medium: {
        features: [
          { shape: disc(0.31, 0.68, 0.17), value: 20 },
          { shape: disc(0.67, 0.34, 0.17), value: 0.2 },
        ],
      },
      method: HARMONIC,
    },
    view: { ...panels("medium", "stage:basis"), selection: [0.5, 0.5], grid: false, contours: false },
  },
  {
    id: "harmonic-gradient",
    title: "Smooth in harmonic coordinates",
    note: "The gradient is as rough as the medium, but taken with respect to F it is constant on each pulled-back cell. That is enough for an L² error under 1%, where plain hats leave over 10%. Another mobility reuses F.",
    scene: roughDisc(MOBILITIES[0], 4, 64, HARMONIC),
    view: {
      ...panels("medium", "stage:basis", "extra:gradient", "extra:harmonic-gradient"),
      selection: [0.62, 0.5],
      grid: false,
      contours: false,
    },
  },
]);
