// Not in the first download: the page reaches this module only through import().
import { ADVECTION } from "./advection";
import { BASICS } from "./basics";
import { DUAL } from "./dual";
import { ELASTIC_CEM } from "./elastic-cem";
import { ERROR_BOUND } from "./error-bound";
import type { Example } from "./example";
import { FLOW_BASED } from "./flow-based";
import { GMSFEM } from "./gmsfem";
import { HOLE_DATA } from "./hole-data";
import { INTERFACES } from "./interfaces";
import { MIXED } from "./mixed";
import { MOVING } from "./moving";
import { NO_FLUX_HOLES } from "./no-flux";
import { ELASTIC_GMSFEM, ONLINE_ENRICHMENT } from "./online";
import { PERFORATED } from "./perforated";
import { RESONANCE } from "./resonance";
import { SOLID } from "./solid";
import { SPACE_TIME_TRANSPORT } from "./space-time-transport";
import { STOKES_FLOW } from "./stokes";
import { TRANSPORT } from "./transport";
import { UPSCALING } from "./upscaling";
import { WAVES } from "./waves";

export type { Example };

/** As the gallery shows them: topics, their groups, and in each the simplest first. */
export const EXAMPLE_TOPICS: Record<string, Record<string, Example[]>> = {
  "The basics": {
    "High contrast and meshes": BASICS,
    "Resonance and oversampling": RESONANCE,
    "GMsFEM and preconditioning": GMSFEM,
    "Homogenization and upscaling": UPSCALING,
  },
  Holes: {
    "Holes held at zero": PERFORATED,
    "Holes without flux": NO_FLUX_HOLES,
    "Data on the holes": HOLE_DATA,
  },
  "More on diffusion": {
    "Online enrichment": ONLINE_ENRICHMENT,
    "Error bounds and adaptivity": ERROR_BOUND,
    "Interfaces and harmonic coordinates": INTERFACES,
    "Channels that move": MOVING,
  },
  "Three dimensions": { "Scenes on voxels": SOLID },
  "Other equations": {
    Advection: ADVECTION,
    Elasticity: [...ELASTIC_GMSFEM, ...ELASTIC_CEM],
    "Two continua and fractures": DUAL,
    Waves: WAVES,
    "Stokes flow": STOKES_FLOW,
  },
  Transport: {
    "Tracers and water floods": TRANSPORT,
    "Multiscale finite volumes": FLOW_BASED,
    "Space-time bases": SPACE_TIME_TRANSPORT,
    "Tracers in a Stokes flow": MIXED,
  },
};

export const EXAMPLES = Object.values(EXAMPLE_TOPICS).flatMap((groups) => Object.values(groups).flat());
