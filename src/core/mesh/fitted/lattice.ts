// Seeds the mesh with a regular lattice of points.
import { distanceToSegment } from "../../scene/figures";
import { type Frame, firstTick } from "./frame";
import type { Regions } from "./regions";
import { triangleOf, VOID } from "./triangulation";

/** Seeds keep this fraction of the lattice's spacing away from segments, or they would only get them split. */
const CLEARANCE = 0.55;

/** Fills the regions with the points of a fixed lattice, so that a shape changes the mesh only near itself. */
export function seedLattice({ mesh, segments }: Regions, { ticks: [xs, ys] }: Frame, check: () => void): void {
  const widest = (ticks: number[]) => ticks.reduce((most, tick, k) => Math.max(most, k && tick - ticks[k - 1]), 0);
  const reach = CLEARANCE * Math.min(widest(xs), widest(ys));
  const blocked = new Uint8Array(xs.length * ys.length);
  for (const segment of segments) {
    const [a, b] = [mesh.point(segment.a), mesh.point(segment.b)];
    for (let j = firstTick(ys, Math.min(a[1], b[1]) - reach); ys[j] <= Math.max(a[1], b[1]) + reach; j++)
      for (let i = firstTick(xs, Math.min(a[0], b[0]) - reach); xs[i] <= Math.max(a[0], b[0]) + reach; i++)
        if (distanceToSegment(xs[i], ys[j], a, b) < reach) blocked[j * xs.length + i] = 1;
  }
  // Coarse to fine, and to and fro, keeps both the flips and the walks short.
  let t = 0;
  for (let stride = 2 ** Math.floor(Math.log2(Math.max(xs.length, ys.length))); stride >= 1; stride >>= 1) {
    const columns = Math.ceil(xs.length / stride);
    for (let j = 0, row = 0; j < ys.length; j += stride, row++)
      for (let column = 0; column < columns; column++) {
        const i = stride * (row % 2 ? columns - 1 - column : column);
        if (blocked[j * xs.length + i]) continue;
        blocked[j * xs.length + i] = 1;
        t = mesh.locate(xs[i], ys[j], t);
        if (mesh.label[t] === VOID) continue;
        const v = mesh.insert(xs[i], ys[j], t);
        check();
        t = triangleOf(mesh.leaving[v]);
      }
  }
}
