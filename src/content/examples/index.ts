import { ADVECTION } from "./advection";
import { BASICS } from "./basics";
import { DUAL } from "./dual";
import { ELASTIC_CEM } from "./elastic-cem";
import { ERROR_BOUND } from "./error-bound";
import type { Example } from "./example";
import { GMSFEM } from "./gmsfem";
import { HOLE_DATA } from "./hole-data";
import { INTERFACES } from "./interfaces";
import { NO_FLUX_HOLES } from "./no-flux";
import { ONLINE_ENRICHMENT } from "./online";
import { PERFORATED } from "./perforated";
import { RESONANCE } from "./resonance";
import { UPSCALING } from "./upscaling";
import { WAVES } from "./waves";

export type { Example };

export const EXAMPLE_GROUPS: Record<string, Example[]> = {
  "High contrast and meshes": BASICS,
  "GMsFEM and preconditioning": GMSFEM,
  "Resonance and oversampling": RESONANCE,
  "Error bounds and adaptivity": ERROR_BOUND,
  "Homogenization and upscaling": UPSCALING,
  "Interfaces and harmonic coordinates": INTERFACES,
  "Holes held at zero": PERFORATED,
  "Holes without flux": NO_FLUX_HOLES,
  "Data on the holes": HOLE_DATA,
  Advection: ADVECTION,
  "Online enrichment and elasticity": ONLINE_ENRICHMENT,
  "Two continua and fractures": DUAL,
  "CEM for elasticity": ELASTIC_CEM,
  Waves: WAVES,
};

/** The first is what the app opens on. */
export const EXAMPLES = Object.values(EXAMPLE_GROUPS).flat();
