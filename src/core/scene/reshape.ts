// Moving and resizing shapes, as the editor does it.

import { evaluate, type Parameters, type Value } from "./expression";
import { cornersOf, distance, distanceToSegment, type Point, xy } from "./figures";
import type { DrawnShape, Shape } from "./shapes";
import { AXIS_NAMES, across } from "./solids";

/** Drawn numbers keep four digits of the domain's size, which is finer than a pixel and still readable. */
export const tidy = (value: number, extent: number): number =>
  Number(value.toFixed(Math.min(100, Math.max(0, 4 - Math.floor(Math.log10(extent))))));

/** An expression keeps its parameters, and gets a constant at its end. */
function shifted(value: Value, by: number, extent: number): Value {
  if (!by) return value;
  if (typeof value === "number") return tidy(value + by, extent);
  const [, head = value, sign = "+", constant = "0"] = /^(\(.*\)) ([+-]) ([\d.]+)$/.exec(value) ?? [];
  const total = tidy(Number(sign + constant) + by, extent);
  return `${head === value ? `(${value})` : head} ${total < 0 ? "-" : "+"} ${Math.abs(total)}`;
}

export function moveShape(shape: Shape, shift: Point, extent: number): Shape {
  const move = (point: Value[]) => point.map((value, d) => shifted(value, shift[d], extent));
  switch (shape.type) {
    case "circle":
    case "ellipse":
    case "sphere":
      return { ...shape, center: move(shape.center) };
    case "rectangle":
    case "box":
      return { ...shape, min: move(shape.min), max: move(shape.max) };
    case "channel":
    case "polygon":
      return { ...shape, points: shape.points.map(move) };
    case "brush":
      return { ...shape, strokes: shape.strokes.map((stroke) => ({ ...stroke, points: stroke.points.map(move) })) };
    case "lattice":
      return { ...shape, offset: move(shape.offset ?? shape.period.map(() => 0)) };
    case "prism": {
      const axis = AXIS_NAMES.indexOf(shape.axis);
      const range = shape.range?.map((end) => shifted(end, shift[axis], extent));
      const section = moveShape(shape.shape, across(shift, axis), extent) as typeof shape.shape;
      return { ...shape, shape: section, ...(range && { range }) };
    }
    default:
      return shape;
  }
}

/** A point on a shape that can be dragged, and the shape that dragging it gives. */
export interface Handle {
  at: Point;
  drag(to: Point): Shape;
}

const MOST_HANDLES = 60;

export function rectangleBetween(a: Point, b: Point): DrawnShape {
  return {
    type: "rectangle",
    min: [Math.min(a[0], b[0]), Math.min(a[1], b[1])],
    max: [Math.max(a[0], b[0]), Math.max(a[1], b[1])],
  };
}

export function handlesOf(shape: Shape, parameters: Parameters, extent: number): Handle[] {
  const point = (pair: Value[]) => pair.map((value) => evaluate(value, parameters));
  const length = (value: number) => Math.max(tidy(value, extent), tidy(extent / 1000, extent));
  const along = ([x, y]: Point, angle: number, reach: number): Point => [
    x + reach * Math.cos(angle),
    y + reach * Math.sin(angle),
  ];
  switch (shape.type) {
    case "circle": {
      const center = point(shape.center);
      return [
        {
          at: along(center, 0, evaluate(shape.radius, parameters)),
          drag: (to) => ({ ...shape, radius: length(distance(to, center)) }),
        },
      ];
    }
    case "ellipse": {
      const [center, radii, angle] = [
        point(shape.center),
        point(shape.radii),
        (evaluate(shape.angle, parameters) * Math.PI) / 180,
      ];
      const degrees = (to: Point) => Math.round((Math.atan2(to[1] - center[1], to[0] - center[0]) * 180) / Math.PI);
      return [
        {
          at: along(center, angle, radii[0]),
          drag: (to) => ({ ...shape, radii: [length(distance(to, center)), shape.radii[1]], angle: degrees(to) }),
        },
        {
          at: along(center, angle + Math.PI / 2, radii[1]),
          drag: (to) => ({ ...shape, radii: [shape.radii[0], length(distance(to, center))] }),
        },
      ];
    }
    case "rectangle": {
      const corners = cornersOf([...point(shape.min), ...point(shape.max)]);
      return corners.map((at, k) => ({ at, drag: (to) => rectangleBetween(to, corners[(k + 2) % 4]) }));
    }
    case "channel":
    case "polygon": {
      const points = shape.points.map(point);
      const corners =
        points.length > MOST_HANDLES
          ? []
          : points.map((at, k): Handle => ({ at, drag: (to) => ({ ...shape, points: shape.points.with(k, to) }) }));
      if (shape.type === "polygon") return corners;
      const [a, b] = points;
      const normal = Math.atan2(b[1] - a[1], b[0] - a[0]) + Math.PI / 2;
      const at = along(
        [0.75 * a[0] + 0.25 * b[0], 0.75 * a[1] + 0.25 * b[1]],
        normal,
        evaluate(shape.width, parameters) / 2,
      );
      return [...corners, { at, drag: (to) => ({ ...shape, width: length(2 * distanceToSegment(...xy(to), a, b)) }) }];
    }
    default:
      return [];
  }
}

/** The points of a polyline that matter, within a tolerance (Douglas and Peucker 1973). */
export function simplified(points: Point[], tolerance: number): Point[] {
  if (points.length < 3) return points;
  const [first, last] = [points[0], points[points.length - 1]];
  const distances = points.map(([x, y]) => distanceToSegment(x, y, first, last));
  const farthest = distances.reduce((best, away, k) => (away > distances[best] ? k : best), 0);
  if (distances[farthest] <= tolerance) return [first, last];
  return [
    ...simplified(points.slice(0, farthest + 1), tolerance).slice(0, -1),
    ...simplified(points.slice(farthest), tolerance),
  ];
}
