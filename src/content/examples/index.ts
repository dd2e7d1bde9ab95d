import { ADVECTION } from "./advection";
import { BASICS } from "./basics";
import type { Example } from "./example";
import { NO_FLUX_HOLES } from "./no-flux";
import { PERFORATED } from "./perforated";
import { RESONANCE } from "./resonance";
import { UPSCALING } from "./upscaling";

export type { Example };

export const EXAMPLE_GROUPS: Record<string, Example[]> = {
  "High contrast and meshes": BASICS,
  "Resonance and oversampling": RESONANCE,
  "Homogenization and upscaling": UPSCALING,
  "Holes held at zero": PERFORATED,
  "Holes without flux": NO_FLUX_HOLES,
  Advection: ADVECTION,
};

/** The first is what the app opens on. */
export const EXAMPLES = Object.values(EXAMPLE_GROUPS).flat();
