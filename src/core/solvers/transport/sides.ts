// The sides of the fine cells. Side k runs anticlockwise from corner k, so a value per side is stored like the cells' nodes.

import { facetNodes, facetPoint, type Mesh } from "../../mesh/mesh";
import type { Warning } from "../../scene/refusal";

/** A steady flow, by its fluxes. */
export interface Flow {
  /** The outward flux through each side of each fine cell. Every cell balances, and nothing enters a hole. */
  sides: Float64Array;
  /** For a Stokes flow, the velocity at the midpoints of the sides of its triangles. See triangles.ts. */
  middles?: Float64Array;
  /** The total flow that a unit pressure drop drives. */
  rate?: number;
  warnings?: Warning[];
}

/** The node at which each side ends. */
export function sideEnds({ cells: { starts, unknowns } }: Mesh): Int32Array {
  const ends = new Int32Array(unknowns.length);
  ends.set(unknowns.subarray(1));
  for (let c = 1; c < starts.length; c++) ends[starts[c] - 1] = unknowns[starts[c - 1]];
  return ends;
}

/** The side that is the boundary facet with the entry f in `mesh.facets`. */
export const sideAt = ({ cells, facets }: Mesh, f: number): number => cells.starts[facets[f]] + facets[f + 1];

/** The midpoints of some facets, as x and y in turn. */
export const midpointsOf = (mesh: Mesh, facets: number[]): Float64Array =>
  Float64Array.from(facets.flatMap((f) => facetPoint(mesh, facetNodes(mesh, f)).point));
