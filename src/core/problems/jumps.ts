import { extremes } from "../linalg/matrix";
import { type CoarseEdge, contactOf, edgesOf, rimNumbers, shareAlong } from "../mesh/edges";
import { copiedToCells } from "./fields";
import type { Model } from "./model";

/** The bands' reach to either side, as a share of the fine cells along the domain. */
const BAND = 0.008;

/** The spread of the coarse cells' values at each node of their edges, widened into bands that can be seen. */
export function jumpField(model: Model, field: Float64Array): Float64Array {
  const { size, starts, unknowns } = model.mesh.cells;
  const [low, high] = [Infinity, -Infinity].map((start) => new Float64Array(size).fill(start));
  for (const { nodes, offset } of model.cells) {
    for (let i = 0; i < nodes.length; i++) {
      low[nodes[i]] = Math.min(low[nodes[i]], field[offset + i]);
      high[nodes[i]] = Math.max(high[nodes[i]], field[offset + i]);
    }
  }
  const spread = high.map((value, node) => Math.max(0, value - low[node]));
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
  return copiedToCells(model, spread);
}

/** A field along one coarse edge. */
export interface Trace {
  /** Shares of the way along it, ascending, and each cell's values there. A NaN marks a hole. */
  along: number[];
  sides: { cell: [number, number]; values: number[] }[];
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
    square += (facet.length * (a * a + a * b + b * b)) / 3;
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
  const numbers = model.cells.map(rimNumbers);
  const all = edgesOf(model).edges.map((edge) =>
    jumpAlong(
      model,
      edge,
      field,
      edge.cells.map((id) => numbers[id]),
    ),
  );
  const height = Math.max(...extremes(field).map(Math.abs)) || 1;
  const [length, square] = (["length", "square"] as const).map((part) =>
    all.reduce((total, each) => total + each[part], 0),
  );
  return {
    rms: Math.sqrt(square / (length || 1)) / height,
    largest: all.reduce((most, each) => Math.max(most, each.largest), 0) / height,
  };
}
