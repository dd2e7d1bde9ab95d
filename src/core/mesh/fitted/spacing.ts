// Places the mesh's vertices along the visible outlines.
import { between, cross, distance, distanceToSegment, type Point, partAlong } from "../../scene/figures";
import type { Arrangement } from "./arrangement";
import { Buckets } from "./buckets";
import type { Chain, Run } from "./chains";
import { type Curve, type Ellipse, parameterOf, pointAt, type Straight } from "./curves";
import { type Frame, firstTick, SLACK, tooManyNodes } from "./frame";
import { VOID } from "./triangulation";

/** The most that a curve turns along one edge: 16 edges to a full turn. */
const TURN = Math.PI / 8;

/** A point of a chain and the curve that leads to it. A `joint` is where one run gives way to the next. */
interface Stop {
  point: Point;
  curve: Curve;
  joint: boolean;
}

type Crowd = Buckets<{ point: Point; run: Run }>;

/** Parameters from `from` up to `to`, as evenly spread as the limits on length and turning allow. */
function spread({ radii: [a, b] }: Ellipse, from: number, to: number, { outlineSize, snap }: Frame): number[] {
  const density = (t: number) => {
    const speed = Math.hypot(a * Math.sin(t), b * Math.cos(t));
    const turning = Math.min((a * b) / speed ** 2 / TURN, speed / (2 * snap));
    return Math.max(speed / outlineSize, turning, 1 / TURN);
  };
  const [ts, sums] = [[from], [0]];
  for (let t = from, sum = 0; t < to; ) {
    const end = a === b ? to : Math.min(to, t + 0.125 / density(t));
    sum += (end - t) * density((t + end) / 2);
    t = end;
    ts.push(t);
    sums.push(sum);
  }
  const total = sums[sums.length - 1];
  // One chord would flatten a shallow cap against the line that cuts it off.
  const bulges = (Math.max(a, b) * (to - from) ** 2) / 8 > snap;
  const count = Math.max(Math.ceil(total / SLACK), bulges ? 2 : 1);
  const inner = Array.from({ length: count - 1 }, (_, k) => {
    const sum = (total * (k + 1)) / count;
    const i = firstTick(sums, sum);
    return ts[i - 1] + ((ts[i] - ts[i - 1]) * (sum - sums[i - 1])) / (sums[i] - sums[i - 1]);
  });
  return [from, ...inner, to];
}

/** Points of an elliptic run, ends included. A chord is halved while it would cut into another outline. */
function arcPoints(run: Run, ellipse: Ellipse, whole: boolean, crowd: Crowd, frame: Frame): Point[] {
  const turns = run.points.map((point) => parameterOf(ellipse, point));
  const wrapped = (angle: number) => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
  const sweep = turns.reduce((sum, t, k) => (k ? sum + wrapped(t - turns[k - 1]) : 0), 0);
  const [first, last] = sweep < 0 ? [turns.length - 1, 0] : [0, turns.length - 1];
  const from = whole ? 0 : turns[first];
  const end = whole ? 0 : turns[last];
  const laps = Math.round((from + Math.abs(sweep) - end) / (2 * Math.PI));
  const ts = spread(ellipse, from, end + 2 * Math.PI * laps, frame);
  const points = [pointAt(ellipse, from)];
  const reach = (s: number, t: number) => {
    const [a, b] = [points[points.length - 1], pointAt(ellipse, t)];
    const length = distance(a, b);
    const sag = -cross(a, b, pointAt(ellipse, (s + t) / 2)) / length;
    let crowded = false;
    if (sag > frame.snap / 3)
      crowd.near(a, b, sag, ({ point, run: other }) => {
        if (other === run || point === run.points[first] || point === run.points[last]) return;
        const part = partAlong(a, b, point);
        crowded ||= Math.abs(cross(a, b, point)) / length < 6 * sag * part * (1 - part);
      });
    if (!crowded) return void points.push(b);
    reach(s, (s + t) / 2);
    reach((s + t) / 2, t);
  };
  for (let k = 1; k < ts.length; k++) reach(ts[k - 1], ts[k]);
  points[0] = whole ? points[0] : run.points[first];
  points[points.length - 1] = whole ? points[0] : run.points[last];
  return sweep < 0 ? points.reverse() : points;
}

