/** The menu needs these before any lesson is loaded. The keys appear in addresses, so they are never renamed. */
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
  "online-enrichment": "Online enrichment",
  preconditioning: "Preconditioning",
  "hole-data": "Data at perforations",
  "fractured-rock": "Fractured rock",
  pollution: "Waves and pollution",
  "error-bound": "Knowing the error without the solution",
};
