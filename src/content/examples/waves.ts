import { disc, grids } from "../scenes/shapes";
import { COARSE_Q1, duct, PLANE_WAVE, pointSource, SLOW_SQUARES, waveCem } from "../scenes/wave";
import { comparing, cutAt, panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

export const WAVES = pinnedExamples([
  {
    id: "wave-out-of-phase",
    title: "A wave drifts out of phase",
    note: "Along the cut, coarse FEM's wave is too long, and its crests end up far from the true ones. Pick CEM for waves, and the curves coincide on the same coarse grid.",
    scene: { ...duct(20), mesh: grids(12, 96), method: COARSE_Q1 },
    view: {
      ...panels("reference", "solution"),
      cut: cutAt(0.54),
      contours: false,
      waving: true,
      controls: ["method", "problem.wavenumber"],
    },
  },
  {
    id: "wave-three-ways",
    title: "One plane wave, three ways",
    note: "Coarse FEM loses the wave as it travels. CEM keeps its phase, but needs the boundary corrector to be right along the sides where it enters.",
    scene: { ...PLANE_WAVE, mesh: grids(10, 100), method: waveCem(2) },
    view: {
      ...comparing([COARSE_Q1, waveCem(2, { corrector: "off" }), waveCem(2)], { show: "error", part: "modulus" }),
      contours: false,
      controls: [],
    },
  },
  {
    id: "wave-lens",
    title: "A slow disc is a lens",
    note: "The wave is shorter in the disc, which bends it to a focus on the far side. Drag the source: the basis is kept, and only its own patch is solved again.",
    scene: {
      ...pointSource(36, [0.12, 0.52]),
      mesh: grids(12, 120),
      medium: { features: [{ shape: disc(0.55, 0.52, 0.22), value: 0.45 }] },
      method: waveCem(2, { modes: "auto" }),
    },
    view: {
      ...panels(
        "medium",
        { field: "solution", range: [-0.1, 0.1] },
        { field: "solution", part: "modulus", range: [0, 0.15] },
        { field: "solution", part: "phase" },
      ),
      contours: false,
      grid: false,
      waving: true,
      controls: ["problem.wavenumber", "problem.point"],
    },
  },
  {
    id: "wave-basis",
    title: "A basis function starts to radiate",
    note: "Beside an absorbing side a basis function has an imaginary part; click the middle, and it is real. Raise k from 32 to 42, and decay gives way to radiation.",
    scene: { ...pointSource(32, [0.44, 0.56]), mesh: grids(8, 80), method: waveCem(2) },
    view: {
      ...panels(
        { field: "stage:basis", part: "real" },
        { field: "stage:basis", part: "imaginary", range: [-0.1, 0.1] },
        { field: "stage:unlocalised", part: "modulus", logarithmic: true },
        "solution",
      ),
      selection: [0.06, 0.56],
      contours: false,
      controls: ["problem.wavenumber", "method.modes"],
    },
  },
  {
    id: "wave-layers",
    title: "Smaller cells need more layers",
    note: "With one layer, refining the coarse grid ends up making things worse. With three the error keeps falling. Coarse FEM is off by over 40% on all these grids.",
    scene: { ...SLOW_SQUARES, mesh: grids(10, 100), method: waveCem(2) },
    view: sweeping({ coarse: "10, 20, 25", "method.layers": "1, 2, 3" }, { methods: ["coarse-fem", "cem-helmholtz"] }),
  },
  {
    id: "wave-pollution",
    title: "Pollution: the error against k",
    note: "The coarse grid is refined with k, so that kH stays 1. Coarse FEM's error still grows almost as fast as k. CEM's stays over a thousand times smaller.",
    scene: { ...duct(12), mesh: grids(12, 72), method: waveCem(3) },
    view: sweeping(
      { "problem.wavenumber": "8, 12, 18, 24", coarse: "8, 12, 18, 24" },
      { methods: ["coarse-fem", "cem-helmholtz"], paired: true, y: "errors.l2" },
    ),
  },
]);
