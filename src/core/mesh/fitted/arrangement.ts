// The planar arrangement of all outlines, with snapping.
import { orient2d } from "robust-predicates";
import { between, distanceToSegment, type Point, partAlong } from "../../scene/figures";
import { Refusal } from "../../scene/refusal";
import { Buckets } from "./buckets";
import { type Curve, footOn, rankOf, type Straight } from "./curves";
import { clampTo, type Frame } from "./frame";

export interface Edge {
  a: number;
  b: number;
  curve: Curve;
  /** The closed rings that run along this edge: ring r from a to b as r, and from b to a as ~r. */
  rings: number[];
}

interface Entry extends Edge {
  /** When its curve was first seen, which settles ties between curves. */
  order: number;
  dead: boolean;
  /** Its bounds, widened by half the snapping distance. */
  left: number;
  bottom: number;
  right: number;
  top: number;
  /** The edge from the same vertex that was added before it. */
  sibling: Entry | undefined;
  /** The last edge that it was compared with. */
  met: Entry | undefined;
}

/** Vertices merge from further than edges bend (over √2 times), so a bent edge's halves are shorter than it. */
const MERGE = 1.5;
/** Rounds after which the snapping distance starts to halve, which ends any cycle of snaps and crossings. */
const PATIENCE = 10;
const MOST_ROUNDS = 60;

const mayTouch = (e: Entry, f: Entry) =>
  e.left <= f.right && f.left <= e.right && e.bottom <= f.top && f.bottom <= e.top;
