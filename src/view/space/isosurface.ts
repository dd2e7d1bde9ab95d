// Surfaces of equal value, by marching cubes (Lorensen and Cline 1987). Their vertices are places in the domain.
import { BufferAttribute, BufferGeometry } from "three";
import { triTable } from "three/addons/objects/MarchingCubes.js";
import { ABSENT, type Raster } from "../../core/display/raster";
import { type Counts, voxelsOf } from "../../core/display/volume";
import { boxCellOf } from "../../core/mesh/reference";
import { productOf, stridesOf } from "../../core/scene/axes";

/** The table numbers a cube's corners as our hexahedron does. These are its edges, each from its lower end. */
const { corners: CORNERS } = boxCellOf(3);
const EDGES = [0, 1, 1, 2, 3, 2, 0, 3, 4, 5, 5, 6, 7, 6, 4, 7, 0, 4, 1, 5, 2, 6, 3, 7];

class Builder {
  private readonly places: number[] = [];
  private readonly triangles: number[] = [];
  private readonly onEdges = new Map<number, number>();
  /** Where the cube's corners are stored, from the first. */
  readonly offsets: number[];

  /** `steps` lead from a stored value to the next along each axis, and `placeOf` gives the share at which an index lies. */
  constructor(
    steps: number[],
    private readonly placeOf: (index: number, axis: number) => number,
  ) {
    this.offsets = CORNERS.map((corner) => corner.reduce((total, end, d) => total + end * steps[d], 0));
  }

  /** Adds the part of the surface where `heights`, at the corners of one cube, pass through 0. */
  add(cube: number[], start: number, heights: Float32Array): void {
    let kind = 0;
    for (let k = 0; k < 8; k++) if (heights[k] < 0) kind |= 1 << k;
    for (let n = 16 * kind; triTable[n] >= 0; n++) {
      const [a, b] = [EDGES[2 * triTable[n]], EDGES[2 * triTable[n] + 1]];
      const axis = CORNERS[b].findIndex((end, d) => end !== CORNERS[a][d]);
      const edge = 3 * (start + this.offsets[a]) + axis;
      if (!this.onEdges.has(edge)) {
        this.onEdges.set(edge, this.places.length / 3);
        const part = heights[a] / (heights[a] - heights[b]);
        for (let d = 0; d < 3; d++)
          this.places.push(this.placeOf(cube[d] + CORNERS[a][d] + (d === axis ? part : 0), d));
      }
      this.triangles.push(this.onEdges.get(edge) as number);
    }
  }

  geometry(): BufferGeometry {
    const geometry = new BufferGeometry()
      .setAttribute("position", new BufferAttribute(Float32Array.from(this.places), 3))
      .setIndex(new BufferAttribute(Uint32Array.from(this.triangles), 1));
    geometry.computeVertexNormals();
    return geometry;
  }
}

/** A stored value's height above the wanted surface. */
export type Height = (stored: number) => number;

/** The surface of a nodal field. It is found voxel by voxel, so it ends at holes and opens where the field jumps. */
function throughNodes(raster: Raster, medium: Raster, counts: Counts, heightOf: Height): BufferGeometry {
  const voxels = voxelsOf(raster, counts);
  const [nx, ny, nz] = counts.fine;
  const builder = new Builder(voxels.steps, (index, d) => index / counts.fine[d]);
  const all = raster.values.map(heightOf);
  const heights = new Float32Array(8);
  for (let k = 0, cell = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, cell++) {
        const start = medium.values[cell] > 0 ? voxels.start(i, j, k) : -1;
        if (start >= 0 && isCrossed(all, start, builder.offsets, heights)) builder.add([i, j, k], start, heights);
      }
    }
  }
  return builder.geometry();
}

/** Copies a cube's heights, and says whether they have both signs. */
function isCrossed(all: Float32Array, start: number, offsets: number[], heights: Float32Array): boolean {
  let below = 0;
  for (let k = 0; k < 8; k++) {
    heights[k] = all[start + offsets[k]];
    if (heights[k] < 0) below++;
  }
  return below % 8 > 0;
}

/** A rock's pores would take millions of triangles, so at most this many voxels are read along an axis. */
const MOST_READ = 80;

/** The surface of the voxels whose one value has a positive height. It is closed at the domain's sides. */
export function aroundVoxels(raster: Raster, counts: Counts, heightOf: Height): BufferGeometry {
  const voxels = voxelsOf(raster, counts);
  const read = counts.fine.map((count) => Math.min(count, MOST_READ));
  // A layer of empty voxels lies all round.
  const shape = read.map((count) => count + 2);
  const strides = stridesOf(shape);
  const all = new Float32Array(productOf(shape)).fill(-1);
  const [xs, ys, zs] = read.map((count, d) =>
    Array.from({ length: count }, (_, n) => Math.floor(((n + 0.5) * counts.fine[d]) / count)),
  );
  for (const [c, k] of zs.entries())
    for (const [b, j] of ys.entries())
      for (let a = 0, next = 1 + (b + 1) * strides[1] + (c + 1) * strides[2]; a < xs.length; a++)
        all[next++] = heightOf(voxels.within(xs[a], j, k, 0.5, 0.5, 0.5)) > 0 ? 1 : -1;
  const builder = new Builder(strides, (index, d) => (index - 0.5) / read[d]);
  const heights = new Float32Array(8);
  for (let k = 0; k <= read[2]; k++) {
    for (let j = 0; j <= read[1]; j++) {
      for (let i = 0, start = j * strides[1] + k * strides[2]; i <= read[0]; i++, start++)
        if (isCrossed(all, start, builder.offsets, heights)) builder.add([i, j, k], start, heights);
    }
  }
  return builder.geometry();
}

export const isAbsent = (stored: number): boolean => stored < ABSENT / 2;

/** The surface on which a field has a value. With `logarithmic`, the value is a size, and the sign plays no part. */
export function isosurface(raster: Raster, medium: Raster, counts: Counts, value: number, logarithmic: boolean) {
  const level = value / raster.scale;
  const heightOf: Height = logarithmic
    ? (stored) => Math.log((Math.abs(stored) + 1e-3 * level) / level)
    : (stored) => stored - level;
  if (raster.side > 1) return throughNodes(raster, medium, counts, heightOf);
  return aroundVoxels(raster, counts, (stored) => (isAbsent(stored) ? -1 : heightOf(stored)));
}
