// Windows on a regular grid, which may reach past the grid's sides, and their meshes.

import { boxOfGrid, type Diagonal, type Grid, gridMesh, gridPoints, gridTriangles } from "../../mesh/grid";
import { type Mesh, uniformPattern } from "../../mesh/mesh";
import { meshOfCells } from "../../mesh/unstructured";
import { productOf, stridesOf } from "../../scene/axes";

/**
 * The numbers of a window's entries in an array of the shape `whole`, with x running fastest. The window starts at the
 * indices `first` and has the shape `counts`. Entries past a side are −1, or with `wraps` those of a periodic array.
 */
export function windowOf(whole: number[], first: number[], counts: number[], wraps = false): Int32Array {
  return stridesOf(whole).reduce((lower, stride, d) => {
    const numbers = new Int32Array(lower.length * counts[d]).fill(-1);
    for (let n = 0, at = first[d]; n < counts[d]; n++, at++) {
      const i = at - Math.floor(at / whole[d]) * whole[d];
      if (wraps || i === at)
        for (let k = 0; k < lower.length; k++) if (lower[k] >= 0) numbers[n * lower.length + k] = lower[k] + i * stride;
    }
    return numbers;
  }, Int32Array.of(0));
}

/** A regular grid of this size at the origin, or `only` some of its cells. With a `diagonal` its cells are triangles. */
export function regularMesh(size: number[], fine: number[], diagonal?: Diagonal, only?: number[]): Mesh {
  const kept = Int32Array.from(only ?? Array((diagonal ? 2 : 1) * productOf(fine)).keys());
  const grid = { origin: size.map(() => 0), size, coarse: fine, fine } as Grid;
  if (!diagonal) return gridMesh(grid, kept);
  const points = gridPoints(grid);
  const cells = uniformPattern(points.length / 2, gridTriangles(grid, diagonal), 3);
  return meshOfCells({ dimension: 2, points, cells }, kept, boxOfGrid(grid), []);
}
