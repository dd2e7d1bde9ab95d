// The dispersion along the flow, D(x, t), from the path that the mean flow has taken to each block (Efendiev 1999, section 9.8).

import { groupsBy } from "../../linalg/lists";
import { boxOfGrid } from "../../mesh/grid";
import { type Blocks, type FineFlow, meansBy, splitByBlocks, stripAt } from "./blocks";

/** A path is followed in steps of this share of the domain, and no further than this many. */
const [STRIDE, MOST_STRIDES] = [1 / 200, 600];

/**
 * D on each block, as a function of time. The full form is ∫⟨v′(x) v′(X(τ))⟩dτ along the path X back to the inlet (equation
 * 9.35), and the other is the deviation of v times the length of this path along the flow (9.37).
 */
export function dispersionOf(flow: FineFlow, blocks: Blocks, full: boolean): (time: number) => Float64Array {
  const { grid, fine, velocity, axis } = flow;
  const { labels, centroids } = blocks;
  const means = velocity.map((values) => blocks.meansOf(values));
  const { fluctuation, deviations } = splitByBlocks(blocks, velocity[axis]);
  // Blocks are numbered as the cells meet them.
  const cellsOf = groupsBy(labels.keys(), (c) => labels[c]);
  const [[left, bottom, right, top], [nx, ny]] = [boxOfGrid(grid), grid.fine];
  // The velocity at a point is looked up in the square of the fine grid that holds it.
  const binAt = (x: number, y: number) => stripAt(grid, 1, y, ny) * nx + stripAt(grid, 0, x, nx);
  const bins = labels.map((_, c) => binAt(fine.centres[2 * c], fine.centres[2 * c + 1]));
  const speeds = meansBy(fine, bins, nx * ny).meansOf(velocity[axis], Number.NaN);

  const correlation = (block: number, dx: number, dy: number) => {
    let total = 0;
    for (const c of cellsOf[block]) {
      const there = speeds[binAt(fine.centres[2 * c] + dx, fine.centres[2 * c + 1] + dy)];
      total += fine.sizes[c] * fluctuation[c] * (Number.isNaN(there) ? means[axis][block] : there);
    }
    return total / blocks.areas[block];
  };
  const tables = cellsOf.map((_, block) => {
    const [times, values] = [[0], [0]];
    let [x, y] = [centroids[0][block], centroids[1][block]];
    for (let k = 0, own = block; k < MOST_STRIDES && own >= 0; k++, own = blocks.at(x, y)) {
      const [vx, vy] = [means[0][own], means[1][own]];
      const step = STRIDE / Math.hypot(vx / grid.size[0], vy / grid.size[1]);
      const [halfX, halfY] = [x - (step * vx) / 2, y - (step * vy) / 2];
      // A path that meets a wall slides along it, and one that leaves along the flow has reached the inlet.
      if (!(axis ? halfY > bottom && halfY < top : halfX > left && halfX < right)) break;
      const gain = full
        ? correlation(block, halfX - centroids[0][block], halfY - centroids[1][block])
        : deviations[block] * Math.abs(axis ? vy : vx);
      times.push(times[k] + step);
      values.push(values[k] + step * gain);
      [x, y] = [x - step * vx, y - step * vy];
    }
    return { times, values };
  });
  return (time) =>
    Float64Array.from(tables, ({ times, values }) => {
      const k = times.findIndex((reached) => reached > time);
      if (k < 0) return Math.max(0, values[values.length - 1]);
      const share = (time - times[k - 1]) / (times[k] - times[k - 1]);
      return Math.max(0, values[k - 1] + share * (values[k] - values[k - 1]));
    });
}
