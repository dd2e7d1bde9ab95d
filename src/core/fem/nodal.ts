// Integrals, gradients and boundary masks of a mesh's nodal functions.

import type { Matrix } from "../linalg/matrix";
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
