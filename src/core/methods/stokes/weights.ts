// The weights of a Crouzeix-Raviart method, as rows that take a velocity's moments (Feng, Allaire and Omnes 2022, section 3).

import {
  type FlowPatch,
  nodesOn,
  pressureNodes,
  triangleCount,
  velocityNodes,
  velocitySize,
} from "../../equations/stokes/patch";
import { componentsIn, unknownsAt } from "../../fem/components";
import {
  CENTRE,
  gaussPoints,
  NODE_PLACES,
  pointIn,
  RULE,
  shapesAt,
  triangleAreas,
  triangleOf,
} from "../../fem/triangle";
import { extremes, type Matrix, pickColumns, pickRows, sum, transpose, zeros } from "../../linalg/matrix";
import { spanOf } from "../../linalg/spans";
import { subscripted } from "../../multiscale/inspection";
import type { Point } from "../../scene/figures";

/** The highest degree of each kind of weight, and −1 where there are none. */
export interface Degrees {
  normal: number;
  tangential: number;
  cell: number;
  pressure: number;
}

/** An interface as one of its pieces has it. */
export interface EdgeSides {
  sides: number[];
  /** Whether this is the second piece, whose normals point the other way. */
  second?: boolean;
}

const legendre = (degree: number, s: number): number =>
  degree < 2
    ? s ** degree
    : ((2 * degree - 1) * s * legendre(degree - 1, s) - (degree - 1) * legendre(degree - 2, s)) / degree;

const upTo = (last: number) => Array.from({ length: last + 1 }, (_, k) => k);

/** The degrees (i, j) of the products of Legendre polynomials up to a total degree. */
const products = (degree: number) => upTo(degree).flatMap((total) => upTo(total).map((j) => [total - j, j]));

interface EdgeWeight {
  label: string;
  degree: number;
  /** Whether the weight matters only where the edge is not straight. */
  jagged?: boolean;
  /** `s` runs from about −1 to 1 along the edge, `r` measures across it in the same unit, and `n` is the facet's normal. */
  at(s: number, r: number, n: Point, chord: Point[]): number[];
}

/**
 * The edge weights. On a straight edge they are ψₖn and ψₖτ, since the others vanish or repeat these. On a jagged one the
 * others keep uniform flows and polynomial pressures consistent, and the true normal conserves mass.
 */
export function edgeWeights({ normal, tangential }: Degrees): EdgeWeight[] {
  const named = (k: number, direction: string) => (k ? `${subscripted("ψ")(k - 1)} ${direction}` : direction);
  const scaled = (factor: number, vector: number[]) => vector.map((entry) => factor * entry);
  return upTo(normal).flatMap((k): EdgeWeight[] => [
    { label: named(k, "n"), degree: k, at: (s, _, n) => scaled(legendre(k, s), n) },
    ...(k > tangential ? [] : ["τ", "n̄"]).map(
      (direction, d): EdgeWeight => ({
        label: named(k, direction),
        degree: k,
        jagged: d > 0,
        at: (s, _, __, chord) => scaled(legendre(k, s), chord[d]),
      }),
    ),
    ...upTo(k - 1).map(
      (i): EdgeWeight => ({
        label: named(i, `r${k - i > 1 ? `^${k - i}` : ""} n`),
        degree: k,
        jagged: true,
        at: (s, r, n) => scaled(legendre(i, s) * r ** (k - i), n),
      }),
    ),
  ]);
}

/** The Gauss points of an interface, with s, r and the normal as `EdgeWeight` takes them. Their weights add up to 1. */
export function edgePoints({ corners, element }: FlowPatch, { sides, second }: EdgeSides) {
  const points = sides
    .flatMap((side) => gaussPoints(corners, side, velocityNodes(element)))
    .map((point) => ({ ...point, n: point.normal.map((entry) => (second ? -entry : entry)) as Point }));
  const length = points.reduce((total, { weight }) => total + weight, 0);
  const mean = (of: (point: (typeof points)[number]) => number) =>
    points.reduce((total, point) => total + point.weight * of(point), 0) / length;
  const [centre, facing] = (["place", "n"] as const).map((name) => [0, 1].map((d) => mean((point) => point[name][d])));
  const size = Math.hypot(...facing);
  // An interface that surrounds a piece faces no way.
  const across: Point = size > 1e-6 ? [facing[0] / size, facing[1] / size] : [1, 0];
  const chord: Point[] = [[-across[1], across[0]], across];
  const offset = ({ place }: { place: Point }, [x, y]: Point) =>
    (place[0] - centre[0]) * x + (place[1] - centre[1]) * y;
  const reach = Math.sqrt(3 * mean((point) => offset(point, chord[0]) ** 2 + offset(point, across) ** 2));
  return {
    chord,
    points: points.map((point) => ({
      ...point,
      weight: point.weight / length,
      s: offset(point, chord[0]) / reach,
      r: offset(point, across) / reach,
    })),
  };
}

