// Shape functions and quadrature on one triangle, in barycentric coordinates.
import type { Point } from "../../scene/figures";

/** Velocity and pressure: quadratic and linear, quadratic and constant, or both linear and stabilised. */
export type Element = "taylor-hood" | "p2-p0" | "p1-p1";

/** The corners come first. Node 3 + k is the middle of side k, which runs from corner k to the next. */
export const velocityNodes = (element: Element): number => (element === "p1-p1" ? 3 : 6);
export const pressureNodes = (element: Element): number => (element === "p2-p0" ? 1 : 3);

export const next = (k: number): number => (k + 1) % 3;

export const nodesOfSide = (element: Element, side: number): number[] =>
  element === "p1-p1" ? [side, next(side)] : [side, next(side), 3 + side];

export const NODE_PLACES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0.5, 0.5, 0],
  [0, 0.5, 0.5],
  [0.5, 0, 0.5],
];

/** The values of 3 or 6 shape functions. */
export const shapesAt = (count: number, at: number[]): number[] =>
  count === 3 ? at : [...at.map((l) => l * (2 * l - 1)), ...at.map((l, k) => 4 * l * at[next(k)])];

/** Their derivatives by the three coordinates. */
export function slopesAt(count: number, at: number[]): number[][] {
  const corners = at.map((l, k) => at.map((_, d) => (d !== k ? 0 : count === 3 ? 1 : 4 * l - 1)));
  const middles = at.map((l, k) => at.map((_, d) => (d === k ? 4 * at[next(k)] : d === next(k) ? 4 * l : 0)));
  return count === 3 ? corners : [...corners, ...middles];
}

/** Four Gauss points on (0, 1), exact to degree 7. */
export const LINE = [-1, 1].flatMap((outer) =>
  [-1, 1].map((sign) => ({
    at: (1 + sign * Math.sqrt((3 + 2 * outer * Math.sqrt(1.2)) / 7)) / 2,
    weight: (18 - outer * Math.sqrt(30)) / 72,
  })),
);

/** Their product, collapsed onto the triangle. It is exact to degree 6, and its weights add up to 1. */
export const RULE = LINE.flatMap((s) =>
  LINE.map((t) => ({
    at: [1 - s.at, s.at * (1 - t.at), s.at * t.at],
    weight: 2 * s.at * s.weight * t.weight,
  })),
);

export const onSide = (side: number, share: number): number[] =>
  [0, 1, 2].map((k) => (k === side ? 1 - share : k === next(side) ? share : 0));

function meansOf(rows: number, columns: number, of: (at: number[], i: number, j: number) => number): Float64Array {
  return new Float64Array(rows * columns).map((_, n) =>
    RULE.reduce((total, { at, weight }) => total + weight * of(at, Math.floor(n / columns), n % columns), 0),
  );
}

function integralsOf(count: number, pressures: number) {
  const slope = (at: number[], entry: number) => slopesAt(count, at)[Math.floor(entry / 3)][entry % 3];
  return {
    /** The means of φᵢφⱼ. */
    mass: meansOf(count, count, (at, i, j) => shapesAt(count, at)[i] * shapesAt(count, at)[j]),
    /** Of ∂ₖφᵢ ∂ₗφⱼ, at row 3i + k and column 3j + l. */
    slopes: meansOf(3 * count, 3 * count, (at, i, j) => slope(at, i) * slope(at, j)),
    /** Of qₘ ∂ₖφᵢ, at row m and column 3i + k. */
    coupling: meansOf(pressures, 3 * count, (at, m, j) => (pressures === 1 ? 1 : at[m]) * slope(at, j)),
  };
}

const known: Partial<Record<Element, ReturnType<typeof integralsOf>>> = {};

export function integrals(element: Element): ReturnType<typeof integralsOf> {
  known[element] ??= integralsOf(velocityNodes(element), pressureNodes(element));
  return known[element];
}

const UNREAD = new Float64Array(6);

/** Returns the area of triangle t, and writes the gradients of its three coordinates as x, y by turns. */
export function measure(corners: Float64Array, t: number, gradients: Float64Array = UNREAD): number {
  const at = 6 * t;
  const twice =
    (corners[at + 2] - corners[at]) * (corners[at + 5] - corners[at + 1]) -
    (corners[at + 4] - corners[at]) * (corners[at + 3] - corners[at + 1]);
  for (let k = 0; k < 3; k++) {
    const b = at + 2 * next(k);
    const c = at + 2 * next(k + 1);
    gradients[2 * k] = (corners[b + 1] - corners[c + 1]) / twice;
    gradients[2 * k + 1] = (corners[c] - corners[b]) / twice;
  }
  return twice / 2;
}

export const pointIn = (corners: Float64Array, t: number, [a, b, c]: number[]): Point => [
  a * corners[6 * t] + b * corners[6 * t + 2] + c * corners[6 * t + 4],
  a * corners[6 * t + 1] + b * corners[6 * t + 3] + c * corners[6 * t + 5],
];

export const CENTRE = [1 / 3, 1 / 3, 1 / 3];

/** Sides are numbered 3t + k. */
export const triangleOf = (side: number): number => Math.floor(side / 3);

export const pointOn = (corners: Float64Array, side: number, share: number): Point =>
  pointIn(corners, triangleOf(side), onSide(side % 3, share));

/** The length and the outward unit normal of a side. */
export function sideShape(corners: Float64Array, side: number): { length: number; normal: Point } {
  const [from, to] = [2 * side, 2 * (side - (side % 3) + next(side))];
  const [dx, dy] = [corners[to] - corners[from], corners[to + 1] - corners[from + 1]];
  const length = Math.hypot(dx, dy);
  return { length, normal: [dy / length, -dx / length] };
}
