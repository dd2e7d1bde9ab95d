// Delaunay refinement, until all triangles are small and well shaped.
import { between, cross, distance, type Point } from "../../scene/figures";
import { Corners } from "./corners";
import { byRows, footOn, type Straight } from "./curves";
import { type Frame, tooManyNodes } from "./frame";
import { seedLattice } from "./lattice";
import type { Regions } from "./regions";
import { next, previous, type Triangulation, triangleOf, VOID } from "./triangulation";

/** Refinement is proved to end for angles up to arcsin(1/√8) = 20.7° (Ruppert 1995). */
const LEAST_ANGLE = (20.7 * Math.PI) / 180;
/** The longest edge allowed, in units of the local size. */
const LONGEST = 1.5;
/** How fast the local size grows with the distance from an outline. */
const GRADING = 0.5;
/** Nothing shorter than this fraction of the snapping distance is refined, so that refinement always ends. */
const FLOOR = 1 / 64;

const SINE_SQUARED = Math.sin(LEAST_ANGLE) ** 2;
/** The height over an edge of unit length from which it is seen at a little over the least angle (Üngör 2004). */
const OFF_CENTRE = 0.45 / Math.tan(LEAST_ANGLE / 2);

/** A triangle to be broken up by a vertex at `point`. Its shortest edge runs from a to b. */
interface Flaw {
  a: number;
  b: number;
  c: number;
  shortest: number;
  point: Point;
}

/**
 * Ruppert's algorithm, in rounds. Each round is sorted by position and never by number,
 * so what happens in one place does not depend on what happens far away.
 */
class Refiner {
  private readonly mesh: Triangulation;
  private readonly corners: Corners;
  /** The local size at those vertices where it is below the general one. */
  private readonly sizes = new Map<number, number>();
  /** How many vertices lie in holes or outside, and so are not nodes. */
  private readonly idle: number;

  constructor(
    private readonly regions: Regions,
    private readonly frame: Frame,
  ) {
    this.mesh = regions.mesh;
    const { origin, label, triangles, vertices } = this.mesh;
    const idle = new Uint8Array(vertices).fill(1);
    for (let e = 0; e < 3 * triangles; e++) if (label[triangleOf(e)] !== VOID) idle[origin[e]] = 0;
    this.idle = idle.reduce((sum, one) => sum + one, 0);
    this.corners = new Corners(regions);
    if (frame.outlineSize < frame.size)
      for (const { a, b, curve, rings } of regions.segments)
        if (rings.length && !frame.sides.includes(curve as Straight))
          this.sizes.set(a, frame.outlineSize).set(b, frame.outlineSize);
  }

  run(): void {
    const { mesh } = this;
    this.checkCount();
    // Near ties in the Delaunay test were left unsettled until the triangles had labels, so they are checked now.
    const doubtful: number[] = [];
    for (let e = 0; e < 3 * mesh.triangles; e++) if (mesh.label[triangleOf(e)] !== VOID) doubtful.push(e);
    mesh.repair(doubtful);
    seedLattice(this.regions, this.frame, () => this.checkCount());
    const waiting = new Set<number>();
    for (;;) {
      const encroached: number[] = [];
      for (let t = mesh.changed.indexOf(1); t >= 0; t = mesh.changed.indexOf(1, t + 1)) {
        mesh.changed[t] = 0;
        if (mesh.label[t] === VOID) continue;
        if (this.isFlawed(t)) waiting.add(t);
        for (let e = 3 * t; e < 3 * t + 3; e++) {
          const apex = mesh.origin[previous(e)];
          if (mesh.segment[e] >= 0 && this.encroaches(e, mesh.x[apex], mesh.y[apex])) encroached.push(e);
        }
      }
      if (this.splitAll(encroached)) continue;
      const flaws = [...waiting].filter((t) => mesh.label[t] !== VOID && this.isFlawed(t)).map((t) => this.flawOf(t));
      waiting.clear();
      if (!flaws.length) return;
      for (const flaw of flaws.sort((p, q) => p.shortest - q.shortest || byRows(p.point, q.point))) this.mend(flaw);
    }
  }

  private checkCount(): void {
    if (this.mesh.vertices - this.idle > this.frame.mostNodes) throw tooManyNodes(this.frame.mostNodes);
  }

  private squared(a: number, b: number): number {
    const { x, y } = this.mesh;
    return (x[a] - x[b]) ** 2 + (y[a] - y[b]) ** 2;
  }

  /** Whether the point is inside the circle that has the edge as its diameter, by more than rounding. */
  private encroaches(e: number, px: number, py: number): boolean {
    const { x, y, origin } = this.mesh;
    const a = origin[e];
    const b = origin[next(e)];
    return (x[a] - px) * (x[b] - px) + (y[a] - py) * (y[b] - py) < -1e-4 * this.squared(a, b);
  }

