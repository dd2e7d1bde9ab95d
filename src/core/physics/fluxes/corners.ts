// Nodes at which Dirichlet boundaries meet. Such a node has one residual for them all. Each boundary takes the flux
// that u's gradient sends through its own facets there, and the rest is shared by the facets' sizes. This is exact for
// a linear u, and favours no boundary for the order in which they are listed.

import { basisOnCell } from "../../fem/basis";
import { componentsIn } from "../../fem/components";
import { gradientsAt } from "../../fem/nodal";
import { asColumn, sum } from "../../linalg/matrix";
import { facetNodes, facetPoint } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import type { Model, ModelCell } from "../model";
import { continuaOf, formsOf } from "../operator";
import { posedOf } from "../posed";

/** One facet's part in a corner: its size and its outflow, each shared equally among its nodes. */
interface Side {
  boundary: number;
  size: number;
  outflow: number;
}

/** The facets at each corner, by the corner's node in the whole mesh. */
export type Corners = Map<number, Side[]>;

/** Visits each node of each facet whose data are held by Dirichlet unknowns. */
function forHeldNodes(model: Model, visit: (node: number, boundary: number, cell: ModelCell, f: number) => void): void {
  const { components, geometry, whole } = model;
  const held = posedOf(geometry).boundaries.map(({ isDirichlet }, k) => isDirichlet && !whole.penaltyTerms?.imposes[k]);
  for (const cell of model.cells) {
    const { mesh } = cell.operator;
    for (let f = 0; f < mesh.facets.length; f += 3)
      if (held[mesh.facets[f + 2]])
        for (const i of facetNodes(mesh, f))
          visit(cell.nodes[components * i] / components, mesh.facets[f + 2], cell, f);
  }
}

function sideAt(cell: ModelCell, f: number, field: Float64Array): Side {
  const { mesh } = cell.operator;
  const [[fine, side, boundary], nodes] = [mesh.facets.subarray(f, f + 3), facetNodes(mesh, f)];
  const { measure, normal } = facetPoint(mesh, nodes);
  const continua = continuaOf(cell.operator);
  const densities = componentsIn(partOf(field, cell), continua.length).map((u, c) => {
    const flux = formsOf(continua[c]).normalFlux(continua[c], fine, normal);
    const points = basisOnCell(mesh, fine, side);
    return -sum(points.map((point) => flux.of(gradientsAt(point, mesh, fine, asColumn(u)), 0)[0])) / points.length;
  });
  const size = measure / nodes.length;
  return { boundary, size, outflow: size * sum(densities) };
}

export function cornersOf(model: Model, field: Float64Array): Corners {
  const corners: Corners = new Map();
  forHeldNodes(model, (node, boundary) => {
    if (model.fixedBy[model.components * node] !== boundary) corners.set(node, []);
  });
  if (corners.size) forHeldNodes(model, (node, _, cell, f) => corners.get(node)?.push(sideAt(cell, f, field)));
  return corners;
}

const sizeOf = (sides: Side[]) => sum(sides.map(({ size }) => size));

/** A field with a boundary's share of each Dirichlet unknown, and 0 at all other unknowns. */
export function sharesOf({ cells, fixedBy, components, partition }: Model, corners: Corners, boundary: number) {
  const shares = new Float64Array(components * partition.fieldSize);
  for (const { nodes, offset } of cells) {
    for (let i = 0; i < nodes.length; i++) {
      if (fixedBy[nodes[i]] < 0) continue;
      const sides = corners.get(Math.floor(nodes[i] / components));
      shares[offset + i] = sides
        ? sizeOf(sides.filter((side) => side.boundary === boundary)) / sizeOf(sides)
        : Number(fixedBy[nodes[i]] === boundary);
    }
  }
  return shares;
}

/** Adds what the gradients move between the boundaries of each corner, once the residual has been shared by size. */
export function addCornerTransfers(outflows: Float64Array, corners: Corners): void {
  for (const sides of corners.values()) {
    const density = sum(sides.map(({ outflow }) => outflow)) / sizeOf(sides);
    for (const { boundary, size, outflow } of sides) outflows[boundary] += outflow - size * density;
  }
}
