import { CROSSING_TUBES } from "../scenes/solid";
import type { Example } from "./example";

export const SOLID: Example[] = [
  {
    id: "crossing-tubes",
    title: "Tubes in a cube",
    note: "Two tubes pass through one cell without touching. Drag to turn the cube, and drag a letter to move its plane.",
    scene: CROSSING_TUBES,
    view: { selection: [0.5, 0.5, 0.5] },
  },
];