  private isFlawed(t: number): boolean {
    const { x, y, origin } = this.mesh;
    const a = origin[3 * t];
    const b = origin[3 * t + 1];
    const c = origin[3 * t + 2];
    const ab = this.squared(a, b);
    const bc = this.squared(b, c);
    const ca = this.squared(c, a);
    const longest = Math.max(ab, bc, ca);
    if (longest > (LONGEST * this.frame.size) ** 2) return true;
    if (this.sizes.size) {
      const least = Math.min(...[a, b, c].map((v) => this.sizes.get(v) ?? Infinity));
      if (Math.sqrt(longest) * (1 - GRADING / 2) > LONGEST * least) return true;
    }
    const shortest = Math.min(ab, bc, ca);
    const area = (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
    if (area * area * shortest >= SINE_SQUARED * ab * bc * ca) return false;
    return shortest > (FLOOR * this.frame.snap) ** 2 && !this.corners.spans(a, b, c);
  }

  private flawOf(t: number): Flaw {
    const { mesh } = this;
    const { origin } = mesh;
    const length = (e: number) => this.squared(origin[e], origin[next(e)]);
    const e = [3 * t, 3 * t + 1, 3 * t + 2].reduce((f, g) =>
      (length(f) - length(g) || byRows(mesh.point(origin[f]), mesh.point(origin[g]))) < 0 ? f : g,
    );
    const [a, b, c] = [origin[e], origin[next(e)], origin[previous(e)]];
    const [p, q, r] = [mesh.point(a), mesh.point(b), mesh.point(c)];
    // The circumcentre is half the cotangent of the opposite angle above the edge's middle.
    const cotangent = ((p[0] - r[0]) * (q[0] - r[0]) + (p[1] - r[1]) * (q[1] - r[1])) / cross(p, q, r);
    const height = Math.min(cotangent / 2, OFF_CENTRE);
    const [x, y] = between(p, q, 0.5);
    return { a, b, c, shortest: length(e), point: [x - height * (q[1] - p[1]), y + height * (q[0] - p[0])] };
  }

  /** Inserts the flaw's point, unless it would encroach on segments, which are then split instead. */
  private mend({ a, b, c, point: [x, y] }: Flaw): void {
    const { mesh } = this;
    const base = mesh.find(a, b);
    if (base < 0 || mesh.origin[previous(base)] !== c) return;
    const cavity = [triangleOf(base)];
    const encroached: number[] = [];
    let home = -1;
    for (const t of cavity) {
      let inside = true;
      for (let e = 3 * t; e < 3 * t + 3; e++) {
        const side = mesh.side(mesh.origin[e], mesh.origin[next(e)], x, y);
        const beyond = triangleOf(mesh.twin[e]);
        inside &&= side >= 0;
        if (mesh.segment[e] >= 0) {
          if (side <= 0 || this.encroaches(e, x, y)) encroached.push(e);
        } else if (!cavity.includes(beyond) && mesh.inCircle(beyond, x, y) > 0) cavity.push(beyond);
      }
      if (inside) home = t;
    }
    if (!encroached.length && home >= 0) this.admit(mesh.insert(x, y, home));
    else if (this.splitAll(encroached)) mesh.changed[cavity[0]] = 1;
  }

  private splitAll(edges: number[]): boolean {
    const { mesh } = this;
    const before = mesh.vertices;
    const order = (a: number, b: number) => byRows(mesh.point(a), mesh.point(b));
    const pairs = edges.map((e) => [mesh.origin[e], mesh.origin[next(e)]].sort(order));
    for (const [a, b] of pairs.sort((p, q) => order(p[0], q[0]) || order(p[1], q[1]))) this.split(a, b);
    return mesh.vertices > before;
  }

  private split(a: number, b: number): void {
    const { mesh, corners, frame } = this;
    const e = mesh.find(a, b);
    const [p, q] = [mesh.point(a), mesh.point(b)];
    const length = distance(p, q);
    if (e < 0 || mesh.segment[e] < 0 || length < FLOOR * frame.snap) return;
    const segment = mesh.segment[e];
    // Splits at powers of two from an acute corner line up on both its sides, and stop encroaching on each other.
    const shell = (frame.size * 2 ** Math.round(Math.log2(length / 2 / frame.size))) / length;
    const [fromA, fromB] = [corners.acute.has(a), corners.acute.has(b)];
    let point = between(p, q, fromA === fromB ? 0.5 : fromA ? shell : 1 - shell);
    const [c, d] = [mesh.origin[previous(e)], mesh.origin[previous(mesh.twin[e])]];
    const fits = ([x, y]: Point) => [b, c, a, d].every((v, k, rim) => mesh.side(v, rim[(k + 1) % 4], x, y) > 0);
    const { curve } = this.regions.segments[segment];
    // In a cusp the chords stay straight, since following the curves would sharpen it without end.
    if (curve.kind === "ellipse" && !corners.ofSegment.has(segment)) {
      const foot = footOn(curve, point);
      if (distance(foot, point) < length / 10 && fits(foot) && fits(between(point, foot, 1.25))) point = foot;
    }
    if (!fits(point)) return;
    const v = mesh.split(e, point[0], point[1]);
    corners.add(v, segment);
    this.admit(v);
  }

  private admit(v: number): void {
    const { mesh, frame, sizes } = this;
    this.checkCount();
    if (!sizes.size) return;
    let size = frame.size;
    let e = mesh.leaving[v];
    do {
      const other = mesh.origin[next(e)];
      if (mesh.label[triangleOf(e)] !== VOID)
        size = Math.min(size, (sizes.get(other) ?? size) + GRADING * Math.sqrt(this.squared(v, other)));
      e = mesh.around(e);
    } while (e !== mesh.leaving[v]);
    if (size < frame.size) sizes.set(v, size);
  }
}

/** Adds vertices until the triangles outside holes are small and well shaped. */
export function refine(regions: Regions, frame: Frame): void {
  new Refiner(regions, frame).run();
}
