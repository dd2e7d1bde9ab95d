// Plane geometry, and the figures that a scene's shapes stand for.
import type { Parameters, Value } from "./expression";
import { evaluate } from "./expression";
import type { DrawnShape } from "./shapes";

/** A number for each axis. */
export type Point = number[];
/** The lowest corner and then the highest. In a plane that is left, bottom, right and top. */
export type Box = number[];

/** A point of a plane, as the two arguments of a function. */
export const xy = (point: Point) => point as [x: number, y: number];

export interface Stroke {
  points: Point[];
  width: number;
  erase: boolean;
}

/** A drawn shape with its sizes evaluated, reduced to the three kinds that need their own geometry. */
export type Figure =
  | { kind: "ellipse"; center: Point; radii: Point; angle: number }
  | { kind: "polygon"; points: Point[] }
  | { kind: "strokes"; strokes: Stroke[] };

/** A convex or simple piece of a figure or a solid. Pieces apply in order, adding to it or erasing from it. */
export interface Piece {
  box: Box;
  erase: boolean;
  contains(x: number, y: number, z?: number): boolean;
  /** What one call of `contains` costs, if it is more than a disc's. */
  work?: number;
  /** A normal of the outline, of any length and either sign, at a point close to it. */
  normalAt(x: number, y: number, z?: number): Point;
}

export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2] || 0);

/** The point at a given share of the way from a to b. */
export const between = (a: Point, b: Point, part: number): Point => [
  a[0] + part * (b[0] - a[0]),
  a[1] + part * (b[1] - a[1]),
];

/** Where a point projects onto the line through a and b: 0 at a, and 1 at b. */
export function partAlong(a: Point, b: Point, point: Point): number {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  return ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy);
}

/** Twice the area of a triangle, positive if it is anticlockwise. */
export const cross = (a: Point, b: Point, c: Point): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** The k-th point in a list of x and y. */
export const pointIn = (points: ArrayLike<number>, k: number): Point => [points[2 * k], points[2 * k + 1]];

/** The cross product of the steps from the a-th point to the b-th and on to the c-th. It is positive at a left turn. */
export const turnAt = (points: Float64Array, a: number, b: number, c: number): number =>
  (points[2 * b] - points[2 * a]) * (points[2 * c + 1] - points[2 * b + 1]) -
  (points[2 * b + 1] - points[2 * a + 1]) * (points[2 * c] - points[2 * b]);

/** The corners of a box, anticlockwise from the lower left. */
export const cornersOf = ([left, bottom, right, top]: Box): Point[] => [
  [left, bottom],
  [right, bottom],
  [right, top],
  [left, top],
];

export const rectangleFigure = (box: Box): Figure => ({ kind: "polygon", points: cornersOf(box) });

export function figureOf(shape: DrawnShape, parameters: Parameters): Figure {
  const size = (value: Value) => evaluate(value, parameters);
  const point = ([x, y]: Value[]): Point => [size(x), size(y)];
  switch (shape.type) {
    case "circle":
      return { kind: "ellipse", center: point(shape.center), radii: point([shape.radius, shape.radius]), angle: 0 };
    case "ellipse":
      return {
        kind: "ellipse",
        center: point(shape.center),
        radii: point(shape.radii),
        angle: (size(shape.angle) * Math.PI) / 180,
      };
    case "rectangle":
      return rectangleFigure([...point(shape.min), ...point(shape.max)]);
    case "polygon":
      return { kind: "polygon", points: shape.points.map(point) };
    default: {
      const strokes = shape.type === "brush" ? shape.strokes : [{ ...shape, erase: false }];
      return {
        kind: "strokes",
        strokes: strokes.map(({ points, width, erase }) => ({ points: points.map(point), width: size(width), erase })),
      };
    }
  }
}

/** The figure after a rigid motion of its points, which turns it by `angle`. */
export function mapFigure(figure: Figure, move: (point: Point) => Point, angle = 0): Figure {
  if (figure.kind === "ellipse") return { ...figure, center: move(figure.center), angle: figure.angle + angle };
  if (figure.kind === "polygon") return { ...figure, points: figure.points.map(move) };
  return { ...figure, strokes: figure.strokes.map((stroke) => ({ ...stroke, points: stroke.points.map(move) })) };
}

export const moveFigure = (figure: Figure, dx: number, dy: number): Figure =>
  mapFigure(figure, ([x, y]) => [x + dx, y + dy]);

export function boxAround(points: Point[], margin: number): Box {
  const dimension = points[0].length;
  const box = Array.from({ length: 2 * dimension }, (_, k) => (k < dimension ? Infinity : -Infinity));
  for (const point of points) {
    for (let d = 0; d < dimension; d++) {
      box[d] = Math.min(box[d], point[d] - margin);
      box[dimension + d] = Math.max(box[dimension + d], point[d] + margin);
    }
  }
  return box;
}

