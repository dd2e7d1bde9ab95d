import { OSCILLATING, SIEVE, TWIN_CHANNELS } from "../scenes/common";
import { cem } from "../scenes/methods";
import { LEFT_TO_RIGHT, NO_FLUX } from "../scenes/shapes";
import { panels } from "../views";
import { pinnedExamples } from "./example";
import { FIRST_EXAMPLE } from "./first";

const DECAY_VIEW = panels("medium", "solution", "stage:unlocalised", "error");

export const BASICS = pinnedExamples([
  FIRST_EXAMPLE,
  {
    id: "twin-channels-one-mode",
    title: "Twin channels, one mode short",
    note: "With one mode the basis leaks along the channels and never decays. Follow the diagnosis.",
    scene: { ...TWIN_CHANNELS, method: cem(1, 4) },
    view: DECAY_VIEW,
  },
  {
    id: "twin-channels-two-layers",
    title: "Twin channels, small patches",
    note: "The modes are right, but two layers cut the basis off before it has decayed.",
    scene: { ...TWIN_CHANNELS, method: cem(2, 2) },
    view: DECAY_VIEW,
  },
  {
    id: "oscillating",
    title: "Oscillating medium",
    note: "MsFEM's error is roughest along the coarse edges, where its functions must be straight.",
    scene: OSCILLATING,
    view: { selection: [0.5, 0.5] },
  },
  {
    id: "sieve",
    title: "Flow through a sieve",
    note: "The coarse grid ignores the holes, and the basis functions flow around them.",
    scene: {
      ...SIEVE,
      problem: LEFT_TO_RIGHT,
      method: { type: "cem", layers: 4 },
    },
  },
  {
    id: "heated-holes",
    title: "Heated holes",
    note: "With no source, all the error comes from cutting the boundary data off at the patches' edges.",
    scene: {
      perforations: TWIN_CHANNELS.perforations,
      problem: { type: "diffusion", source: 0, boundary: { perforations: { dirichlet: "1 + x" } } },
      method: cem(3, 3),
    },
  },
  {
    id: "random-channels",
    title: "Random channels, automatic basis",
    note: "Each cell keeps as many modes as it has channels, and the patches grow until they stop mattering. A corrector carries the source.",
    scene: {
      parameters: { contrast: 1e4 },
      medium: {
        features: [
          { shape: { type: "random", kind: "channels", count: 9, size: [0.015, 0.022], seed: 4 }, value: "contrast" },
        ],
      },
      method: cem("auto", "auto", { sourceCorrector: "on" }),
    },
    view: panels("medium", "solution", "map:modes", "error"),
  },
  {
    id: "fitted-mesh",
    title: "A fitted mesh",
    note: "Triangles follow the holes, the channels and the coarse edges. Drag a shape, and only its cells are redone.",
    scene: { ...TWIN_CHANNELS, mesh: { cells: "fitted", size: 0.0125 } },
    view: { layout: 2, fineMesh: true, contours: false, camera: { center: [0.3, 0.45], zoom: 2.5 } },
  },
  {
    id: "unstructured-cells",
    title: "Unstructured coarse cells",
    note: "Neighbourhoods, layers and the partition of unity all come from which fine cell belongs to which coarse one.",
    scene: { ...TWIN_CHANNELS, mesh: { cells: "triangles", partition: "unstructured" }, method: { type: "gmsfem" } },
    view: panels("medium", "solution", "stage:partition", "error"),
  },
  {
    id: "anisotropic",
    title: "Anisotropic layers",
    note: "κ is 30 times larger along the diagonal than across it, so the slow modes are stripes and the basis decays unevenly.",
    scene: {
      medium: { anisotropy: { xx: 15.5, yy: 15.5, xy: 14.5 } },
      method: cem(4, 4),
    },
    view: DECAY_VIEW,
  },
  {
    id: "log-normal",
    title: "Log-normal rock",
    note: "With no separation of scales to lean on, LOD still does well with one function per node.",
    scene: {
      medium: { logNormal: { sigma: 1.5, correlation: [0.06, 0.02], seed: 3 } },
      problem: { type: "diffusion", boundary: { bottom: NO_FLUX, top: NO_FLUX } },
      method: { type: "lod" },
    },
  },
]);
