// The names and indices of the domain's boundaries. A mesh tags each boundary facet with such an index: first come the
// two sides across each axis, then the perforations, then any groups. Where Dirichlet boundaries meet, the later wins.

const SIDES = ["left", "right", "bottom", "top", "back", "front"] as const;
export type SideName = (typeof SIDES)[number];
export type BoundaryName = SideName | "perforations";

export const sideNames = (dimension: number): SideName[] => SIDES.slice(0, 2 * dimension);
export const boundaryNames = (dimension: number): BoundaryName[] => [...sideNames(dimension), "perforations"];

/** The boundaries of a flat domain. */
export const BOUNDARIES = boundaryNames(2);

/** The index of the holes' outlines. */
export const perforationsOf = ({ dimension }: { dimension: number }): number => 2 * dimension;
/** The index of the holes' outlines in two dimensions. */
export const PERFORATIONS = perforationsOf({ dimension: 2 });

/** Whether a boundary is a side of the domain's box, and neither the holes nor a group. */
export const isDomainSide = (mesh: { dimension: number }, boundary: number): boolean => boundary < perforationsOf(mesh);

/** The side of the domain at the lower (0) or upper (1) end of an axis. */
export const domainSide = (axis: number, end: number): number => 2 * axis + end;
export const axisOfSide = (side: number): number => side >> 1;
export const endOfSide = (side: number): number => side & 1;