/** Drops the joints that barely bend the outline and would make an edge short. A brush stroke has hundreds of them. */
function thin(stops: Stop[], { outlineSize, snap, rounding }: Frame): Stop[] {
  const kept = [stops[0]];
  let dropped: Point[] = [];
  for (let k = 1; k < stops.length; k++) {
    const { point, joint } = stops[k];
    const a = kept[kept.length - 1].point;
    if (joint && k + 1 < stops.length) {
      const b = stops[k + 1].point;
      const short = Math.min(distance(a, point), distance(point, b)) < outlineSize / 2;
      const allowed = short ? Math.min(snap / 2, (distance(a, b) * TURN) / 8) : rounding;
      if ([point, ...dropped].every(([x, y]) => distanceToSegment(x, y, a, b) <= allowed)) {
        dropped.push(point);
        continue;
      }
    }
    kept.push(dropped.length ? { point, joint, curve: { kind: "straight", a, b: point } } : stops[k]);
    dropped = [];
  }
  return kept;
}

/** The lattice's points along part of a line, but for those that would crowd its ends. */
function ticksAlong(line: Straight, a: Point, b: Point, { ticks }: Frame): Point[] {
  const axis = Math.abs(line.b[0] - line.a[0]) * SLACK >= Math.abs(line.b[1] - line.a[1]) ? 0 : 1;
  const list = ticks[axis];
  const [low, high] = [Math.min(a[axis], b[axis]), Math.max(a[axis], b[axis])];
  const points: Point[] = [];
  for (let k = Math.max(1, firstTick(list, low)); list[k] < high; k++) {
    if (list[k] - low < 0.4 * (list[k] - list[k - 1]) || high - list[k] < 0.4 * (list[k + 1] - list[k])) continue;
    const point = between(line.a, line.b, (list[k] - line.a[axis]) / (line.b[axis] - line.a[axis]));
    point[axis] = list[k];
    points.push(point);
  }
  return a[axis] < b[axis] ? points : points.reverse();
}

/** Draws the chains with the vertices that the mesh will have. Ring r is the boundary of label r − 1. */
export function drawChains(chains: Chain[], frame: Frame, arrangement: Arrangement): void {
  const crowd: Crowd = new Buckets(frame.box, frame.bucket);
  const isOutline = ({ left, right, runs }: Chain) =>
    left !== right && !frame.sides.includes(runs[0].curve as Straight);
  let length = 0;
  for (const chain of chains)
    for (const run of chain.runs)
      run.points.forEach((point, k) => {
        crowd.add({ point, run }, point, point, 0);
        if (k && isOutline(chain)) length += distance(run.points[k - 1], point);
      });
  if (length / frame.outlineSize > frame.mostNodes) throw tooManyNodes(frame.mostNodes);

  // A junction is placed once, or its chains could end at different vertices and leave their rings open.
  const placed = new Map<Point, number>();
  const vertexAt = (point: Point) => {
    if (!placed.has(point)) placed.set(point, arrangement.vertex(point));
    return placed.get(point) as number;
  };
  // Lines go first, so that their vertices are the ones that stay.
  const onLine = (chain: Chain) => +(chain.runs[0].curve.kind === "line");
  for (const chain of chains.toSorted((p, q) => onLine(q) - onLine(p))) {
    const { left, right } = chain;
    if (left === VOID && right === VOID) {
      // A line in a hole needs no vertices, but stays in case a chord should uncover part of it.
      const [{ curve, points }] = chain.runs;
      arrangement.add(vertexAt(points[0]), vertexAt(points[points.length - 1]), curve, []);
      continue;
    }
    const stops: Stop[] = [];
    for (const run of chain.runs) {
      const { curve } = run;
      const [a, b] = [run.points[0], run.points[run.points.length - 1]];
      const points =
        curve.kind === "ellipse"
          ? arcPoints(run, curve, chain.whole, crowd, frame)
          : [a, ...(curve.kind === "line" ? ticksAlong(curve, a, b, frame) : []), b];
      for (let k = stops.length ? 1 : 0; k < points.length; k++)
        stops.push({ point: points[k], curve, joint: k === points.length - 1 });
    }
    const rings = left === right ? [] : [left + 1, ~(right + 1)].filter((_, k) => (k ? right : left) !== VOID);
    const longest = isOutline(chain) ? frame.outlineSize * SLACK : 1.5 * frame.size;
    let from = stops[0].point;
    let vertex = vertexAt(from);
    for (const { point, curve } of thin(stops, frame).slice(1)) {
      const count = curve.kind === "ellipse" ? 1 : Math.ceil(distance(from, point) / longest);
      for (let k = 1; k <= count; k++) {
        const next = k === count ? vertexAt(point) : arrangement.vertex(between(from, point, k / count));
        arrangement.add(vertex, next, curve, rings);
        vertex = next;
      }
      from = point;
    }
  }
}
