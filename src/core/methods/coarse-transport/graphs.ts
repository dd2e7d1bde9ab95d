// The coarse models as graphs of volumes, so that the fine scheme steps them all.

import { componentsIn, interleaved, repeated, unknownsAt } from "../../fem/components";
import { dot, gather, sum } from "../../linalg/matrix";
import { pointAt } from "../../mesh/grid";
import type { Point } from "../../scene/figures";
import { Refusal } from "../../scene/refusal";
import type { Fluxes, Volumes } from "../../solvers/transport/volumes";
import { type Blocks, type FineFlow, meansBy, stripsOf, totalsBy } from "./blocks";

interface Graph extends Volumes {
  /** The fluxes on this graph, from those on the fine cells. */
  fluxesOf(fine: Fluxes): Fluxes;
  /** A value per fine cell from one per volume, and the reverse. */
  onCells(values: Float64Array): Float64Array;
  fromCells(values: Float64Array): Float64Array;
}

/** Fine cells summed into blocks. A face carries the sum of its fine fluxes, so the blocks balance as the cells do. */
export function blockGraph({ fine }: FineFlow, { count, labels, areas, centroids, meansOf }: Blocks): Graph {
  const numbers = new Map<number, number>();
  const [from, to, crossing, conductances, places]: number[][] = [[], [], [], [], []];
  for (let face = 0; face < fine.from.length; face++) {
    const [p, q] = [fine.from[face], fine.to[face]];
    if (labels[p] === labels[q]) continue;
    const [a, b] = [Math.min(labels[p], labels[q]), Math.max(labels[p], labels[q])];
    const own = numbers.get(a * count + b) ?? numbers.size;
    numbers.set(a * count + b, own);
    [from[own], to[own]] = [a, b];
    crossing.push(face, own, labels[p] === a ? 1 : -1);
    const [step, way] = [
      [0, 1].map((d) => fine.centres[2 * q + d] - fine.centres[2 * p + d]),
      centroids.map((at) => at[b] - at[a]),
    ];
    // Holes can give two blocks one centroid.
    const distance = Math.max(Math.hypot(...way), Math.hypot(...step));
    const conductance = (fine.conductances[face] * Math.hypot(...step)) / distance;
    const along = sum(way.map((run, d) => run * (fine.centres[2 * p + d] + step[d] / 2 - centroids[d][a])));
    conductances[own] = (conductances[own] ?? 0) + conductance;
    places[own] = (places[own] ?? 0) + conductance * Math.max(0, Math.min(1, along / distance ** 2));
  }
  return {
    sizes: areas,
    centres: interleaved(centroids),
    from: Int32Array.from(from),
    to: Int32Array.from(to),
    shares: Float64Array.from(places, (place, face) => place / conductances[face]),
    conductances: Float64Array.from(conductances),
    boundary: fine.boundary.map((cell) => labels[cell]),
    boundaryPoints: fine.boundaryPoints,
    fluxesOf(given) {
      const faces = new Float64Array(from.length);
      for (let k = 0; k < crossing.length; k += 3) faces[crossing[k + 1]] += crossing[k + 2] * given.faces[crossing[k]];
      return { ...given, faces };
    },
    onCells: (values) => gather(values, labels),
    fromCells: meansOf,
  };
}

export const CLASSES = 3;

/** Sorts each block's cells by speed into classes that carry about equal shares of its flow, the slowest first. */
export function classesOf(
  { fine, downstream }: FineFlow,
  blocks: Blocks,
): { labels: Int32Array; shares: Float64Array } {
  const flows = downstream.map((speed, c) => Math.max(0, speed) * fine.sizes[c]);
  const totals = totalsBy(blocks.labels, blocks.count, (c) => flows[c]);
  const [passed, labels] = [new Float64Array(blocks.count), blocks.labels.slice()];
  for (const c of labels.map((_, k) => k).sort((a, b) => downstream[a] - downstream[b])) {
    const block = blocks.labels[c];
    const share = (passed[block] + flows[c] / 2) / totals[block] || 0;
    labels[c] = CLASSES * block + Math.min(CLASSES - 1, Math.floor(CLASSES * share));
    passed[block] += flows[c];
  }
  const shares = totalsBy(labels, CLASSES * blocks.count, (c) => flows[c]).map((flow, k) => {
    const total = totals[Math.floor(k / CLASSES)];
    return total ? flow / total : Number(k % CLASSES === 0);
  });
  return { labels, shares };
}

/**
 * Three volumes in each block (section 9.14). Every class of one block feeds every class of the next by their shares,
 * which mixes them on the face. Unmixed, the fast classes would join up across the whole domain.
 */
