/** The page knows these before any lesson is loaded. The keys appear in addresses, so they are never renamed. */
export const LESSON_TITLES = {
  "coarse-elements": "Why coarse elements fail",
  "basis-functions": "What a multiscale basis function is",
  "offline-online": "Offline and online",
  eigenvalues: "One small eigenvalue per channel",
  decay: "Decay and layers",
  perforations: "Perforations",
  resonance: "Resonance and oversampling",
  bubbles: "Bubbles",
  advection: "Advection",
  "stokes-weights": "Stokes flow: why CR2 fails",
  "online-enrichment": "Online enrichment",
  verdicts: "From a failure to one per cent",
  preconditioning: "Preconditioning",
  "hole-data": "Data at perforations",
  "fractured-rock": "Fractured rock",
  pollution: "Waves and pollution",
  "early-breakthrough": "Early breakthrough",
  "moving-channels": "Channels that move",
  "error-bound": "Knowing the error without the solution",
  "three-dimensions": "What changes in three dimensions",
};

/** The course, in the order in which it is meant to be taken. */
export const LESSON_PARTS: Record<string, (keyof typeof LESSON_TITLES)[]> = {
  "First lessons": ["coarse-elements", "basis-functions", "offline-online", "eigenvalues", "decay", "perforations"],
  "Better local problems": ["resonance", "bubbles", "advection", "stokes-weights"],
  "Richer spaces": ["online-enrichment", "verdicts", "preconditioning", "hole-data"],
  "Further afield": [
    "fractured-rock",
    "pollution",
    "early-breakthrough",
    "moving-channels",
    "error-bound",
    "three-dimensions",
  ],
};
