// Sharp corners, which Delaunay refinement must treat specially.
import type { Regions } from "./regions";
import { FIRST_VERTEX, next, triangleOf, VOID } from "./triangulation";

/** Below this angle between two segments, the triangles that span the corner are left as thin as they come. */
const SHARP = (30 * Math.PI) / 180;

/** The corners at which plain Delaunay refinement would never end (Shewchuk 2002, section 6). */
export class Corners {
  /** The vertices at which two segments make less than a right angle. */
  readonly acute = new Set<number>();
  /** For each segment that bounds sharp corners, those corners' numbers. */
  readonly ofSegment = new Map<number, number[]>();
  /** For each vertex on such a segment, likewise. */
  private readonly ofVertex = new Map<number, number[]>();

  constructor({ mesh, segments }: Regions) {
    const note = (lists: Map<number, number[]>, key: number, corner: number) =>
      lists.set(key, [...(lists.get(key) ?? []), corner]);
    for (let e = 0; e < 3 * mesh.triangles; e++) {
      const v = mesh.origin[e];
      if (mesh.segment[e] < 0 || mesh.label[triangleOf(e)] === VOID || v < FIRST_VERTEX) continue;
      let f = mesh.around(e);
      while (mesh.segment[f] < 0) f = mesh.around(f);
      const heading = (g: number) =>
        Math.atan2(mesh.y[mesh.origin[next(g)]] - mesh.y[v], mesh.x[mesh.origin[next(g)]] - mesh.x[v]);
      const angle = (heading(f) - heading(e) + 2 * Math.PI) % (2 * Math.PI) || 2 * Math.PI;
      if (angle < 0.499 * Math.PI) this.acute.add(v);
      if (angle >= SHARP) continue;
      for (const segment of [mesh.segment[e], mesh.segment[f]]) {
        note(this.ofSegment, segment, e);
        for (const end of [segments[segment].a, segments[segment].b]) note(this.ofVertex, end, e);
      }
    }
  }

  /** Records a new vertex on a segment. */
  add(v: number, segment: number): void {
    const corners = this.ofSegment.get(segment);
    if (corners) this.ofVertex.set(v, corners);
  }

  /** Whether all three vertices lie on the two segments of one sharp corner. */
  spans(a: number, b: number, c: number): boolean {
    const on = (v: number, corner: number) => this.ofVertex.get(v)?.includes(corner);
    return this.ofVertex.get(a)?.some((corner) => on(b, corner) && on(c, corner)) ?? false;
  }
}