export function classGraph(flow: FineFlow, blocks: Blocks): Graph {
  const [whole, { labels, shares }] = [blockGraph(flow, blocks), classesOf(flow, blocks)];
  const { areas, meansOf } = meansBy(flow.fine, labels, shares.length);
  const pairs = CLASSES ** 2;
  const from = repeated(unknownsAt(whole.from, CLASSES), CLASSES);
  const to = unknownsAt(repeated(whole.to, CLASSES), CLASSES);
  const boundary = unknownsAt(whole.boundary, CLASSES);
  const split = (faces: Float64Array) =>
    repeated(faces, pairs).map((flux, k) => flux * shares[from[k]] * shares[to[k]]);
  const thrice = (points: Float64Array) => interleaved(componentsIn(points, 2).map((at) => repeated(at, CLASSES)));
  return {
    sizes: areas,
    centres: thrice(whole.centres),
    from,
    to,
    conductances: split(whole.conductances),
    boundary,
    boundaryPoints: thrice(whole.boundaryPoints),
    fluxesOf(given) {
      const summed = whole.fluxesOf(given);
      const leaving = repeated(summed.boundary, CLASSES).map((flux, k) => flux * shares[boundary[k]]);
      return { ...summed, faces: split(summed.faces), boundary: leaving };
    },
    onCells: (values) => gather(values, labels),
    fromCells: meansOf,
  };
}

/**
 * The memory term of equation 9.42 is that of two layers, whose speeds solve (c − v₀)(c − u) = var v. The thesis
 * leaves u open. With u = v₀ + ⟨v′³⟩/var v the layers have the flow's skewness too, and two true layers are met exactly.
 */
export function twoLayers({ fine, downstream }: FineFlow): { speeds: number[]; weights: number[] } {
  const moment = (values: Float64Array) => dot(values, fine.sizes) / sum(fine.sizes);
  const mean = moment(downstream);
  const [variance, third] = [2, 3].map((power) => moment(downstream.map((speed) => (speed - mean) ** power)));
  if (!(mean > 1e-6 * Math.sqrt(variance)))
    throw new Refusal("layers need a flow that runs through the domain, and this one has no mean.", ["method"]);
  if (variance < 1e-16 * mean ** 2) return { speeds: [mean, mean], weights: [0.5, 0.5] };
  const half = third / variance / 2;
  const [slow, fast] = [-1, 1].map((sign) => Math.max(0, mean + half + sign * Math.sqrt(half ** 2 + variance)));
  const share = (mean - slow) / (fast - slow);
  return { speeds: [slow, fast], weights: [1 - share, share] };
}

/** Each layer as a row of volumes as long as the fine cells. Volume 2i + m is the i-th of layer m. */
export function layerGraph(flow: FineFlow): Graph {
  const { grid, fine, axis, velocity } = flow;
  const [{ speeds, weights }, count] = [twoLayers(flow), grid.fine[axis]];
  const strips = stripsOf(flow, axis, count);
  const [{ meansOf }, section] = [meansBy(fine, strips, count), sum(fine.sizes) / grid.size[axis]];
  const sign = Math.sign(dot(velocity[axis], fine.sizes));
  const placesOf = (shares: number[]) =>
    Float64Array.from(shares.flatMap((share) => pointAt(grid, [0.5, 0.5].with(axis, share) as Point)));
  const from = new Int32Array(2 * count - 2).map((_, k) => k);
  const fluxOf = (k: number) => sign * section * weights[k % 2] * speeds[k % 2];
  const sizes = new Float64Array(2 * count).map((_, k) => (weights[k % 2] * section * grid.size[axis]) / count);
  return {
    sizes,
    centres: placesOf(Array.from(sizes, (_, k) => ((k >> 1) + 0.5) / count)),
    from,
    to: from.map((k) => k + 2),
    conductances: Float64Array.from(from, (k) => (weights[k % 2] * section * count) / grid.size[axis]),
    boundary: Int32Array.of(0, 1, 2 * count - 2, 2 * count - 1),
    boundaryPoints: placesOf([0, 0, 1, 1]),
    fluxesOf: ({ rate }) => ({
      faces: Float64Array.from(from, fluxOf),
      boundary: Float64Array.of(-fluxOf(0), -fluxOf(1), fluxOf(0), fluxOf(1)),
      rate,
    }),
    onCells: (values) => Float64Array.from(strips, (i) => weights[0] * values[2 * i] + weights[1] * values[2 * i + 1]),
    fromCells: (values) => repeated(meansOf(values, dot(fine.sizes, values) / sum(fine.sizes)), 2),
  };
}
