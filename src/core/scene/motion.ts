// Shapes that move. They are drawn where they stand at t = 0.
import * as z from "zod";
import { evaluate, type Parameters } from "./expression";
import { boxOf, type Figure, mapFigure, type Point } from "./figures";
import { figuresOf, type Setting } from "./generators";
import type { Path } from "./refusal";
import type { Shape } from "./shapes";
import { coordinate, point } from "./values";

export const motionSchema = z.strictObject({
  velocity: point.default([0, 0]),
  /** Degrees per unit of time, anticlockwise. */
  rotation: coordinate.default(0),
  /** The centre of rotation, which travels with the shape. By default each figure turns about its own middle. */
  pivot: point.optional(),
});

export type Motion = z.output<typeof motionSchema>;

export const isMoving = (motion?: Motion): motion is Motion =>
  motion !== undefined && [...motion.velocity, motion.rotation].some((rate) => rate !== 0);

function displaced(figure: Figure, shift: Point, angle: number, pivot?: Point): Figure {
  const [left, bottom, right, top] = boxOf(figure);
  const [px, py] = pivot ?? [(left + right) / 2, (bottom + top) / 2];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const move = ([x, y]: Point): Point => [
    shift[0] + (angle ? px + cos * (x - px) - sin * (y - py) : x),
    shift[1] + (angle ? py + sin * (x - px) + cos * (y - py) : y),
  ];
  return mapFigure(figure, move, angle);
}

const pointOf = (pair: Motion["velocity"], parameters: Parameters) =>
  pair.map((value) => evaluate(value, parameters)) as Point;

/** A shape's figures at the time that the setting's parameters name. */
export function movedFigures(shape: Shape, motion: Motion | undefined, setting: Setting, path: Path = []): Figure[] {
  const { t = 0, ...parameters } = setting.parameters;
  if (!isMoving(motion) || !t) return figuresOf(shape, setting, path);
  const shift = pointOf(motion.velocity, parameters).map((speed) => speed * t) as Point;
  const angle = (evaluate(motion.rotation, parameters) * t * Math.PI) / 180;
  const pivot = motion.pivot && pointOf(motion.pivot, parameters);
  // A lattice has no end: the copies that are wanted are those that will have arrived in the domain.
  const origin = setting.origin.map((at, d) => (shape.type === "lattice" ? at - shift[d] : at)) as Point;
  return figuresOf(shape, { ...setting, origin }, path).map((figure) => displaced(figure, shift, angle, pivot));
}
