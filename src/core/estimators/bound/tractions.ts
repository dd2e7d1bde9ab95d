// Tractions on the coarse edges that balance each cell's source (Chamoin and Legoll 2018, equation 27).

import { connectedPieces, diagonalOf } from "../../linalg/elements";
import { groupsBy } from "../../linalg/lists";
import { addTransposedProduct, type Matrix, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { GAUSS } from "../../mesh/reference";
import { holeFlags } from "../../multiscale/patches/extension";
import type { Model } from "../../physics/model";
import { stiffness } from "../../physics/operator";
import { perObject } from "../../runtime/recent";
import type { Point } from "../../scene/figures";
import { type Facets, meanFlux, NONE, withTraction } from "./facets";
import { absorbs, absorption } from "./local-errors";
import { GROUND, Network } from "./network";

/** The conductance that ties a piece to ground, beside an edge's 1, where a Dirichlet hole takes any flux. */
const TIED = 1e8;
/** An imbalance below this share of all the loads is rounding. */
const ROUNDING = 1e-9;

/** Holes may cut a cell into pieces, and each must balance. This numbers them, and tells how freely each loses flux. */
function piecesOf(model: Model) {
  const holes = holeFlags(model);
  const at = new Int32Array(model.partition.fieldSize);
  const [places, leaks]: [Point[], number[]] = [[], []];
  const piecesIn = perObject(connectedPieces);
  for (const [id, { operator, offset, square }] of model.cells.entries()) {
    const { count, piece } = piecesIn(operator.mesh.cells);
    const first = places.length;
    for (let k = 0; k < count; k++) [places[first + k], leaks[first + k]] = [square, 0];
    const lost = absorbs(operator) ? absorption(operator) : undefined;
    const typical = lost ? sum(diagonalOf(stiffness(operator))) / piece.length : 1;
    for (let i = 0; i < piece.length; i++) {
      at[offset + i] = first + piece[i];
      leaks[first + piece[i]] += holes[id][i] ? TIED : (lost?.[i] ?? 0) / typical;
    }
  }
  return { at, places, leaks };
}

/** The facets in groups that have the same two ends, or the same end and boundary. There are `count` ends. */
const edgesAmong = ({ boundaries }: Facets, endOf: (side: number) => number, count: number) =>
  groupsBy(
    boundaries.keys(),
    (f) => endOf(2 * f) + count * (boundaries[f] === NONE ? endOf(2 * f + 1) : count + boundaries[f]),
  );

/**
 * The universal equilibration: adds a constant on each edge, so that every piece of every cell balances. It asks nothing
 * of the method or the mesh. It fails only where a piece hangs on to the rest by single nodes.
 */
export function balancing(model: Model, facets: Facets, residual: Float64Array) {
  const { at, places, leaks } = piecesOf(model);
  const endOf = (side: number) => (facets.cells[side] === NONE ? GROUND : at[facets.places[2 * side]]);
  const edges = edgesAmong(facets, endOf, places.length);
  const network = new Network(places);
  for (const [piece, leak] of leaks.entries()) network.join(piece, GROUND, leak);
  for (const [first] of edges) network.join(endOf(2 * first), endOf(2 * first + 1), 1);
  return (given: Float64Array): Float64Array | undefined => {
    const load = withTraction(residual, facets, given);
    const excess = new Float64Array(places.length);
    let size = 0;
    for (let i = 0; i < load.length; i++) {
      excess[at[i]] += load[i];
      size += Math.abs(residual[i]);
    }
    const { potential, unmet } = network.balance(excess);
    if (!(unmet <= ROUNDING * size)) return undefined;
    const traction = given.slice();
    for (const edge of edges) {
      const length = edge.reduce((total, f) => total + facets.lengths[f], 0);
      const constant = (potential(endOf(2 * edge[0])) - potential(endOf(2 * edge[0] + 1))) / length;
      for (const f of edge) for (let q = 0; q < 2; q++) traction[2 * f + q] += constant;
    }
    return traction;
  };
}

/** A straight coarse edge: its facets, its ends in either cell's list of vertices, and its hats at the Gauss points. */
function straightEdge({ cells }: Model, facets: Facets, along: number[]) {
  const [own, other] = facets.cells.slice(2 * along[0], 2 * along[0] + 2);
  const { shape, offset, vertices } = cells[own];
  const hat = (f: number, k: number, t: number) => {
    const [a, b] = facets.places
      .slice(4 * f, 4 * f + 2)
      .map((place) => shape.hats.data[(place - offset) * vertices.length + k]);
    return a + t * (b - a);
  };
  const ends = [...vertices.keys()].filter((k) => hat(along[0], k, 0.5) > 0);
  return {
    points: along.flatMap((f) =>
      GAUSS.map((t, q) => ({ at: 2 * f + q, weight: facets.lengths[f] / 2, hats: ends.map((k) => hat(f, k, t)) })),
    ),
    length: sum(along.map((f) => facets.lengths[f])),
    ends: ends.map((k) => [
      4 * own + k,
      other === NONE ? GROUND : 4 * other + cells[other].vertices.indexOf(vertices[k]),
    ]),
  };
}

/**
 * The paper's tractions (section 4.2.2). Their moments against the hats meet the prolongation condition (31) round each
 * vertex (32), as near to those of the mean flux as they can (33). One is the mean flux plus an affine function (34),
 * and the other the affine function alone (remark 4.8). `tests` are the method's test functions of each cell's vertices.
 */
export function prolonged(model: Model, facets: Facets, residual: Float64Array, tests: Matrix[]) {
  const mean = meanFlux(facets);
  const load = withTraction(residual, facets, mean);
  // A node for each vertex of each cell. Its excess is what the mean flux leaves of equation 31.
  const excess = new Float64Array(4 * model.cells.length);
  for (const [id, cell] of model.cells.entries()) addTransposedProduct(excess, tests[id], partOf(load, cell), 4 * id);
  const network = new Network(model.cells.flatMap(({ square }) => [square, square, square, square]));
  const edges = edgesAmong(facets, (side) => facets.cells[side], model.cells.length).map((along) =>
    straightEdge(model, facets, along),
  );
  for (const { ends, length } of edges) for (const [a, b] of ends) network.join(a, b, length ** 2);
  const { potential } = network.balance(excess);
  const [prolongation, affine] = [mean.slice(), mean.map(() => 0)];
  for (const { ends, length, points } of edges) {
    const addAffine = (traction: Float64Array, [b1, b2]: number[]) => {
      // The inverse of the hats' Gram matrix, |Γ|/6 [2 1; 1 2].
      for (const { at, hats } of points)
        traction[at] += (2 / length) * ((2 * b1 - b2) * hats[0] + (2 * b2 - b1) * hats[1]);
    };
    const changes = ends.map(([a, b]) => length ** 2 * (potential(a) - potential(b)));
    addAffine(prolongation, changes);
    const moments = changes.map(
      (change, k) => change + sum(points.map(({ at, weight, hats }) => weight * hats[k] * mean[at])),
    );
    addAffine(affine, moments);
  }
  return { prolongation, affine };
}
