// The fine edges on which coarse cells exchange flux, and tractions on them. A traction has a value at each Gauss
// point of each facet: the flux κ∇u·n, with n pointing out of the facet's first cell. The mesh must be flat.
import { basisOnCell } from "../../fem/basis";
import { gradientsAt } from "../../fem/nodal";
import { asColumn } from "../../linalg/matrix";
import { sideOf } from "../../mesh/mesh";
import { GAUSS } from "../../mesh/reference";
import { holeTest } from "../../multiscale/patches/extension";
import type { Model, ModelCell } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import { posedOf } from "../../physics/posed";

/** One coarse cell's side of a facet. */
export interface Side {
  cell: number;
  /** The facet's two nodes, as places in a field. */
  places: number[];
  /** The solution's flux from this side. */
  flux: number[];
}

export interface FluxFacet {
  /** A facet has one side on the Dirichlet boundary, and two elsewhere. */
  sides: Side[];
  length: number;
  /** Which Dirichlet boundary it lies on. */
  boundary?: number;
}

function facetOf({ operator, offset }: ModelCell, id: number, fine: number, side: number, u: Float64Array): FluxFacet {
  const { mesh, fixed } = operator;
  const { a, b, length, normal } = sideOf(mesh, fine, side);
  const normalFlux = formsOf(operator).normalFlux(operator, fine, normal);
  const own = asColumn(u.subarray(offset, offset + fixed.length));
  const flux = basisOnCell(mesh, fine, side).map((point) => normalFlux.of(gradientsAt(point, mesh, fine, own), 0)[0]);
  return { sides: [{ cell: id, places: [offset + a, offset + b], flux }], length };
}

/** The facets between coarse cells and along the Dirichlet sides, with the fluxes of u. */
export function facetsOf(model: Model, u: Float64Array): FluxFacet[] {
  const { boundaries } = posedOf(model.geometry);
  const onHole = holeTest(model);
  const size = model.mesh.cells.size;
  const facets: FluxFacet[] = [];
  const waiting = new Map<number, FluxFacet>();
  for (const [id, cell] of model.cells.entries()) {
    const { nodes, sharers, shape } = cell;
    const { starts, unknowns } = shape.mesh.cells;
    for (let fine = 0; fine + 1 < starts.length; fine++) {
      for (let k = starts[fine]; k < starts[fine + 1]; k++) {
        const a = unknowns[k];
        const b = unknowns[k + 1 < starts[fine + 1] ? k + 1 : starts[fine]];
        if (sharers[a] < 2 || sharers[b] < 2) continue;
        const own = facetOf(cell, id, fine, k - starts[fine], u);
        // The cell across runs along the facet the other way, and its normal is the opposite.
        const twin = waiting.get(nodes[b] * size + nodes[a]);
        if (!twin) waiting.set(nodes[a] * size + nodes[b], own);
        if (!twin || twin.sides[0].cell === id) continue;
        const [{ places, flux }] = own.sides;
        twin.sides.push({ cell: id, places: places.reverse(), flux: flux.reverse().map((value) => -value) });
        facets.push(twin);
      }
    }
    for (let f = 0; f < shape.mesh.facets.length; f += 3) {
      const [fine, side, boundary] = shape.mesh.facets.subarray(f, f + 3);
      if (!boundaries[boundary].isDirichlet) continue;
      const facet = facetOf(cell, id, fine, side, u);
      if (!facet.sides[0].places.every((place) => onHole(nodes[place - cell.offset])))
        facets.push({ ...facet, boundary });
    }
  }
  return facets;
}

/** The mean of the fluxes from both sides. */
export function meanFlux(facets: FluxFacet[]): Float64Array {
  const traction = new Float64Array(2 * facets.length);
  for (const [f, { sides }] of facets.entries())
    for (const { flux } of sides) for (let q = 0; q < 2; q++) traction[2 * f + q] += flux[q] / sides.length;
  return traction;
}

/** A load plus ∫ηĝv over each cell's outline, where η is 1 for a facet's first cell and −1 for its second. */
export function withTraction(load: Float64Array, facets: FluxFacet[], traction: Float64Array): Float64Array {
  const total = load.slice();
  for (const [f, { sides, length }] of facets.entries()) {
    for (const [k, { places }] of sides.entries()) {
      for (let q = 0; q < 2; q++) {
        const share = ((k ? -length : length) / 2) * traction[2 * f + q];
        total[places[0]] += (1 - GAUSS[q]) * share;
        total[places[1]] += GAUSS[q] * share;
      }
    }
  }
  return total;
}
