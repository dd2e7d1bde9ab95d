import { filled } from "../scenes/shapes";
import { CROSSING_TUBES, cubes, THROUGH_A_BOX, twinTubes } from "../scenes/solid";
import { panels } from "../views";
import type { Example } from "./example";

const MIDDLE = [0.5, 0.5, 0.5];
/** It is wider than its lattice, so that it is sintered to its neighbours. */
const GRAIN = { type: "sphere" as const, center: [0, 0, 0], radius: 0.29 };

export const SOLID: Example[] = [
  {
    id: "crossing-tubes",
    title: "Tubes in a cube",
    note: "Two tubes pass through one cell without touching. Drag to turn the cube, and drag a letter to move its plane.",
    scene: CROSSING_TUBES,
    view: {
      ...panels(
        "medium",
        "solution",
        { field: "stage:basis", solid: "shells", logarithmic: true },
        { field: "error", solid: "z" },
      ),
      selection: [0.6, 0.6, 0.53],
    },
  },
  {
    id: "leaking-tubes",
    title: "A basis function that leaks",
    note: "One mode cannot tell two tubes apart, so the shells of the basis function run along them. Keep a second mode, and they shrink.",
    scene: twinTubes(1),
    view: {
      ...panels("medium", { field: "stage:basis", solid: "shells", logarithmic: true, strength: 0.75 }),
      selection: MIDDLE,
    },
  },
  {
    id: "sphere-array",
    title: "Rayleigh's spheres",
    note: "One cell of a cubic array of spheres. Rayleigh's series gives the conductivity 1.764, which the voxels approach from above as they are refined.",
    scene: {
      version: 2,
      mesh: cubes(4, 8),
      medium: { features: filled([{ type: "sphere" as const, center: MIDDLE, radius: 0.4 }], 10) },
      problem: THROUGH_A_BOX,
      method: { type: "fine" },
    },
    view: panels("medium", { field: "solution", solid: "shells" }),
  },
  {
    id: "packed-grains",
    title: "Flow round grains",
    note: "On the flat plane the pores are closed pockets, yet they join in space and carry a flow.",
    scene: {
      version: 2,
      mesh: cubes(4, 8),
      perforations: [{ type: "lattice", shape: GRAIN, period: [0.5, 0.5, 0.5] }],
      problem: THROUGH_A_BOX,
      method: { type: "fine" },
    },
    view: panels("medium", "solution", { field: "medium", solid: "z" }, { field: "solution", solid: "cloud" }),
  },
];
