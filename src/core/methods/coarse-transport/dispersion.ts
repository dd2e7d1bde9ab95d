// The dispersion along the flow, D(x, t), from the path that the mean flow has taken to each block (Efendiev 1999, section 9.8).
import { boxOfGrid } from "../../mesh/grid";
import { type Blocks, type Survey, stripAt, totalsBy } from "./blocks";

/** A path is followed in steps of this share of the domain, and no further than this many. */
const [STRIDE, MOST_STRIDES] = [1 / 200, 600];

/** Gives the velocity along the flow at a point. Where no fine cell has its centre near, that is `otherwise`. */
function lookupOf({ grid, fine, velocity, axis }: Survey) {
  const [nx, ny] = grid.fine;
  const binAt = (x: number, y: number) => stripAt(grid, 1, y, ny) * nx + stripAt(grid, 0, x, nx);
  const bins = Int32Array.from(fine.sizes, (_, c) => binAt(fine.centres[2 * c], fine.centres[2 * c + 1]));
  const areas = totalsBy(bins, nx * ny, (c) => fine.sizes[c]);
  const totals = totalsBy(bins, nx * ny, (c) => fine.sizes[c] * velocity[axis][c]);
  return (x: number, y: number, otherwise: number) => {
    const bin = binAt(x, y);
    return areas[bin] ? totals[bin] / areas[bin] : otherwise;
  };
}

/**
 * Gives D on each block at a time. The full form is ∫⟨v′(x) v′(X(τ))⟩dτ along the path X back to the inlet (equation
 * 9.35), and the other is the deviation of v times the way that this path has come along the flow (9.37).
 */
export function dispersionOf(survey: Survey, blocks: Blocks, full: boolean): (time: number) => Float64Array {
  const { grid, fine, velocity, axis } = survey;
  const { labels, count, meansOf } = blocks;
  const means = velocity.map(meansOf);
  const fluctuation = velocity[axis].map((value, c) => value - means[axis][labels[c]]);
  const deviations = meansOf(fluctuation.map((value) => value * value)).map(Math.sqrt);
  const middles = [0, 1].map((d) => meansOf(fine.sizes.map((_, c) => fine.centres[2 * c + d])));
  const members = Array.from({ length: count }, (): number[] => []);
  for (const [c, block] of labels.entries()) members[block].push(c);
  const [[left, bottom, right, top], lookup] = [boxOfGrid(grid), lookupOf(survey)];

  const correlation = (block: number, dx: number, dy: number) => {
    let [total, area] = [0, 0];
    for (const c of members[block]) {
      const there = lookup(fine.centres[2 * c] + dx, fine.centres[2 * c + 1] + dy, means[axis][block]);
      total += fine.sizes[c] * fluctuation[c] * there;
      area += fine.sizes[c];
    }
    return total / area;
  };
  const tables = members.map((_, block) => {
    const [times, values] = [[0], [0]];
    let [x, y] = [middles[0][block], middles[1][block]];
    for (let k = 0, own = block; k < MOST_STRIDES && own >= 0; k++, own = blocks.at(x, y)) {
      const [vx, vy] = [means[0][own], means[1][own]];
      const step = STRIDE / Math.hypot(vx / grid.size[0], vy / grid.size[1]);
      const [halfX, halfY] = [x - (step * vx) / 2, y - (step * vy) / 2];
      // A path that meets a wall slides along it, and one that leaves along the flow has reached the inlet.
      if (!(axis ? halfY > bottom && halfY < top : halfX > left && halfX < right)) break;
      const gain = full
        ? correlation(block, halfX - middles[0][block], halfY - middles[1][block])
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
