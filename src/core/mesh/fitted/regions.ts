// Triangulates an arrangement, and labels each triangle with its layer.
import type { Box, Point } from "../../scene/figures";
import type { Edge } from "./arrangement";
import type { Ring } from "./rings";
import { next, previous, Triangulation, triangleOf, VOID } from "./triangulation";

/** A labelled triangulation, and the edges that it follows, in its own numbering of vertices. */
export interface Regions {
  mesh: Triangulation;
  segments: Edge[];
}

/** Brings in a missing edge ab by flipping those that cross it (Sloan 1993). Returns the half-edges rewritten. */
function force(mesh: Triangulation, a: number, b: number): number[] {
  const { origin, twin, x, y } = mesh;
  const side = (v: number) => mesh.side(a, b, x[v], y[v]);
  const crossing: number[][] = [];
  let first = mesh.leaving[a];
  while (!(side(origin[next(first)]) < 0 && side(origin[previous(first)]) >= 0)) first = mesh.around(first);
  for (let e = next(first); origin[next(e)] !== b; ) {
    if (mesh.segment[e] >= 0 || side(origin[next(e)]) === 0) throw new Error("Segments must meet at their ends.");
    crossing.push([origin[e], origin[next(e)]]);
    e = side(origin[previous(twin[e])]) < 0 ? previous(twin[e]) : next(twin[e]);
  }
  const touched: number[] = [];
  for (const [p, q] of crossing) {
    const e = mesh.find(p, q);
    const [c, d] = [origin[previous(e)], origin[previous(twin[e])]];
    if (mesh.side(c, d, x[p], y[p]) >= 0 || mesh.side(c, d, x[q], y[q]) <= 0) {
      // Not convex yet: come back to it.
      crossing.push([p, q]);
      continue;
    }
    for (const f of [e, twin[e]]) touched.push(f, next(f), previous(f));
    mesh.flip(e);
    if (side(c) * side(d) < 0) crossing.push([c, d]);
  }
  return touched;
}

function labelOf(windings: Map<number, number>, rings: Ring[]): number {
  let erasedFrom = Infinity;
  for (const [index, winding] of [...windings].sort((p, q) => q[0] - p[0])) {
    const { label, evenOdd, erasesFrom } = rings[index];
    if (index >= erasedFrom || !(evenOdd ? winding % 2 : winding > 0)) continue;
    if (erasesFrom === undefined) return label;
    erasedFrom = erasesFrom;
  }
  return VOID;
}

/** Floods inwards, counting the rings crossed. No point is ever tested, so labels cannot disagree with edges. */
function paint({ mesh, segments }: Regions, rings: Ring[]): void {
  const seen = new Uint8Array(mesh.triangles);
  const doors: [entered: number, behind: Map<number, number>][] = [[mesh.leaving[0], new Map()]];
  for (let door = doors.pop(); door; door = doors.pop()) {
    const [entered, behind] = door;
    if (seen[triangleOf(entered)]) continue;
    const windings = new Map(behind);
    const crossed = segments[mesh.segment[entered]];
    for (const signed of crossed?.rings ?? []) {
      const ring = signed < 0 ? ~signed : signed;
      const winding = (windings.get(ring) ?? 0) + (signed >= 0 === (mesh.origin[entered] === crossed.a) ? 1 : -1);
      if (winding) windings.set(ring, winding);
      else windings.delete(ring);
    }
    const label = labelOf(windings, rings);
    const face = [triangleOf(entered)];
    seen[face[0]] = 1;
    for (const t of face) {
      mesh.label[t] = label;
      for (let e = 3 * t; e < 3 * t + 3; e++) {
        const f = mesh.twin[e];
        if (f < 0 || seen[triangleOf(f)]) continue;
        if (mesh.segment[e] >= 0) doors.push([f, windings]);
        else {
          seen[triangleOf(f)] = 1;
          face.push(triangleOf(f));
        }
      }
    }
  }
}

/** The constrained Delaunay triangulation of edges that meet only at their ends, labelled by their rings. */
export function regionsOf(box: Box, points: Point[], edges: Edge[], rings: Ring[]): Regions {
  const mesh = new Triangulation(box);
  const vertexOf = new Int32Array(points.length);
  const used: number[] = [];
  for (const { a, b } of edges) {
    vertexOf[a] ||= used.push(a);
    vertexOf[b] ||= used.push(b);
  }
  // Coarse to fine along the outlines: each point starts its walk from a neighbour, and causes few flips.
  const insert = (k: number, from: number) => {
    const [x, y] = points[used[k]];
    vertexOf[used[k]] = mesh.insert(x, y, mesh.locate(x, y, triangleOf(mesh.leaving[from])));
  };
  if (used.length) insert(0, 0);
  for (let stride = 2 ** 26; stride >= 1; stride >>= 1)
    for (let k = stride; k < used.length; k += 2 * stride) insert(k, vertexOf[used[k - stride]]);
  const segments = edges.map(({ a, b, curve, rings }) => ({ a: vertexOf[a], b: vertexOf[b], curve, rings }));
  segments.forEach(({ a, b }, k) => {
    const touched = mesh.find(a, b) < 0 ? force(mesh, a, b) : [];
    const e = mesh.find(a, b);
    mesh.segment[e] = mesh.segment[mesh.twin[e]] = k;
    mesh.repair(touched);
  });
  paint({ mesh, segments }, rings);
  return { mesh, segments };
}
