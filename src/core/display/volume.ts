// Rasters with three axes: how they are laid out, read at a place, and cut by a plane.
//
// A volume with `side` 1 has a value for each of its `tiles`. One with `side` 2 has values at nodes, and each coarse
// cell keeps its own copy of them, so that jumps are kept. Its `tiles` then count those nodes along each axis.
import { binOf } from "../linalg/matrix";
import type { Grid } from "../mesh/grid";
import { productOf, stridesOf } from "../scene/axes";
import type { Box, Point } from "../scene/figures";
import { across } from "../scene/solids";
import { textureOf } from "./drawn-mesh";

/** What reading a volume needs of a raster. */
interface Volume {
  box: Box;
  tiles: number[];
  side: number;
  values: Float32Array;
}

export type Counts = Pick<Grid, "fine" | "coarse">;

/** A plane across an axis, at a share of the domain's side. */
export interface Plane {
  axis: number;
  share: number;
}

export const isVolume = ({ tiles }: Pick<Volume, "tiles">): boolean => tiles.length === 3;

/** The place of a fine cell's lower node along an axis, where each coarse cell before it has added a copy of a node. */
export const nodeIndex = ({ fine, coarse }: Counts, axis: number, cell: number): number =>
  cell + Math.floor(((2 * cell + 1) * coarse[axis] - 1) / (2 * fine[axis]));

/** A volume, read voxel by voxel. */
export class Voxels {
  /** For each axis and each fine cell along it, what it adds to the place of its first value. It is −1 outside the box. */
  readonly starts: Int32Array[];
  /** How far apart two nodes of a voxel are stored, along each axis. These are 0 if the voxel has one value. */
  readonly steps: number[];

  constructor(
    readonly volume: Volume,
    readonly counts: Counts,
  ) {
    const { box, tiles, side } = volume;
    const strides = stridesOf(tiles);
    this.steps = strides.map((stride) => (side - 1) * stride);
    this.starts = counts.fine.map((count, d) => {
      const first = nodeIndex(counts, d, Math.round(box[d] * count));
      return Int32Array.from({ length: count }, (_, i) => {
        const share = ((i + 0.5) / count - box[d]) / (box[d + 3] - box[d]);
        if (share < 0 || share > 1) return -1;
        return strides[d] * (side === 1 ? binOf(share * tiles[d], tiles[d]) : nodeIndex(counts, d, i) - first);
      });
    });
  }

  /** The place of a voxel's first value, or −1 if it has none. */
  start(i: number, j: number, k: number): number {
    const [a, b, c] = this.starts;
    return (a[i] | b[j] | c[k]) < 0 ? -1 : a[i] + b[j] + c[k];
  }

  /** The stored value in a voxel, at shares of its sides. */
  within(i: number, j: number, k: number, s: number, t: number, r: number): number {
    const { values, side } = this.volume;
    const start = this.start(i, j, k);
    if (start < 0 || side === 1) return start < 0 ? 0 : values[start];
    const [x, y, z] = this.steps;
    const row = (at: number) => values[at] + s * (values[at + x] - values[at]);
    const layer = (at: number) => row(at) + t * (row(at + y) - row(at));
    return layer(start) + r * (layer(start + z) - layer(start));
  }

  /** The stored value at shares of the domain's sides. A place that lacks a share lies in the middle of that axis. */
  at(place: Point): number {
    const inCells = this.counts.fine.map((count, d) => (place[d] ?? 0.5) * count);
    const [i, j, k] = inCells.map((at, d) => binOf(at, this.counts.fine[d]));
    return this.within(i, j, k, inCells[0] - i, inCells[1] - j, inCells[2] - k);
  }

  /** The part of a flat raster that differs from the volume's, on a plane. Each fine cell is a tile. */
  slice({ axis, share }: Plane) {
    const { box, side } = this.volume;
    const { fine } = this.counts;
    const [tiles, [first, second]] = [across(fine, axis), across([0, 1, 2], axis)];
    const values = textureOf(productOf(tiles) * side ** 2);
    const [cell, shares] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    cell[axis] = binOf(share * fine[axis], fine[axis]);
    shares[axis] = share * fine[axis] - cell[axis];
    for (let n = 0; n < productOf(tiles) * side ** 2; n++) {
      const tile = Math.floor(n / side ** 2);
      cell[first] = tile % tiles[0];
      cell[second] = Math.floor(tile / tiles[0]);
      shares[first] = n % side;
      shares[second] = Math.floor(n / side) % side;
      values[n] = this.within(cell[0], cell[1], cell[2], shares[0], shares[1], shares[2]);
    }
    const focus = [...across(box.slice(0, 3), axis), ...across(box.slice(3), axis)];
    return { box: [0, 0, 1, 1], focus, tiles, values };
  }
}

const read = new WeakMap<Volume, Voxels>();

export function voxelsOf(volume: Volume, counts: Counts): Voxels {
  const voxels = read.get(volume) ?? new Voxels(volume, counts);
  read.set(volume, voxels);
  return voxels;
}
