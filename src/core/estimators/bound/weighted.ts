// An equilibration for high contrast and for accurate methods, which is not the paper's. It shares out the residual at
// each node in proportion to the stiffness there, as balancing domain decomposition does. A channel's
// flux then stays in the channel, and the fine solution itself gets the bound 0.
import { connectedPieces, diagonalOf } from "../../linalg/elements";
import { extremes, positionsOf } from "../../linalg/matrix";
import { someCells } from "../../mesh/mesh";
import { copiedToCells, summedAtNodes } from "../../physics/fields";
import type { Model } from "../../physics/model";
import { type Operator, stiffness } from "../../physics/operator";
import { perObject } from "../../runtime/recent";
import type { Point } from "../../scene/figures";
import { absorbs, absorption } from "./local-errors";
import { GROUND, Network } from "./network";

/** Above this contrast in a cell, its channels are balanced one by one. */
const CONTRAST = 100;

/** Numbers each channel or inclusion of a cell, and the rest of each of its pieces. */
function clustersOf({ mesh: { cells }, kappa }: Operator, pieces: ReturnType<typeof connectedPieces>) {
  const { count } = pieces;
  const [least, most] = extremes(kappa);
  if (!(most > CONTRAST * least)) return pieces;
  const [piece, flags] = [pieces.piece.slice(), new Uint8Array(kappa.length)];
  for (let c = 0; c < flags.length; c++) flags[c] = Number(kappa[c] > Math.sqrt(least * most));
  const strong = someCells(cells, positionsOf(flags, 1));
  const channels = connectedPieces(strong).piece;
  const numbers = new Map<number, number>();
  for (const node of strong.unknowns) {
    if (!numbers.has(channels[node])) numbers.set(channels[node], count + numbers.size);
    piece[node] = numbers.get(channels[node]) as number;
  }
  return { count: count + numbers.size, piece };
}

/** Each cell's share of the stiffness at each of its nodes, and that stiffness. */
export function stiffnessShares(model: Model): { shares: Float64Array; diagonal: Float64Array } {
  const diagonal = new Float64Array(model.partition.fieldSize);
  for (const { operator, offset } of model.cells) diagonal.set(diagonalOf(stiffness(operator)), offset);
  const totals = copiedToCells(model, summedAtNodes(model, diagonal));
  return { shares: diagonal.map((own, i) => own / totals[i]), diagonal };
}

/** The clusters as a network, whose conductances are those of single fine cells. */
function networkOf(model: Model, shares: Float64Array, diagonal: Float64Array) {
  const at = new Int32Array(diagonal.length);
  const places: Point[] = [];
  const piecesIn = perObject(connectedPieces);
  for (const { operator, offset, square } of model.cells) {
    const { count, piece: cluster } = clustersOf(operator, piecesIn(operator.mesh.cells));
    for (let i = 0; i < cluster.length; i++) at[offset + i] = places.length + cluster[i];
    for (let k = 0; k < count; k++) places.push(square);
  }
  const network = new Network(places);
  // Each two copies of a free node make a pair. A copy leads to the one before it, and a node to its latest.
  const pairs: number[] = [];
  const [earlier, latest] = [new Int32Array(at.length), new Int32Array(model.fixedBy.length).fill(-1)];
  for (const { operator, offset, nodes, sharers } of model.cells) {
    // The local problems carry the flux of the links inside a cell, and that to ground.
    const { starts, unknowns } = operator.mesh.cells;
    for (let c = 0; c + 1 < starts.length; c++)
      for (let k = starts[c], before = starts[c + 1] - 1; k < starts[c + 1]; before = k++)
        network.join(at[offset + unknowns[before]], at[offset + unknowns[k]], operator.kappa[c] / 2);
    const lost = absorbs(operator) ? absorption(operator) : undefined;
    for (let i = 0, place = offset; i < nodes.length; i++, place++) {
      if (operator.fixed[i]) network.join(at[place], GROUND, diagonal[place]);
      else if (lost) network.join(at[place], GROUND, Math.min(diagonal[place], Math.sqrt(nodes.length) * lost[i]));
      if (operator.fixed[i] || sharers[i] < 2) continue;
      earlier[place] = latest[nodes[i]];
      latest[nodes[i]] = place;
      for (let other = earlier[place]; other >= 0; other = earlier[other]) {
        network.join(at[place], at[other], diagonal[place] * shares[other]);
        pairs.push(place, other);
      }
    }
  }
  return { network, at, count: places.length, pairs };
}

/** The residual, shared out anew among the cells at each free node so that every cell balances. */
export function weightedLoad(
  model: Model,
  residual: Float64Array,
  { shares, diagonal }: ReturnType<typeof stiffnessShares>,
): Float64Array {
  const totals = summedAtNodes(model, residual).map((total, node) => (model.fixedBy[node] < 0 ? total : 0));
  const load = copiedToCells(model, totals).map((total, i) => shares[i] * total);
  const { network, at, count, pairs } = networkOf(model, shares, diagonal);
  const excess = new Float64Array(count);
  for (let i = 0; i < load.length; i++) excess[at[i]] += load[i];
  const { potential } = network.balance(excess);
  for (let k = 0; k < pairs.length; k++) {
    const own = pairs[k];
    const other = pairs[k ^ 1];
    load[own] += diagonal[own] * shares[other] * (potential(at[own]) - potential(at[other]));
  }
  return load;
}
