import { COARSE_Q1, duct, PLANE_WAVE, pointSource, SLOW_SQUARES, square, waveCem } from "../scenes/wave";
import type { Example } from "./example";

export const WAVES: Example[] = [
  {
    id: "wave-out-of-phase",
    title: "A wave drifts out of phase",
    note: "Along the cut, coarse FEM's wave is too long, and its crests end up far from the true ones. Pick CEM for waves, and the curves coincide on the same coarse grid.",
    scene: { ...duct(20), mesh: square(12, 96), method: COARSE_Q1 },
    view: {
      layout: 2,
      panels: [{ field: "reference" }, { field: "solution" }],
      cut: [
        [0, 0.54],
        [1, 0.54],
      ],
      contours: false,
      waving: true,
      controls: ["method", "problem.wavenumber"],
    },
  },
  {
    id: "wave-three-ways",
    title: "One plane wave, three ways",
    note: "Coarse FEM loses the wave as it travels. CEM keeps its phase, but needs the boundary corrector to be right along the sides where it enters.",
    scene: { ...PLANE_WAVE, mesh: square(10, 100), method: waveCem(2) },
    view: {
      mode: "compare",
      contours: false,
      compare: {
        variants: [COARSE_Q1, waveCem(2, { corrector: "off" }), waveCem(2)].map((method) => ({ method })),
        show: "error",
        part: "modulus",
      },
      controls: [],
    },
  },
  {
    id: "wave-lens",
    title: "A slow disc is a lens",
    note: "The wave is shorter in the disc, which bends it to a focus on the far side. Drag the source: the basis is kept, and only its own patch is solved again.",
    scene: {
      ...pointSource(36, [0.12, 0.52]),
      mesh: square(12, 120),
      medium: { features: [{ shape: { type: "circle", center: [0.55, 0.52], radius: 0.22 }, value: 0.45 }] },
      method: waveCem(2, { modes: "auto" }),
    },
    view: {
      panels: [
        { field: "medium" },
        { field: "solution", range: [-0.1, 0.1] },
        { field: "solution", part: "modulus", range: [0, 0.15] },
        { field: "solution", part: "phase" },
      ],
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
    scene: { ...pointSource(32, [0.44, 0.56]), mesh: square(8, 80), method: waveCem(2) },
    view: {
      panels: [
        { field: "stage:basis", part: "real" },
        { field: "stage:basis", part: "imaginary", range: [-0.1, 0.1] },
        { field: "stage:unlocalised", part: "modulus", logarithmic: true },
        { field: "solution" },
      ],
      selection: [0.06, 0.56],
      contours: false,
      controls: ["problem.wavenumber", "method.modes"],
    },
  },
  {
    id: "wave-layers",
    title: "Smaller cells need more layers",
    note: "With one layer, refining the coarse grid ends up making things worse. With three the error keeps falling. Coarse FEM is off by over 40% on all these grids.",
    scene: { ...SLOW_SQUARES, mesh: square(10, 100), method: waveCem(2) },
    view: {
      mode: "sweep",
      sweep: {
        methods: ["coarse-fem", "cem-helmholtz"],
        axes: [
          { field: "coarse", values: "10, 20, 25" },
          { field: "method.layers", values: "1, 2, 3" },
        ],
      },
    },
  },
  {
    id: "wave-pollution",
    title: "Pollution: the error against k",
    note: "The coarse grid is refined with k, so that kH stays 1. Coarse FEM's error still grows almost as fast as k. CEM's stays over a thousand times smaller.",
    scene: { ...duct(12), mesh: square(12, 72), method: waveCem(3) },
    view: {
      mode: "sweep",
      sweep: {
        methods: ["coarse-fem", "cem-helmholtz"],
        axes: [
          { field: "problem.wavenumber", values: "8, 12, 18, 24" },
          { field: "coarse", values: "8, 12, 18, 24" },
        ],
        paired: true,
        y: "errors.l2",
      },
    },
  },
];
