import { TWIN_CHANNELS } from "../scenes/common";
import type { Example } from "./example";

/** What the app opens on, and so the only example in the first download. */
export const FIRST_EXAMPLE: Example = {
  id: "twin-channels",
  title: "Twin channels",
  note: "Two channels share a row of cells, and two modes per cell tell them apart.",
  scene: { version: 1, ...TWIN_CHANNELS },
};
