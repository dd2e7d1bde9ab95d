// The jumps of a field across coarse edges, as numbers and as pictures. This is written for flat meshes.

import { gather } from "../../linalg/matrix";
import { type CoarseEdge, contactOf, rimNumbers, shareAlong } from "../../mesh/edges";
import { sideOf } from "../../mesh/mesh";
import { cellsAcross } from "../../mesh/neighbours";
import { labelsIn } from "../../mesh/partition";
import { cornerUnknowns } from "../fields";
import type { Model } from "../model";

/** A side of a fine cell on a coarse edge: the mesh's nodes at its ends, and there the jump of each component. */
interface FacetJump {
  nodes: number[];
  length: number;
  ends: number[][];
}

/** Each facet between two coarse cells, once from either side. */
function facetJumps(model: Model, field: Float64Array): FacetJump[] {
  const { mesh, components } = model;
  const { starts } = mesh.cells;
  const [across, corners] = [cellsAcross(mesh), cornerUnknowns(model)];
  const labels = labelsIn(model.partition);
  const at = (cell: number, corner: number, c: number) =>
    field[corners[components * (starts[cell] + (corner % (starts[cell + 1] - starts[cell]))) + c]];
  const found: FacetJump[] = [];
  for (let cell = 0; cell < labels.length; cell++) {
    for (let side = 0; side < starts[cell + 1] - starts[cell]; side++) {
      const other = across[starts[cell] + side];
      if (other < 0 || labels[other] === labels[cell]) continue;
      const facing = across.indexOf(cell, starts[other]) - starts[other];
      const { a, b, length } = sideOf(mesh, cell, side);
      // The other cell runs along the facet the other way.
      const ends = [0, 1].map((end) =>
        Array.from({ length: components }, (_, c) => at(cell, side + end, c) - at(other, facing + 1 - end, c)),
      );
      found.push({ nodes: [a, b], length, ends });
    }
  }
  return found;
}

/** The mean square of a function that goes linearly from a to b. */
const meanSquare = (a: number, b: number) => (a * a + a * b + b * b) / 3;

/** The bands' reach to either side, as a share of the fine cells along the domain. */
const BAND = 0.008;

/** The size of the jump at each node of the coarse edges, widened into bands that can be seen. It is a scalar field in any problem. */
export function jumpField(model: Model, field: Float64Array): Float64Array {
  const { size, starts, unknowns } = model.mesh.cells;
  const spread = new Float64Array(size);
  for (const { nodes, ends } of facetJumps(model, field))
    for (const [end, node] of nodes.entries()) spread[node] = Math.max(spread[node], Math.hypot(...ends[end]));
  const depth = Int32Array.from(spread, (value) => (value > 0 ? 0 : -1));
  const steps = Math.floor(Math.min(BAND * Math.sqrt(size), Math.sqrt(size / model.cells.length) / 5));
  for (let step = 0; step < steps; step++) {
    for (let c = 0; c + 1 < starts.length; c++) {
      let most = 0;
      for (let k = starts[c]; k < starts[c + 1]; k++)
        if (depth[unknowns[k]] === step) most = Math.max(most, spread[unknowns[k]]);
      for (let k = starts[c]; most > 0 && k < starts[c + 1]; k++) {
        const node = unknowns[k];
        if (depth[node] < 0) depth[node] = step + 1;
        if (depth[node] > step) spread[node] = Math.max(spread[node], most);
      }
    }
  }
  const copies = new Float64Array(model.partition.fieldSize);
  for (const { nodes, offset } of model.partition.coarseCells)
    gather(spread, nodes, copies.subarray(offset, offset + nodes.length));
  return copies;
}

/** What the outcome of a method whose functions may jump says of them. */
export const withJumps = (model: Model, field: Float64Array) => ({
  broken: true,
  extras: () => [{ id: "jumps", label: "Jumps across coarse edges", values: jumpField(model, field), unsigned: true }],
});

/** A field along one coarse edge. */
export interface Trace {
  /** Shares of the way along it, ascending, and each cell's values there. A NaN marks a hole. */
  along: number[];
  sides: { cell: number[]; values: number[] }[];
  /** Of the first cell's values minus the second's: the mean, the root mean square, and the largest size. */
  jump: { mean: number; rms: number; largest: number };
}

function jumpAlong(model: Model, edge: CoarseEdge, field: Float64Array, numbers: Map<number, number>[]) {
  const [first, second] = edge.cells.map(
    (id, k) => (node: number) => field[model.cells[id].offset + (numbers[k].get(node) as number)],
  );
  let [length, total, square, largest] = [0, 0, 0, 0];
  for (const facet of edge.cells.length > 1 ? contactOf(edge) : []) {
    const [a, b] = facet.nodes.map((node) => first(node) - second(node));
    length += facet.length;
    total += (facet.length * (a + b)) / 2;
    square += facet.length * meanSquare(a, b);
    largest = Math.max(largest, Math.abs(a), Math.abs(b));
  }
  return { length, total, square, largest };
}

export function traceOf(model: Model, edge: CoarseEdge, field: Float64Array): Trace {
  const numbers = edge.cells.map((id) => rimNumbers(model.cells[id]));
  const share = (node: number) => shareAlong(edge, model.mesh, node);
  const joined = new Set(edge.facets.map(({ nodes }) => String(nodes)));
  const ordered = [...new Set(edge.facets.flatMap(({ nodes }) => nodes))].sort((a, b) => share(a) - share(b));
  const isGap = (a: number, b: number) =>
    edge.vertices !== undefined && !joined.has(String([Math.min(a, b), Math.max(a, b)]));
  const stops = ordered.flatMap((node, k) => [
    ...(k && isGap(ordered[k - 1], node) ? [{ node: -1, at: share(node) }] : []),
    { node, at: share(node) },
  ]);
  const { length, total, square, largest } = jumpAlong(model, edge, field, numbers);
  return {
    along: stops.map(({ at }) => at),
    sides: edge.cells.map((id, k) => ({
      cell: model.cells[id].place,
      values: stops.map(
        ({ node }) => field[model.cells[id].offset + (numbers[k].get(node) ?? Number.NaN)] ?? Number.NaN,
      ),
    })),
    jump: { mean: total / (length || 1), rms: Math.sqrt(square / (length || 1)), largest },
  };
}

/** The jumps across all coarse edges, as shares of the field's largest size. */
export function jumpsOf(model: Model, field: Float64Array): { rms: number; largest: number } {
  let [total, square, largest, height] = [0, 0, 0, 0];
  for (const { length, ends } of facetJumps(model, field)) {
    total += length;
    for (const [c, jump] of ends[0].entries()) square += length * meanSquare(jump, ends[1][c]);
    largest = Math.max(largest, ...ends.map((jump) => Math.hypot(...jump)));
  }
  for (let k = 0; k < field.length; k += model.components)
    height = Math.max(height, model.components > 1 ? Math.hypot(field[k], field[k + 1]) : Math.abs(field[k]));
  return { rms: Math.sqrt(square / (total || 1)) / (height || 1), largest: largest / (height || 1) };
}