const squared = (a: Point, b: Point) => (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;
const turn = (a: Point, b: Point, c: Point) => orient2d(a[0], a[1], b[0], b[1], c[0], c[1]);

/**
 * Cuts edges until they meet only at their ends, joining whatever is closer than the snapping distance.
 * An edge is only ever replaced by a path between its ends, so rings stay closed however they are snapped.
 */
export class Arrangement {
  readonly points: Point[] = [];
  private readonly entries: Entry[] = [];
  /** Per vertex, the latest edge from it to a higher one. */
  private readonly latest: (Entry | undefined)[] = [];
  /** Per vertex, whether it lies on a line. */
  private readonly pinned: boolean[] = [];
  private readonly orders = new Map<Curve, number>();
  private readonly vertexGrid: Buckets<number>;
  private readonly lineGrid: Buckets<Straight>;
  private readonly edgeGrid: Buckets<Entry>;
  private fresh: Entry[] = [];
  private cuts = new Map<Entry, number[]>();
  private made = 0;

  constructor(
    private readonly frame: Frame,
    private snap: number,
  ) {
    this.vertexGrid = new Buckets(frame.box, frame.bucket / 4);
    this.lineGrid = new Buckets(frame.box, frame.size);
    this.edgeGrid = new Buckets(frame.box, frame.bucket);
    for (const line of [...frame.sides, ...frame.lines]) this.lineGrid.add(line, line.a, line.b, snap);
    for (const x of frame.levels[0]) for (const y of frame.levels[1]) this.create([x, y], true);
  }

  /** The vertex that stands for a point: on a line if one is near, and an old vertex if one is near. */
  vertex(point: Point, line?: Straight): number {
    const { box, rounding } = this.frame;
    let at = clampTo(box, point);
    let least = this.snap;
    if (!line)
      this.lineGrid.near(at, at, 0, (other) => {
        const gap = distanceToSegment(at[0], at[1], other.a, other.b);
        if (gap < least) [least, line] = [gap, other];
      });
    if (line) at = clampTo(box, footOn(line, at));
    let nearest = -1;
    least = (MERGE * this.snap) ** 2;
    this.vertexGrid.near(at, at, MERGE * this.snap, (v) => {
      const other = this.points[v];
      const gap = squared(at, other);
      if (gap < least && (!line || distanceToSegment(other[0], other[1], line.a, line.b) <= rounding))
        [least, nearest] = [gap, v];
    });
    return nearest >= 0 ? nearest : this.create(at, line !== undefined);
  }

  add(a: number, b: number, curve: Curve, rings: number[]): void {
    if (a === b) return;
    if (a > b) [a, b, rings] = [b, a, rings.map((ring) => ~ring)];
    // An outline along a line is as fixed as the line, or a vertex nearby could pull it off and open a crack.
    if (curve.kind !== "line" && this.pinned[a] && this.pinned[b]) {
      const ends = [this.points[a], this.points[b]];
      this.lineGrid.near(ends[0], ends[0], 0, (line) => {
        if (ends.every(([x, y]) => distanceToSegment(x, y, line.a, line.b) <= this.frame.rounding)) curve = line;
      });
    }
    const order = this.orders.get(curve) ?? this.orders.size;
    if (order === this.orders.size) this.orders.set(curve, order);
    let old = this.latest[a];
    while (old && (old.dead || old.b !== b)) old = old.sibling;
    if (old) {
      old.rings = old.rings.concat(rings);
      if ((rankOf(curve) - rankOf(old.curve) || order - old.order) < 0) [old.curve, old.order] = [curve, order];
      return;
    }
    this.spend();
    const p = this.points[a];
    const q = this.points[b];
    const left = Math.min(p[0], q[0]) - this.snap / 2;
    const bottom = Math.min(p[1], q[1]) - this.snap / 2;
    const right = Math.max(p[0], q[0]) + this.snap / 2;
    const top = Math.max(p[1], q[1]) + this.snap / 2;
    const sibling = this.latest[a];
    const entry = { a, b, curve, rings, order, left, bottom, right, top, dead: false, sibling, met: undefined };
    this.latest[a] = entry;
    this.entries.push(entry);
    this.fresh.push(entry);
  }

  /** Cuts the edges added so far, and returns them all. */
  settle(): Edge[] {
    for (let round = 0; this.fresh.length; round++) {
      if (round > MOST_ROUNDS)
        throw new Refusal("the outlines are too tangled to mesh. Change the mesh size a little.", ["mesh"]);
      if (round > PATIENCE) this.snap = Math.max(this.snap / 2, this.frame.rounding);
      for (const edge of this.fresh)
        this.edgeGrid.add(edge, this.points[edge.a], this.points[edge.b], this.snap, (other) => {
          if (other.dead) return false;
          if (other.met !== edge && mayTouch(edge, other)) this.compare(edge, other);
          other.met = edge;
          return true;
        });
      const { cuts } = this;
      [this.fresh, this.cuts] = [[], new Map()];
      for (const edge of cuts.keys()) edge.dead = true;
      for (const [{ a, b, curve, rings }, stops] of cuts) {
        const along = (v: number) => partAlong(this.points[a], this.points[b], this.points[v]);
        const path = [a, ...[...new Set(stops)].sort((v, w) => along(v) - along(w)), b];
        for (let k = 1; k < path.length; k++) this.add(path[k - 1], path[k], curve, rings);
      }
    }
    return this.entries.filter(({ dead }) => !dead);
  }

  private create(point: Point, pinned: boolean): number {
    this.spend();
    this.vertexGrid.add(this.points.length, point, point, 0);
    this.latest.push(undefined);
    this.pinned.push(pinned);
    return this.points.push(point) - 1;
  }

  /** Outlines are traced finer than they are meshed, hidden parts and all, so they get more room than the nodes. */
  spend(amount = 1): void {
    this.made += amount;
    if (this.made > 8 * this.frame.mostNodes + 500_000)
      throw new Refusal("the shapes have too many outlines to mesh. Use fewer shapes, or a larger mesh size.", [
        "mesh",
      ]);
  }

  private cut(edge: Entry, v: number): void {
    if (v === edge.a || v === edge.b) return;
    const stops = this.cuts.get(edge);
    if (stops) stops.push(v);
    else this.cuts.set(edge, [v]);
  }

  /** Bends the edge through the vertex if that is near. */
  private attract(edge: Entry, v: number): boolean {
    if (v === edge.a || v === edge.b) return false;
    const a = this.points[edge.a];
    const b = this.points[edge.b];
    const point = this.points[v];
    if (Math.max(squared(a, point), squared(b, point)) >= squared(a, b)) return false;
    const reach = edge.curve.kind === "line" ? this.frame.rounding : this.snap;
    if (distanceToSegment(point[0], point[1], a, b) > reach) return false;
    this.cut(edge, v);
    return true;
  }

  private compare(e: Entry, f: Entry): void {
    if (+this.attract(e, f.a) | +this.attract(e, f.b) | +this.attract(f, e.a) | +this.attract(f, e.b)) return;
    if (e.a === f.a || e.a === f.b || e.b === f.a || e.b === f.b) return;
    const { points } = this;
    const from = turn(points[f.a], points[f.b], points[e.a]);
    const to = turn(points[f.a], points[f.b], points[e.b]);
    if (from * to >= 0) return;
    if (turn(points[e.a], points[e.b], points[f.a]) * turn(points[e.a], points[e.b], points[f.b]) >= 0) return;
    const line = e.curve.kind === "line" ? e.curve : f.curve.kind === "line" ? f.curve : undefined;
    const v = this.vertex(between(points[e.a], points[e.b], from / (from - to)), line);
    this.cut(e, v);
    this.cut(f, v);
  }
}
