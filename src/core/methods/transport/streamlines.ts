import { extremes } from "../../linalg/matrix";
import { cellCount, type Mesh } from "../../mesh/mesh";

/** Contours of ψ with the same flow between each two, as the ends of a segment for each fine cell crossed. */
export function streamlinesOf(mesh: Mesh, stream: Float64Array, count = 24): number[] {
  const { starts, unknowns } = mesh.cells;
  const [low, high] = extremes(Float64Array.from(unknowns, (node) => stream[node]));
  const ends: number[] = [];
  for (let line = 0; line < count; line++) {
    const level = low + ((line + 0.5) * (high - low)) / count;
    for (let cell = 0; cell < cellCount(mesh); cell++) {
      for (let k = starts[cell], a = unknowns[starts[cell + 1] - 1]; k < starts[cell + 1]; a = unknowns[k++]) {
        const b = unknowns[k];
        if (stream[a] < level === stream[b] < level) continue;
        const share = (level - stream[a]) / (stream[b] - stream[a]);
        for (const d of [0, 1]) ends.push((1 - share) * mesh.points[2 * a + d] + share * mesh.points[2 * b + d]);
      }
    }
  }
  return ends;
}
