// The blocks on which transport is upscaled (Efendiev 1999, section 9.5). Unlike the coarse cells, their rows may be thin
// where the flow is fast. Their columns have equal lengths along the flow.

import { componentsIn } from "../../fem/components";
import { binOf, dot, gather, minus, sum } from "../../linalg/matrix";
import type { Grid } from "../../mesh/grid";
import type { Model } from "../../physics/model";
import { cellVelocities } from "../../solvers/transport/flow";
import { cellVolumes, type FineVolumes } from "../../solvers/transport/volumes";
import type { CoarseTransportOptions } from "./options";

export type FineFlow = ReturnType<typeof fineFlowOf>;

/** A flow by its velocity on the fine cells. `downstream` is the component along the mean flow, whose axis is `axis`. */
export function fineFlowOf(model: Model, sides: Float64Array) {
  const [fine, velocity] = [cellVolumes(model), cellVelocities(model.mesh, sides)];
  const [x, y] = velocity.map((values) => dot(values, fine.sizes));
  const axis = Math.abs(y) / model.grid.size[1] > (1.001 * Math.abs(x)) / model.grid.size[0] ? 1 : 0;
  const downstream = [x, y][axis] < 0 ? velocity[axis].map((value) => -value) : velocity[axis];
  return { grid: model.grid, fine, velocity, axis, downstream };
}

/** The strip that holds a coordinate, of `count` equal ones along an axis. Beyond the domain it is the nearest. */
export const stripAt = ({ origin, size }: Grid, axis: number, at: number, count: number): number =>
  binOf(((at - origin[axis]) / size[axis]) * count, count);

export const stripsOf = ({ grid, fine }: FineFlow, axis: number, count: number): Int32Array =>
  Int32Array.from(fine.sizes, (_, c) => stripAt(grid, axis, fine.centres[2 * c + axis], count));

/** The sum of an amount over the fine cells with each label. */
export function totalsBy(labels: Int32Array, count: number, amount: (cell: number) => number): Float64Array {
  const totals = new Float64Array(count);
  for (let c = 0; c < labels.length; c++) totals[labels[c]] += amount(c);
  return totals;
}

/** The mean of a value per fine cell over the cells with each label, or `empty` where there are none. */
export function meansBy({ sizes }: FineVolumes, labels: Int32Array, count: number) {
  const areas = totalsBy(labels, count, (c) => sizes[c]);
  const meansOf = (values: Float64Array, empty = 0) =>
    totalsBy(labels, count, (c) => sizes[c] * values[c]).map((total, k) => (areas[k] ? total / areas[k] : empty));
  return { areas, meansOf };
}

/** The first line of each of `count` runs of about equal weight, and the end of the last. Each has a line at least. */
export function equalRuns(weights: Float64Array, count: number): number[] {
  const reached = [0];
  for (const weight of weights) reached.push(reached[reached.length - 1] + weight);
  const starts = [0];
  for (let k = 1, line = 0; k < count; k++) {
    const wanted = (k * reached[weights.length]) / count;
    while (line < weights.length && reached[line] + reached[line + 1] < 2 * wanted) line++;
    starts.push(Math.min(weights.length - count + k, Math.max(starts[k - 1] + 1, line)));
  }
  return [...starts, weights.length];
}

export type Blocks = ReturnType<typeof blocksOf>;

export function blocksOf(flow: FineFlow, kind: CoarseTransportOptions["rows"], counts: number[]) {
  const { grid, fine, axis, downstream } = flow;
  const lines = grid.fine[1 - axis];
  const [columns, rowCount] = [counts[axis], Math.min(lines, counts[1 - axis])];
  const flows = totalsBy(stripsOf(flow, 1 - axis, lines), lines, (c) => fine.sizes[c] * downstream[c]).map(Math.abs);
  const starts = equalRuns(kind === "flow" && sum(flows) > 0 ? flows : flows.map(() => 1), rowCount);
  const rowOfLine = Int32Array.from(flows, (_, line) => starts.findLastIndex((start) => start <= line));
  const placeAt = (x: number, y: number) =>
    rowOfLine[stripAt(grid, 1 - axis, axis ? x : y, lines)] * columns + stripAt(grid, axis, axis ? y : x, columns);
  const [numbers, rows] = [new Int32Array(rowCount * columns).fill(-1), [] as number[]];
  const labels = Int32Array.from(fine.sizes, (_, c) => {
    const place = placeAt(fine.centres[2 * c], fine.centres[2 * c + 1]);
    if (numbers[place] < 0) numbers[place] = rows.push(Math.floor(place / columns)) - 1;
    return numbers[place];
  });
  const { areas, meansOf } = meansBy(fine, labels, rows.length);
  return {
    count: rows.length,
    /** The block of each fine cell, and the row of each block. */
    labels,
    rows,
    /** Where the rows begin and end, as shares of the side across the flow. */
    bounds: starts.map((start) => start / lines),
    /** The block at a point, or −1 in a hole. */
    at: (x: number, y: number) => numbers[placeAt(x, y)],
    areas,
    centroids: componentsIn(fine.centres, 2).map((values) => meansOf(values)),
    meansOf,
  };
}

/** The split v = v₀ + v′ into the blocks' means and a fluctuation, and the standard deviation of v′ on each block. */
export function splitByBlocks({ labels, meansOf }: Blocks, speeds: Float64Array) {
  const means = meansOf(speeds);
  const fluctuation = minus(speeds, gather(means, labels));
  return { means, fluctuation, deviations: meansOf(fluctuation.map((value) => value * value)).map(Math.sqrt) };
}
