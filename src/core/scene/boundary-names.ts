/** Where Dirichlet boundaries meet, the later one wins. Meshes tag facets with these indices. */
export const BOUNDARIES = ["left", "right", "bottom", "top", "perforations"] as const;
export type BoundaryName = (typeof BOUNDARIES)[number];
export const PERFORATIONS = BOUNDARIES.indexOf("perforations");
