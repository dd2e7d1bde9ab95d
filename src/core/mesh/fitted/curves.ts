// The lines and ellipses that mesh edges approximate.
import { between, distance, type Point, partAlong } from "../../scene/figures";

/** The exact curve that an edge stands for. A `line` is a side of the box or a coarse edge, and never moves. */
export type Curve = Straight | Ellipse;

export interface Straight {
  kind: "line" | "straight";
  a: Point;
  b: Point;
}

export interface Ellipse {
  kind: "ellipse";
  center: Point;
  radii: Point;
  cos: number;
  sin: number;
}

const RANKS = { line: 0, straight: 1, ellipse: 2 };

/** Where curves nearly coincide, the one of higher rank gives way. */
export const rankOf = (curve: Curve): number => RANKS[curve.kind];

export const byRows = (a: Point, b: Point): number => a[1] - b[1] || a[0] - b[0];

function fromAxes({ center, cos, sin }: Ellipse, u: number, v: number): Point {
  return [center[0] + (u * cos - v * sin), center[1] + (u * sin + v * cos)];
}

export function pointAt(ellipse: Ellipse, t: number): Point {
  return fromAxes(ellipse, ellipse.radii[0] * Math.cos(t), ellipse.radii[1] * Math.sin(t));
}

/** The parameter of the ellipse's point nearest to a given one. */
export function parameterOf({ center, radii: [a, b], cos, sin }: Ellipse, [x, y]: Point): number {
  const u = (x - center[0]) * cos + (y - center[1]) * sin;
  const v = (y - center[1]) * cos - (x - center[0]) * sin;
  if (a === b) return Math.atan2(v, u);
  // Bisect on the slope of the squared distance, which changes sign once in the point's quadrant.
  let [low, high] = [0, Math.PI / 2];
  for (let step = 0; step < 52; step++) {
    const t = (low + high) / 2;
    const [c, s] = [Math.cos(t), Math.sin(t)];
    if ((b * b - a * a) * s * c + a * Math.abs(u) * s - b * Math.abs(v) * c < 0) low = t;
    else high = t;
  }
  return (u < 0 ? Math.PI - low : low) * (v < 0 ? -1 : 1);
}

/** The nearest point of the curve, continued past its ends. Exact across vertical and horizontal ones. */
export function footOn(curve: Curve, point: Point): Point {
  if (curve.kind === "ellipse") return pointAt(curve, parameterOf(curve, point));
  const { a, b } = curve;
  if (a[0] === b[0]) return [a[0], point[1]];
  if (a[1] === b[1]) return [point[0], a[1]];
  return between(a, b, partAlong(a, b, point));
}

/** The unit tangent at the curve's point nearest to a given one. */
export function tangentOf(curve: Curve, point: Point): Point {
  if (curve.kind !== "ellipse") {
    const length = distance(curve.a, curve.b);
    return [(curve.b[0] - curve.a[0]) / length, (curve.b[1] - curve.a[1]) / length];
  }
  const t = parameterOf(curve, point);
  const [u, v] = [-curve.radii[0] * Math.sin(t), curve.radii[1] * Math.cos(t)];
  const speed = Math.hypot(u, v);
  return [(u * curve.cos - v * curve.sin) / speed, (u * curve.sin + v * curve.cos) / speed];
}
