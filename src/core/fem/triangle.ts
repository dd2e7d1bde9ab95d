// Linear and quadratic Lagrange functions on triangles, in barycentric coordinates. The triangles are given by
// `corners`: x and y of each one's three corners, anticlockwise. Side 3t + k runs from corner k of triangle t to the next.

import type { Pattern } from "../linalg/elements";
import { pickRows } from "../linalg/matrix";
import { analyse, type Plan } from "../linalg/plan";
import { orderingCentres, uniformPattern } from "../mesh/mesh";
import type { Point } from "../scene/figures";
import { byNode } from "./components";

export const next = (k: number): number => (k + 1) % 3;

/** The nodes of a quadratic function. The corners come first, and node 3 + k is the middle of side k. */
export const NODE_PLACES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0.5, 0.5, 0],
  [0, 0.5, 0.5],
  [0.5, 0, 0.5],
];

/** The values of the 3 linear or the 6 quadratic shape functions. */
export const shapesAt = (count: number, at: number[]): number[] =>
  count === 3 ? at : [...at.map((l) => l * (2 * l - 1)), ...at.map((l, k) => 4 * l * at[next(k)])];

/** Their derivatives by the three barycentric coordinates. */
export function slopesAt(count: number, at: number[]): number[][] {
  const corners = at.map((l, k) => at.map((_, d) => (d !== k ? 0 : count === 3 ? 1 : 4 * l - 1)));
  const middles = at.map((l, k) => at.map((_, d) => (d === k ? 4 * at[next(k)] : d === next(k) ? 4 * l : 0)));
  return count === 3 ? corners : [...corners, ...middles];
}

/** The four-point Gauss rule on (0, 1), which is exact to degree 7. Its points come in mirrored pairs. */
const LINE = [-1, 1].flatMap((outer) =>
  [-1, 1].map((sign) => ({
    at: (1 + sign * Math.sqrt((3 + 2 * outer * Math.sqrt(1.2)) / 7)) / 2,
    weight: (18 - outer * Math.sqrt(30)) / 72,
  })),
);

/** The product of two such rules, collapsed onto the triangle. It is exact to degree 6, and its weights add up to 1. */
export const RULE = LINE.flatMap((s) =>
  LINE.map((t) => ({
    at: [1 - s.at, s.at * (1 - t.at), s.at * t.at],
    weight: 2 * s.at * s.weight * t.weight,
  })),
);

/** The barycentric coordinates of the point a share of the way along side k. */
export const onSide = (side: number, share: number): number[] =>
  [0, 1, 2].map((k) => (k === side ? 1 - share : k === next(side) ? share : 0));

/** A matrix of means over a triangle. */
export function meansOf(
  rows: number,
  columns: number,
  of: (at: number[], i: number, j: number) => number,
): Float64Array {
  return new Float64Array(rows * columns).map((_, n) =>
    RULE.reduce((total, { at, weight }) => total + weight * of(at, Math.floor(n / columns), n % columns), 0),
  );
}

/** ∂ₖφᵢ, for the entry 3i + k. */
export const slopeAt = (count: number, at: number[], entry: number): number =>
  slopesAt(count, at)[Math.floor(entry / 3)][entry % 3];

const tablesOf = (count: number) => ({
  /** The means of φᵢφⱼ. */
  mass: meansOf(count, count, (at, i, j) => shapesAt(count, at)[i] * shapesAt(count, at)[j]),
  /** The means of ∂ₖφᵢ ∂ₗφⱼ, at row 3i + k and column 3j + l. */
  slopes: meansOf(3 * count, 3 * count, (at, i, j) => slopeAt(count, at, i) * slopeAt(count, at, j)),
});

const tables: ReturnType<typeof tablesOf>[] = [];

const UNREAD = new Float64Array(6);

/** The area of triangle t. The gradients of its barycentric coordinates are written to `gradients`, interleaved. */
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

/** The Gauss points of a side, each a `share` of the way along it, with the values of `count` shape functions. */
export function gaussPoints(corners: Float64Array, side: number, count = 6) {
  const { length, normal } = sideShape(corners, side);
  return LINE.map(({ at: share, weight }) => {
    const shapes = shapesAt(count, onSide(side % 3, share));
    return { side, share, weight: length * weight, normal, place: pointOn(corners, side, share), shapes };
  });
}

const [gradients, metric, block] = [new Float64Array(6), new Float64Array(9), new Float64Array(36)];

/** ∫μ∇φᵢ·∇φⱼ + σφᵢφⱼ on triangle t, for 3 or 6 shape functions. The result is overwritten by the next call. */
export function scalarBlock(count: number, corners: Float64Array, t: number, mu: number, sigma: number) {
  tables[count] ??= tablesOf(count);
  const { mass, slopes } = tables[count];
  const area = measure(corners, t, gradients);
  for (let k = 0; k < 3; k++)
    for (let l = 0; l < 3; l++)
      metric[3 * k + l] = gradients[2 * k] * gradients[2 * l] + gradients[2 * k + 1] * gradients[2 * l + 1];
  for (let i = 0; i < count; i++) {
    for (let j = 0; j <= i; j++) {
      let total = 0;
      for (let k = 0, at = 9 * i * count + 3 * j; k < 3; k++, at += 3 * count)
        total += slopes[at] * metric[3 * k] + slopes[at + 1] * metric[3 * k + 1] + slopes[at + 2] * metric[3 * k + 2];
      block[i * count + j] = block[j * count + i] = area * (mu * total + sigma * mass[i * count + j]);
    }
  }
  return block;
}

/** The elimination order for a matrix with an element on each triangle. */
export function planOn(corners: Float64Array, pattern: Pattern, roles?: Uint8Array): Plan {
  const nodes = new Int32Array(corners.length / 2).map((_, k) => k);
  const cells = uniformPattern(nodes.length, nodes, 3);
  return analyse(pattern, orderingCentres({ dimension: 2, points: corners, cells }), roles);
}

/** ∫u·n over a side by Simpson's rule, from the velocities at its start, its end and, unless u is linear, its middle. */
export function normalFlux(corners: Float64Array, side: number, velocities: number[][]): number {
  const { length, normal } = sideShape(corners, side);
  const [a, b, middle = (a + b) / 2] = velocities.map(([u, v]) => u * normal[0] + v * normal[1]);
  return (length * (a + 4 * middle + b)) / 6;
}

/** The means of a value per triangle over each of `count` groups of triangles. */
export function meansOver(areas: Float64Array, groupOf: Int32Array, count: number, values: Float64Array): Float64Array {
  const [totals, sizes] = [new Float64Array(count), new Float64Array(count)];
  for (let t = 0; t < groupOf.length; t++) {
    totals[groupOf[t]] += areas[t] * values[t];
    sizes[groupOf[t]] += areas[t];
  }
  return totals.map((total, group) => total / (sizes[group] || 1));
}

export const triangleAreas = (corners: Float64Array): Float64Array =>
  new Float64Array(corners.length / 6).map((_, t) => measure(corners, t));

/** The values on some triangles, from an array with `each` values per triangle. */
export const valuesOn = (values: Float64Array, each: number, triangles: Int32Array): Float64Array =>
  pickRows(byNode(values, each), triangles).data;
