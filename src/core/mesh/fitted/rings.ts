// Traces the figures of a scene as closed outlines.
import { type Box, between, distance, type Point, type Stroke } from "../../scene/figures";
import type { Arrangement } from "./arrangement";
import { type Curve, type Ellipse, pointAt } from "./curves";
import type { FittedInput, Frame } from "./frame";
import { VOID } from "./triangulation";

/** A closed outline, and what it paints. Rings are listed in the order of painting. */
export interface Ring {
  label: number;
  /** Whether it covers where it winds an odd number of times, rather than a positive number. */
  evenOdd: boolean;
  /** The first ring of an eraser's figure. The eraser hides all rings from that one up to itself. */
  erasesFrom?: number;
}

/** Draws one ring into an arrangement. What lies outside the box is pressed flat against its sides. */
class Pen {
  private first: Point | undefined;
  private at: Point = [0, 0];
  private vertex = -1;
  private readonly rings: number[];

  constructor(
    private readonly frame: Frame,
    private readonly arrangement: Arrangement,
    ring: number,
  ) {
    this.rings = [ring];
  }

  lineTo(to: Point, curve: Curve = { kind: "straight", a: this.at, b: to }): void {
    if (this.first) {
      for (const point of [...exits(this.frame.box, this.at, to), to]) {
        const next = this.arrangement.vertex(point);
        this.charge(this.arrangement.points[this.vertex], this.arrangement.points[next]);
        this.arrangement.add(this.vertex, next, curve, this.rings);
        this.vertex = next;
      }
    } else [this.first, this.vertex] = [to, this.arrangement.vertex(to)];
    this.at = to;
  }

  /** Chords stay well within the snapping distance of the arc, so they touch whatever it touches. */
  arcTo(ellipse: Ellipse, from: number, to: number, end = pointAt(ellipse, to)): void {
    const { box, snap } = this.frame;
    const { at } = this;
    const sag = (Math.max(...ellipse.radii) * (to - from) ** 2) / 8;
    const outside = (axis: number) =>
      Math.max(at[axis], end[axis]) + sag < box[axis] || Math.min(at[axis], end[axis]) - sag > box[axis + 2];
    if (sag <= snap / 3 || outside(0) || outside(1)) this.lineTo(end, ellipse);
    else {
      this.arcTo(ellipse, from, (from + to) / 2);
      this.arcTo(ellipse, (from + to) / 2, to, end);
    }
  }

  ellipse(ellipse: Ellipse): void {
    // Starting off the axes, circles that touch on an axis share a short edge there rather than one node.
    const start = 0.3;
    this.lineTo(pointAt(ellipse, start));
    this.arcTo(ellipse, start, start + 2 * Math.PI, this.at);
  }

  close(): void {
    if (this.first && this.first !== this.at) this.lineTo(this.first);
  }

  /** Counts the nodes that an edge would need, so that a hopeless outline size is refused at once. */
  private charge(a: Point, b: Point): void {
    const { box, outlineSize } = this.frame;
    if (box.some((level, side) => a[side % 2] === level && b[side % 2] === level)) return;
    this.arrangement.spend(Math.floor(Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])) / outlineSize));
  }
}

/** Where a segment crosses the box's sides or their continuations, in order. */
function exits(box: Box, a: Point, b: Point): Point[] {
  const parts: number[] = [];
  for (let side = 0; side < 4; side++) {
    const axis = side % 2;
    if (a[axis] < box[side] !== b[axis] < box[side]) parts.push((box[side] - a[axis]) / (b[axis] - a[axis]));
  }
  return parts.sort((p, q) => p - q).map((part) => between(a, b, part));
}

const circle = (center: Point, radius: number): Ellipse => ({
  kind: "ellipse",
  center,
  radii: [radius, radius],
  cos: 1,
  sin: 0,
});

/**
 * Goes out along the stroke's right side and back along its left. The ring is the sum of a rectangle for each
 * segment and a sector for each bend and end, so it winds positively just where the stroke paints.
 */
function drawStroke(pen: Pen, { points, width }: Stroke, snap: number): void {
  const radius = width / 2;
  const path = points.slice(0, 1);
  for (const point of points) if (distance(point, path[path.length - 1]) > snap / 4) path.push(point);
  if (path.length === 1) pen.ellipse(circle(path[0], radius));
  if (path.length < 2) return;
  const tour = [...path, ...path.slice(1, -1).reverse()];
  tour.forEach((at, k) => {
    const [before, after] = [tour[(k || tour.length) - 1], tour[(k + 1) % tour.length]];
    const [back, ahead] = [distance(before, at), distance(at, after)];
    const u: Point = [(at[1] - before[1]) / back, (before[0] - at[0]) / back];
    const v: Point = [(after[1] - at[1]) / ahead, (at[0] - after[0]) / ahead];
    const beside = ([x, y]: Point, reach = radius): Point => [at[0] + reach * x, at[1] + reach * y];
    const cos = u[0] * v[0] + u[1] * v[1];
    // Where the stroke turns straight back, −0 would make it an inner bend on both sides and lose the cap.
    const bend = Math.atan2(u[0] * v[1] - u[1] * v[0] || 0, cos);
    if (bend <= 0 && cos > 0 && -2 * radius * Math.sin(bend) <= Math.min(back, ahead)) {
      // A mitre leaves out only a loop that both rectangles cover.
      pen.lineTo(beside([u[0] + v[0], u[1] + v[1]], radius / (1 + cos)));
      return;
    }
    pen.lineTo(beside(u));
    const start = Math.atan2(u[1], u[0]);
    if (bend > 0) pen.arcTo(circle(at, radius), start, start + bend, beside(v));
    else for (const point of [at, beside(v)]) pen.lineTo(point);
  });
}

/** Draws the box, the lines and every figure. */
export function drawRings(frame: Frame, layers: FittedInput["layers"], arrangement: Arrangement): Ring[] {
  const rings: Ring[] = [{ label: -1, evenOdd: false }];
  for (const line of [...frame.sides, ...frame.lines]) {
    const [a, b] = [arrangement.vertex(line.a), arrangement.vertex(line.b)];
    arrangement.add(a, b, line, frame.sides.includes(line) ? [0] : []);
  }
  // The lines' crossings come first, so that nothing can draw them aside.
  arrangement.settle();
  const draw = (ring: Ring, trace: (pen: Pen) => void) => {
    const pen = new Pen(frame, arrangement, rings.push(ring) - 1);
    trace(pen);
    pen.close();
  };
  layers.forEach(({ figures, hole }, layer) => {
    const label = hole ? VOID : layer;
    for (const figure of figures) {
      const first = rings.length;
      if (figure.kind === "polygon")
        draw({ label, evenOdd: true }, (pen) => {
          for (const point of figure.points) pen.lineTo(point);
        });
      else if (figure.kind === "strokes") {
        for (const stroke of figure.strokes)
          if (stroke.width > 0)
            draw({ label, evenOdd: false, erasesFrom: stroke.erase ? first : undefined }, (pen) =>
              drawStroke(pen, stroke, frame.snap),
            );
      } else if (Math.min(...figure.radii) > 0) {
        const { center, radii } = figure;
        const angle = radii[0] === radii[1] ? 0 : figure.angle;
        draw({ label, evenOdd: false }, (pen) =>
          pen.ellipse({ kind: "ellipse", center, radii, cos: Math.cos(angle), sin: Math.sin(angle) }),
        );
      }
    }
  });
  return rings;
}
