// Integrals, gradients and Dirichlet masks of a mesh's nodal functions.

import { connectedPieces, type Pattern } from "../linalg/elements";
import type { Matrix } from "../linalg/matrix";
import { FIXED } from "../linalg/plan";
import { type Cells, facetNodes, type Mesh } from "../mesh/mesh";
import { compile } from "../scene/expression";
import { assembleLoad } from "./assembly";
import type { BasisPoint } from "./basis";

/** ∫v for each nodal function v. */
export function nodeAreas(mesh: Mesh): Float64Array {
  const areas = new Float64Array(mesh.cells.size);
  assembleLoad(areas, mesh, [], compile(1));
  return areas;
}

/** The gradients of some columns of nodal values at a point of a cell, with a row for each axis and a column for each. */
export function gradientsAt({ functions }: BasisPoint, mesh: Cells, cell: number, { columns, data }: Matrix): number[] {
  const { starts, unknowns } = mesh.cells;
  const first = starts[cell];
  const gradients: number[] = [];
  for (let d = 0; d < mesh.dimension; d++) {
    for (let j = 0; j < columns; j++) {
      // Differences from the first node keep their digits where a function is nearly constant.
      const level = data[columns * unknowns[first] + j];
      let slope = 0;
      for (let k = 1; k < functions.length; k++)
        slope += functions[k].gradient[d] * (data[columns * unknowns[first + k] + j] - level);
      gradients.push(slope);
    }
  }
  return gradients;
}

/** A mask that is 1 at the nodes of the wanted boundaries. */
export function nodesOnBoundary(mesh: Mesh, wanted: (boundary: number) => boolean): Uint8Array {
  const flags = new Uint8Array(mesh.cells.size);
  for (let f = 0; f < mesh.facets.length; f += 3)
    if (wanted(mesh.facets[f + 2])) for (const node of facetNodes(mesh, f)) flags[node] = 1;
  return flags;
}

/**
 * The roles, with one unknown fixed in each connected piece that has no fixed or `anchored` one. For a balanced load
 * that only chooses a constant. The unknown of greatest weight is taken, since that loses the fewest digits.
 */
export function withPins(pattern: Pattern, roles: Uint8Array, anchored?: Float64Array, weights?: Float64Array) {
  const { count, piece } = connectedPieces(pattern);
  const [pins, tied] = [new Int32Array(count).fill(-1), new Uint8Array(count)];
  for (let i = 0; i < piece.length; i++) {
    if (roles[i] || anchored?.[i]) tied[piece[i]] = 1;
    if (pins[piece[i]] < 0 || (weights && weights[i] > weights[pins[piece[i]]])) pins[piece[i]] = i;
  }
  const pinned = roles.slice();
  for (const [k, pin] of pins.entries()) if (!tied[k]) pinned[pin] = FIXED;
  return pinned;
}