/** A box's lowest and highest corner. */
export const endsOf = (box: Box): Point[] => [box.slice(0, box.length / 2), box.slice(box.length / 2)];

export const boxOfPieces = (pieces: Piece[]): Box =>
  boxAround(
    pieces.flatMap(({ box }) => endsOf(box)),
    0,
  );

export const boxOf = (figure: Figure): Box => boxOfPieces(piecesOf(figure, 0));

/** Points that lie in the domain if the domain's sides do not cut the figure apart. */
export function anchorsOf(figure: Figure): Point[] {
  if (figure.kind === "ellipse") return [figure.center];
  return figure.kind === "polygon" ? figure.points : figure.strokes.flatMap(({ points }) => points);
}

/** Where the segment comes nearest to (x, y), as a share of the way from a to b. */
function nearestShare(x: number, y: number, a: Point, b: Point): number {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  return Math.min(1, Math.max(0, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy) || 0));
}

export function distanceToSegment(x: number, y: number, a: Point, b: Point): number {
  const along = nearestShare(x, y, a, b);
  return Math.sqrt((x - a[0] - along * (b[0] - a[0])) ** 2 + (y - a[1] - along * (b[1] - a[1])) ** 2);
}

function awayFromSegment(x: number, y: number, a: Point, b: Point): Point {
  const along = nearestShare(x, y, a, b);
  return [x - a[0] - along * (b[0] - a[0]), y - a[1] - along * (b[1] - a[1])];
}

const awayFromPolygon = (points: Point[], x: number, y: number): Point =>
  points
    .map((a, k) => awayFromSegment(x, y, a, points[(k + 1) % points.length]))
    .reduce((nearest, next) => (distance(next, [0, 0]) < distance(nearest, [0, 0]) ? next : nearest));

function insidePolygon(points: Point[], x: number, y: number, margin: number): boolean {
  let inside = false;
  for (let k = 0; k < points.length; k++) {
    const a = points[k];
    const b = points[(k + 1) % points.length];
    if (y < Math.min(a[1], b[1]) - margin || y > Math.max(a[1], b[1]) + margin) continue;
    if (distanceToSegment(x, y, a, b) <= margin) return true;
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) inside = !inside;
  }
  return inside;
}

/** The figure grown by `margin`. A margin of rounding size makes outlines count as inside. */
export function piecesOf(figure: Figure, margin: number): Piece[] {
  if (figure.kind === "polygon") {
    const { points } = figure;
    return [
      {
        box: boxAround(points, margin),
        erase: false,
        work: points.length / 4,
        contains: (x, y) => insidePolygon(points, x, y, margin),
        normalAt: (x, y) => awayFromPolygon(points, x, y),
      },
    ];
  }
  if (figure.kind === "ellipse") {
    const [cx, cy] = figure.center;
    const [a, b] = figure.radii.map((radius) => radius + margin);
    const [cos, sin] = [Math.cos(figure.angle), Math.sin(figure.angle)];
    const [dx, dy] = [Math.hypot(a * cos, b * sin), Math.hypot(a * sin, b * cos)];
    const contains = (x: number, y: number) =>
      (((x - cx) * cos + (y - cy) * sin) / a) ** 2 + (((y - cy) * cos - (x - cx) * sin) / b) ** 2 <= 1;
    const normalAt = (x: number, y: number): Point => {
      const [s, t] = [((x - cx) * cos + (y - cy) * sin) / a ** 2, ((y - cy) * cos - (x - cx) * sin) / b ** 2];
      return [s * cos - t * sin, s * sin + t * cos];
    };
    return [{ box: [cx - dx, cy - dy, cx + dx, cy + dy], erase: false, contains, normalAt }];
  }
  return figure.strokes.flatMap(({ points, width, erase }) =>
    points.slice(0, Math.max(1, points.length - 1)).map((a, k): Piece => {
      const b = points[k + 1] ?? a;
      const reach = width / 2 + margin;
      return {
        box: boxAround([a, b], reach),
        erase,
        contains: (x, y) => distanceToSegment(x, y, a, b) <= reach,
        normalAt: (x, y) => awayFromSegment(x, y, a, b),
      };
    }),
  );
}

/** Whether the last piece that holds a point adds it. */
export const covers = (pieces: Piece[], [x, y, z]: Point): boolean =>
  pieces.findLast((piece) => piece.contains(x, y, z))?.erase === false;

export const figureContains = (figure: Figure, x: number, y: number, margin: number): boolean =>
  covers(piecesOf(figure, margin), [x, y]);
