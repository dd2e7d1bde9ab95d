// Not in the first download: the page reaches this module only through import().
import { ADVECTION } from "./advection";
import { BASICS } from "./basics";
import { CARRIED } from "./carried";
import { DUAL } from "./dual";
import { ELASTIC_CEM } from "./elastic-cem";
import { ERROR_BOUND } from "./error-bound";
import type { Example } from "./example";
import { FLOW_BASED } from "./flow-based";
import { GMSFEM } from "./gmsfem";
import { HOLE_DATA } from "./hole-data";
import { INTERFACES } from "./interfaces";
import { MOVING } from "./moving";
import { NO_FLUX_HOLES } from "./no-flux";
import { ONLINE_ENRICHMENT } from "./online";
import { PERFORATED } from "./perforated";
import { RESONANCE } from "./resonance";
import { STOKES_FLOW } from "./stokes";
import { TRANSPORT } from "./transport";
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
  "Stokes flow": STOKES_FLOW,
  "Online enrichment and elasticity": ONLINE_ENRICHMENT,
  "Two continua and fractures": DUAL,
  "CEM for elasticity": ELASTIC_CEM,
  Waves: WAVES,
  "Tracers and water floods": TRANSPORT,
  "Multiscale finite volumes": FLOW_BASED,
  "Channels that move": MOVING,
  "Films that ride a flow": CARRIED,
};

export const EXAMPLES = Object.values(EXAMPLE_GROUPS).flat();
