// The solids that the shapes of a three-dimensional scene stand for.
import { evaluate, type Parameters } from "./expression";
import { anchorsOf, boxAround, type Figure, moveFigure, type Piece, type Point, piecesOf } from "./figures";
import type { DrawnSolid } from "./shapes";

export type Solid =
  /** All points within half the width of a polyline. A sphere has a single point. */
  | { kind: "tube"; points: Point[]; width: number }
  | { kind: "box"; min: Point; max: Point }
  /** A figure drawn out along an axis. The figure's x and y are the two other axes, in their order. */
  | { kind: "prism"; figure: Figure; axis: number; range: number[] };

export const AXIS_NAMES = ["x", "y", "z"] as const;

export function solidOf(shape: DrawnSolid, parameters: Parameters): Solid {
  const point = (values: (number | string)[]) => values.map((value) => evaluate(value, parameters));
  if (shape.type === "sphere")
    return { kind: "tube", points: [point(shape.center)], width: 2 * evaluate(shape.radius, parameters) };
  if (shape.type === "channel")
    return { kind: "tube", points: shape.points.map(point), width: evaluate(shape.width, parameters) };
  const corners = boxAround([point(shape.min), point(shape.max)], 0);
  return { kind: "box", min: corners.slice(0, 3), max: corners.slice(3) };
}

/** A point without its coordinate along an axis. */
export const across = <T>(point: T[], axis: number): T[] => point.toSpliced(axis, 1);

/** The inverse of `across`. */
export const lifted = <T>(point: T[], axis: number, at: T): T[] => point.toSpliced(axis, 0, at);

export function moveSolid(solid: Solid, shift: Point): Solid {
  const move = (point: Point) => point.map((x, d) => x + shift[d]);
  if (solid.kind === "tube") return { ...solid, points: solid.points.map(move) };
  if (solid.kind === "box") return { ...solid, min: move(solid.min), max: move(solid.max) };
  const [dx, dy] = across(shift, solid.axis);
  return {
    ...solid,
    figure: moveFigure(solid.figure, dx, dy),
    range: solid.range.map((at) => at + shift[solid.axis]),
  };
}

/** Points that lie in the domain if the domain's sides do not cut the solid apart. */
export function solidAnchors(solid: Solid): Point[] {
  if (solid.kind === "tube") return solid.points;
  if (solid.kind === "box") return [solid.min, solid.max];
  return anchorsOf(solid.figure).map((point) => lifted(point, solid.axis, (solid.range[0] + solid.range[1]) / 2));
}

function capsule(a: Point, b: Point, reach: number): Piece {
  const [[ax, ay, az], [dx, dy, dz]] = [a, b.map((x, d) => x - a[d])];
  const square = dx * dx + dy * dy + dz * dz;
  const share = (x: number, y: number, z: number) =>
    Math.min(1, Math.max(0, ((x - ax) * dx + (y - ay) * dy + (z - az) * dz) / square || 0));
  return {
    box: boxAround([a, b], reach),
    erase: false,
    contains(x, y, z = 0) {
      const t = share(x, y, z);
      return (x - ax - t * dx) ** 2 + (y - ay - t * dy) ** 2 + (z - az - t * dz) ** 2 <= reach * reach;
    },
    normalAt(x, y, z = 0) {
      const t = share(x, y, z);
      return [x - ax - t * dx, y - ay - t * dy, z - az - t * dz];
    },
  };
}

function block(box: number[]): Piece {
  return {
    box,
    erase: false,
    contains: (x, y, z = 0) => x >= box[0] && y >= box[1] && z >= box[2] && x <= box[3] && y <= box[4] && z <= box[5],
    normalAt(x, y, z = 0) {
      const beyond = [x, y, z].map((at, d) => Math.max(box[d] - at, at - box[d + 3]));
      return beyond.map((_, d) => Number(d === beyond.indexOf(Math.max(...beyond))));
    },
  };
}

function drawnOut({ box, contains, normalAt, ...rest }: Piece, axis: number, [from, to]: number[]): Piece {
  const isBetween = (at: number) => at >= from && at <= to;
  return {
    ...rest,
    box: [...lifted(box.slice(0, 2), axis, from), ...lifted(box.slice(2), axis, to)],
    contains: (x, y, z = 0) =>
      axis === 2
        ? isBetween(z) && contains(x, y)
        : axis === 1
          ? isBetween(y) && contains(x, z)
          : isBetween(x) && contains(y, z),
    normalAt(x, y, z = 0) {
      const [s, t] = across([x, y, z], axis);
      return isBetween([x, y, z][axis]) ? lifted(normalAt(s, t), axis, 0) : lifted([0, 0], axis, 1);
    },
  };
}

/** The solid grown by `margin`. */
export function solidPieces(solid: Solid, margin: number): Piece[] {
  if (solid.kind === "box") return [block(boxAround([solid.min, solid.max], margin))];
  if (solid.kind === "prism") {
    const range = [solid.range[0] - margin, solid.range[1] + margin];
    return piecesOf(solid.figure, margin).map((piece) => drawnOut(piece, solid.axis, range));
  }
  const { points, width } = solid;
  return points
    .slice(0, Math.max(1, points.length - 1))
    .map((a, k) => capsule(a, points[k + 1] ?? a, width / 2 + margin));
}
