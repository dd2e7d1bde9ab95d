import { extremes } from "../linalg/matrix";
import { fineCounts, fineSpacing, type Grid } from "../mesh/grid";
import type { LocalField } from "../methods/inspection";
import type { CoarseMap } from "../methods/method";
import type { Model } from "../problems/model";
import type { Box } from "../scene/figures";

/**
 * A field ready to draw: tiles over a box, row by row, each with side × side nodal values of its own.
 * A tile is a coarse cell, so jumps are drawn as they are. With side 1 a tile is flat.
 */
export interface Raster {
  box: Box;
  tiles: [number, number];
  side: number;
  /** Divided by `scale`, to fit single precision, and padded to whole texture rows. */
  values: Float32Array;
  scale: number;
  min: number;
  max: number;
}

export const TEXTURE_WIDTH = 2048;
/** Marks a flat tile that has no value. NaN would do, but graphics drivers disagree about it. */
export const ABSENT = -1e30;

function allocate(box: Box, tiles: [number, number], side: number, source: Float64Array): Raster {
  let [min, max] = extremes(source);
  if (min > max) [min, max] = [0, 0];
  const count = tiles[0] * tiles[1] * side * side;
  const values = new Float32Array(count > TEXTURE_WIDTH ? Math.ceil(count / TEXTURE_WIDTH) * TEXTURE_WIDTH : count);
  return { box, tiles, side, values, scale: Math.max(-min, max) || 1, min, max };
}

/** κ on each fine cell, absent in holes. */
export function mediumRaster({ grid, gridCells, whole: { kappa } }: Model): Raster {
  const raster = allocate([0, 0, ...grid.size], fineCounts(grid), 1, kappa);
  raster.values.fill(ABSENT);
  for (let c = 0; c < kappa.length; c++) raster.values[gridCells[c]] = kappa[c] / raster.scale;
  return raster;
}

export function localRaster({ grid, cells }: Model, field: LocalField): Raster {
  const [first, last] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((d) => field.cells.map((id) => cells[id].place[d]).reduce((a, b) => pick(a, b))),
  );
  const edge = (place: number[], d: number, extra: number) => ((place[d] + extra) * grid.size[d]) / grid.coarse[d];
  const box: Box = [edge(first, 0, 0), edge(first, 1, 0), edge(last, 0, 1), edge(last, 1, 1)];
  const raster = allocate(box, [last[0] - first[0] + 1, last[1] - first[1] + 1], grid.refine + 1, field.values);
  const { values, side, tiles, scale } = raster;
  const [hx, hy] = fineSpacing(grid);
  let next = 0;
  for (const id of field.cells) {
    const { place, shape } = cells[id];
    const { points } = shape.mesh;
    const start = ((place[1] - first[1]) * tiles[0] + place[0] - first[0]) * side * side;
    for (let k = 0; k < points.length; k += 2) {
      values[start + Math.round(points[k + 1] / hy) * side + Math.round(points[k] / hx)] = field.values[next++] / scale;
    }
  }
  return raster;
}

export const fieldRaster = (model: Model, values: Float64Array): Raster =>
  localRaster(model, { cells: [...model.cells.keys()], values });

/** A vertex's number fills the rectangle that is nearer to it than to any other. */
export function mapRaster({ size, coarse }: Grid, { site, values }: Pick<CoarseMap, "site" | "values">): Raster {
  const extra = site === "node" ? 1 : 0;
  const [dx, dy] = size.map((length, d) => (extra * length) / coarse[d] / 2);
  const raster = allocate([-dx, -dy, size[0] + dx, size[1] + dy], [coarse[0] + extra, coarse[1] + extra], 1, values);
  for (let k = 0; k < values.length; k++)
    raster.values[k] = Number.isFinite(values[k]) ? values[k] / raster.scale : ABSENT;
  return raster;
}

/** The value at a point: 0 outside the box, and NaN on an absent tile. */
export function sampleRaster({ box, tiles, side, values, scale }: Raster, x: number, y: number): number {
  const s = ((x - box[0]) / (box[2] - box[0])) * tiles[0];
  const t = ((y - box[1]) / (box[3] - box[1])) * tiles[1];
  if (!(s >= 0 && t >= 0 && s <= tiles[0] && t <= tiles[1])) return 0;
  const [i, j] = [Math.min(tiles[0] - 1, Math.floor(s)), Math.min(tiles[1] - 1, Math.floor(t))];
  const start = (j * tiles[0] + i) * side * side;
  if (side === 1) return values[start] < ABSENT / 2 ? Number.NaN : scale * values[start];
  const [p, q] = [(s - i) * (side - 1), (t - j) * (side - 1)];
  const [a, b] = [Math.min(side - 2, Math.floor(p)), Math.min(side - 2, Math.floor(q))];
  const row = (k: number) => values[k] + (p - a) * (values[k + 1] - values[k]);
  const [lower, upper] = [row(start + b * side + a), row(start + (b + 1) * side + a)];
  return scale * (lower + (q - b) * (upper - lower));
}
