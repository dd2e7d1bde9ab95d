// Point location in a flat mesh.
import { binOf, extremes } from "../linalg/matrix";
import { type Cells, cellCount } from "./mesh";

export interface Located {
  cell: number;
  /** How far outside the cell the point is. For a point inside, this is not positive. */
  outside: number;
}

/** Finds the convex cell that holds a point, or failing that one near it. */
export function locatorOf(mesh: Cells): (x: number, y: number) => Located | undefined {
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
  return (x, y) => {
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
