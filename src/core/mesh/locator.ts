// Point location in a mesh.
import { binOf, extremes } from "../linalg/matrix";
import { productOf, stridesOf } from "../scene/axes";
import type { Point } from "../scene/figures";
import { type Cells, cellCount, isUniform } from "./mesh";

export interface Located {
  cell: number;
  /** How far outside the cell the point is. For a point inside, this is not positive. */
  outside: number;
}

export type Locator = (point: Point) => Located | undefined;

/** Finds the convex cell that holds a point, or failing that one near it. */
export const locatorOf = (mesh: Cells): Locator => (isUniform(mesh) ? amongBoxes(mesh) : amongPolygons(mesh));

function amongBoxes({ dimension, points, spacing, cells: { starts, unknowns } }: Required<Cells>): Locator {
  const spans = spacing.map((_, d) => extremes(points.filter((_, k) => k % dimension === d)));
  const counts = spans.map(([low, high], d) => Math.round((high - low) / spacing[d]));
  const [strides, numbers] = [stridesOf(counts), new Int32Array(productOf(counts)).fill(-1)];
  const inSteps = (at: number, d: number) => (at - spans[d][0]) / spacing[d];
  for (let c = 0; c + 1 < starts.length; c++) {
    const first = dimension * unknowns[starts[c]];
    numbers[strides.reduce((k, stride, d) => k + stride * Math.round(inSteps(points[first + d], d)), 0)] = c;
  }
  return (point) => {
    let best: Located | undefined;
    // The boxes round the nearest node catch points just inside a hole that another mesh draws differently.
    for (let corner = 0; corner < 2 ** dimension; corner++) {
      let [place, outside] = [0, -Infinity];
      for (let d = 0; d < dimension; d++) {
        const at = inSteps(point[d], d);
        const i = binOf(at + ((corner >> d) & 1) - 0.5, counts[d]);
        place += i * strides[d];
        outside = Math.max(outside, (Math.abs(at - i - 0.5) - 0.5) * spacing[d]);
      }
      if (numbers[place] >= 0 && (!best || outside < best.outside)) best = { cell: numbers[place], outside };
    }
    return best;
  };
}

function amongPolygons(mesh: Cells): Locator {
  const { points } = mesh;
  const { starts, unknowns } = mesh.cells;
  const spans = [0, 1].map((d) => extremes(points.filter((_, k) => k % 2 === d)));
  const count = Math.ceil(Math.sqrt(cellCount(mesh)));
  const bucket = (at: number, d: number, nudge = 0) =>
    binOf(((at - spans[d][0]) / (spans[d][1] - spans[d][0])) * count + nudge, count);
  const buckets = Array.from({ length: count ** 2 }, (): number[] => []);
  for (let c = 0; c + 1 < starts.length; c++) {
    // A cell reaches a little further, to catch points just inside a hole that another mesh draws differently.
    const [[i0, i1], [j0, j1]] = [0, 1].map((d) => {
      const own = Array.from(unknowns.subarray(starts[c], starts[c + 1]), (node) => points[2 * node + d]);
      return [bucket(Math.min(...own), d, -0.5), bucket(Math.max(...own), d, 0.5)];
    });
    for (let j = j0; j <= j1; j++) for (let i = i0; i <= i1; i++) buckets[j * count + i].push(c);
  }
  return ([x, y]) => {
    let best: Located | undefined;
    for (const cell of buckets[bucket(y, 1) * count + bucket(x, 0)]) {
      let outside = -Infinity;
      for (let k = starts[cell], a = 2 * unknowns[starts[cell + 1] - 1]; k < starts[cell + 1]; a = 2 * unknowns[k++]) {
        const dx = points[2 * unknowns[k]] - points[a];
        const dy = points[2 * unknowns[k] + 1] - points[a + 1];
        outside = Math.max(outside, (dy * (x - points[a]) - dx * (y - points[a + 1])) / Math.sqrt(dx * dx + dy * dy));
      }
      if (!best || outside < best.outside) best = { cell, outside };
      if (outside <= 0) break;
    }
    return best;
  };
}
