// The fine edges on which coarse cells exchange flux, and tractions on them. A traction has a value at each Gauss
// point of each facet: the flux κ∇u·n, with n pointing out of the facet's first cell. The mesh must be flat.
import { type BasisPoint, basisOnCell } from "../../fem/basis";
import { gradientsAt } from "../../fem/nodal";
import { asColumn } from "../../linalg/matrix";
import { type Mesh, sideOf } from "../../mesh/mesh";
import { cellsAcross } from "../../mesh/neighbours";
import { GAUSS } from "../../mesh/reference";
import { holeTest } from "../../multiscale/patches/extension";
import type { Model } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import { posedOf } from "../../physics/posed";
import { perObject } from "../../runtime/recent";

/** No coarse cell, or no boundary. */
export const NONE = -1;

/**
 * Lists with entries for one facet after another. Facet f has the sides 2f and 2f + 1, but on the Dirichlet boundary
 * only the first.
 */
export interface Facets {
  lengths: number[];
  /** Which Dirichlet boundary it lies on. */
  boundaries: number[];
  /** The coarse cell of each side. */
  cells: number[];
  /** For each side, the facet's two nodes as places in a field, and the solution's flux at the two Gauss points. */
  places: number[];
  fluxes: number[];
}

/** A side of a fine cell, with the cell's shape functions at its Gauss points. */
function sideWithBasis(mesh: Mesh, fine: number, side: number) {
  const basis = basisOnCell(mesh, fine, side).map(
    (point): BasisPoint => ({
      ...point,
      functions: point.functions.map(({ value, gradient }) => ({ value, gradient: [...gradient] })),
    }),
  );
  return { fine, basis, ...sideOf(mesh, fine, side) };
}

type Side = ReturnType<typeof sideWithBasis>;

/** The sides of a coarse cell's fine cells that have no neighbour in it. */
function outerSides(mesh: Mesh): Side[] {
  const [{ starts }, across] = [mesh.cells, cellsAcross(mesh)];
  const sides: Side[] = [];
  for (let fine = 0; fine + 1 < starts.length; fine++)
    for (let k = starts[fine]; k < starts[fine + 1]; k++)
      if (across[k] < 0) sides.push(sideWithBasis(mesh, fine, k - starts[fine]));
  return sides;
}

/** The facets between coarse cells and along the Dirichlet sides, with the fluxes of u. */
export function facetsOf(model: Model, u: Float64Array): Facets {
  const { boundaries } = posedOf(model.geometry);
  const [onHole, sidesIn] = [holeTest(model), perObject(outerSides)];
  const size = model.mesh.cells.size;
  const facets: Facets = { lengths: [], boundaries: [], cells: [], places: [], fluxes: [] };
  const values = model.cells.map(({ offset, nodes }) => asColumn(u.subarray(offset, offset + nodes.length)));
  const addSide = (id: number, { fine, basis, normal, a, b }: Side, isSecond: boolean) => {
    const { operator, offset } = model.cells[id];
    const normalFlux = formsOf(operator).normalFlux(operator, fine, normal);
    const first = normalFlux.of(gradientsAt(basis[0], operator.mesh, fine, values[id]), 0)[0];
    const second = normalFlux.of(gradientsAt(basis[1], operator.mesh, fine, values[id]), 0)[0];
    facets.cells.push(id);
    // The cell across runs along the facet the other way, and its normal is the opposite.
    facets.places.push(offset + (isSecond ? b : a), offset + (isSecond ? a : b));
    facets.fluxes.push(isSecond ? -second : first, isSecond ? -first : second);
  };
  const addFacet = (id: number, side: Side, boundary: number) => {
    facets.lengths.push(side.length);
    facets.boundaries.push(boundary);
    addSide(id, side, false);
  };
  const waiting = new Map<number, { id: number; side: Side }>();
  model.cells.forEach(({ nodes, sharers, shape: { mesh } }, id) => {
    for (const side of sidesIn(mesh)) {
      const { a, b } = side;
      if (sharers[a] < 2 || sharers[b] < 2) continue;
      const twin = waiting.get(nodes[b] * size + nodes[a]);
      if (twin) {
        addFacet(twin.id, twin.side, NONE);
        addSide(id, side, true);
      } else waiting.set(nodes[a] * size + nodes[b], { id, side });
    }
    for (let f = 0; f < mesh.facets.length; f += 3) {
      if (!boundaries[mesh.facets[f + 2]].isDirichlet) continue;
      const side = sideWithBasis(mesh, mesh.facets[f], mesh.facets[f + 1]);
      if (onHole(nodes[side.a]) && onHole(nodes[side.b])) continue;
      addFacet(id, side, mesh.facets[f + 2]);
      facets.cells.push(NONE);
      facets.places.push(NONE, NONE);
      facets.fluxes.push(Number.NaN, Number.NaN);
    }
  });
  return facets;
}

/** The mean of the fluxes from both sides. */
export function meanFlux({ cells, fluxes }: Facets): Float64Array {
  const traction = new Float64Array(cells.length);
  for (let k = 0; k < traction.length; k++) {
    const first = 2 * k - (k % 2);
    traction[k] = cells[k | 1] === NONE ? fluxes[first] : (fluxes[first] + fluxes[first + 2]) / 2;
  }
  return traction;
}

/** A load plus ∫ηĝv over each cell's outline, where η is 1 for a facet's first cell and −1 for its second. */
export function withTraction(load: Float64Array, { lengths, cells, places }: Facets, traction: Float64Array) {
  const total = load.slice();
  for (let side = 0; side < cells.length; side++) {
    const f = side >> 1;
    for (let q = 0; q < 2 && cells[side] !== NONE; q++) {
      const share = ((side % 2 ? -lengths[f] : lengths[f]) / 2) * traction[2 * f + q];
      total[places[2 * side]] += (1 - GAUSS[q]) * share;
      total[places[2 * side + 1]] += GAUSS[q] * share;
    }
  }
  return total;
}