/** Adds one quadrature point of triangle t to row j, for a weight that is `value` along the axis d. Obstacles' nodes get nothing. */
function addPoint(
  rows: Matrix,
  j: number,
  { nodes, wall }: FlowPatch,
  t: number,
  shapes: number[],
  d: number,
  value: number,
) {
  for (let i = 0; i < shapes.length; i++) {
    const node = nodes.unknowns[shapes.length * t + i];
    if (!wall[node]) rows.data[j * rows.columns + 2 * node + d] += value * shapes[i];
  }
}

/** A row per weight ω: the mean of v·ω over the interface. */
export function edgeRows(patch: FlowPatch, edge: EdgeSides, weights: EdgeWeight[]): Matrix {
  const [rows, { chord, points }] = [zeros(weights.length, velocitySize(patch)), edgePoints(patch, edge)];
  for (const { side, shapes, weight, s, r, n } of points)
    for (const [j, { at }] of weights.entries())
      for (const [d, omega] of at(s, r, n, chord).entries())
        addPoint(rows, j, patch, triangleOf(side), shapes, d, weight * omega);
  return rows;
}

/** The fine mesh cannot tell a weight from the earlier ones if less than this share of it lies outside their span. */
const DEPENDENT = 1e-5;

/** The weights that are independent on an interface's free nodes, by their numbers. */
export function usableWeights(patch: FlowPatch, edge: EdgeSides, weights: EdgeWeight[]): number[] {
  const unknowns = unknownsAt(Int32Array.from(new Set(edge.sides.flatMap((side) => nodesOn(patch, side)))), 2);
  return spanOf(pickRows(transpose(edgeRows(patch, edge, weights)), unknowns), DEPENDENT).kept;
}

/** Polynomials in a patch's own box, so that they are of order 1 on a sliver too. */
function polynomialsOn({ corners }: FlowPatch, degree: number): ((at: Point) => number)[] {
  const [xs, ys] = componentsIn(corners, 2).map(extremes);
  const within = (x: number, [low, high]: number[]) => (2 * x - low - high) / (high - low);
  return products(degree).map(
    ([i, j]) =>
      (at) =>
        legendre(i, within(at[0], xs)) * legendre(j, within(at[1], ys)),
  );
}

/** A row per cell weight φ, interleaved: the mean of v·φ over the patch. */
export function cellRows(patch: FlowPatch, degree: number): Matrix {
  const [{ corners, element }, polynomials] = [patch, polynomialsOn(patch, degree)];
  const rows = zeros(2 * polynomials.length, velocitySize(patch));
  const [areas, shapes] = [triangleAreas(corners), RULE.map(({ at }) => shapesAt(velocityNodes(element), at))];
  const whole = sum(areas);
  for (const [j, polynomial] of polynomials.entries()) {
    for (let t = 0; t < triangleCount(patch); t++) {
      for (const [q, { at, weight }] of RULE.entries()) {
        const share = (areas[t] / whole) * weight * polynomial(pointIn(corners, t, at));
        for (let d = 0; d < 2; d++) addPoint(rows, 2 * j + d, patch, t, shapes[q], d, share);
      }
    }
  }
  return rows;
}

/** The pressure weights ϖ as fine pressures, a column each. Beyond the elements' degree they are interpolated. */
export function pressureWeights(patch: FlowPatch, degree: number): Matrix {
  const { corners, pressures, element } = patch;
  const [polynomials, each] = [polynomialsOn(patch, degree), pressureNodes(element)];
  const values = zeros(pressures.size, polynomials.length);
  for (const [k, node] of pressures.unknowns.entries()) {
    const place = pointIn(corners, Math.floor(k / each), each > 1 ? NODE_PLACES[k % 3] : CENTRE);
    for (const [j, polynomial] of polynomials.entries()) values.data[node * values.columns + j] = polynomial(place);
  }
  return pickColumns(values, spanOf(values, DEPENDENT).kept);
}
