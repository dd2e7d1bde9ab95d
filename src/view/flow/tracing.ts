// Evenly spaced streamlines, after B. Jobard and W. Lefer, Creating evenly-spaced streamlines of arbitrary density (1997).

import type { Point } from "../../core/scene/figures";
import { xy } from "../../core/scene/figures";

/** A velocity at a point of the plane. It is NaN where there is no fluid. */
export type Velocity = (x: number, y: number) => Point;

export interface Spacing {
  /** Lines fill the rectangle from the origin to here. */
  size: Point;
  /** A new line starts this far from all others. */
  gap: number;
  step: number;
  /** Slower fluid has no direction worth drawing. */
  slowest: number;
}

/** As shares of the gap: how near a line may come to another, and to itself, and how short it may be. */
const [NEAREST, NEAREST_OWN, SHORTEST] = [0.45, 0.25, 1.5];

interface Mark {
  at: Point;
  line: number;
  /** Steps from the line's seed, negative upstream. */
  steps: number;
}

/** The points so far, in squares as wide as the gap. */
class Marks {
  private readonly across: number;
  private readonly squares: Mark[][];

  constructor(
    size: Point,
    private readonly gap: number,
  ) {
    this.across = Math.floor(size[0] / gap) + 3;
    this.squares = Array.from({ length: this.across * (Math.floor(size[1] / gap) + 3) }, () => []);
  }

  private indexOf = (at: Point) => (Math.floor(at[1] / this.gap) + 1) * this.across + Math.floor(at[0] / this.gap) + 1;
  add = (mark: Mark) => this.squares[this.indexOf(mark.at)].push(mark);
  /** Only the newest points can be taken back. */
  remove = (at: Point) => this.squares[this.indexOf(at)].pop();

  /** A point that is nearer than its own `reach`, which must not exceed the gap. */
  near(at: Point, reach: (mark: Mark) => number): Mark | undefined {
    const middle = this.indexOf(at);
    for (let k = 0; k < 9; k++)
      for (const mark of this.squares[middle + (Math.floor(k / 3) - 1) * this.across + (k % 3) - 1])
        if ((mark.at[0] - at[0]) ** 2 + (mark.at[1] - at[1]) ** 2 < reach(mark) ** 2) return mark;
    return undefined;
  }
}

/** Each line runs downstream. A closed one ends on its first point. */
export function streamlinesOf(velocity: Velocity, { size, gap, step, slowest }: Spacing): Point[][] {
  const marks = new Marks(size, gap);
  const lines: Point[][] = [];
  const isInside = (at: Point) => at[0] >= 0 && at[1] >= 0 && at[0] <= size[0] && at[1] <= size[1];
  const heading = (x: number, y: number): Point | undefined => {
    const [u, v] = velocity(x, y);
    const speed = Math.sqrt(u * u + v * v);
    return speed > slowest ? [u / speed, v / speed] : undefined;
  };

  /** The midpoint rule on the unit direction, one way from the seed. */
  const follow = (seed: Point, way: number): Point[] => {
    const [points, line, length] = [[] as Point[], lines.length, way * step];
    for (let at = seed, first = heading(...xy(seed)); first; ) {
      const middle = heading(at[0] + (length / 2) * first[0], at[1] + (length / 2) * first[1]);
      // A sharp turn within half a step is a point of rest.
      if (!middle || middle[0] * first[0] + middle[1] * first[1] < 0.5) break;
      at = [at[0] + length * middle[0], at[1] + length * middle[1]];
      first = isInside(at) ? heading(at[0], at[1]) : undefined;
      if (!first) break;
      const steps = way * (points.length + 1);
      const met = marks.near(at, (mark) =>
        mark.line !== line ? NEAREST * gap : Math.abs(mark.steps - steps) * step > gap ? NEAREST_OWN * gap : 0,
      );
      if (met) return met.line === line && way > 0 && met.steps * step < NEAREST_OWN * gap ? [...points, seed] : points;
      marks.add({ at, line, steps });
      points.push(at);
    }
    return points;
  };

  const start = (seed: Point) => {
    if (!isInside(seed) || marks.near(seed, () => 0.95 * gap) || !heading(...xy(seed))) return;
    marks.add({ at: seed, line: lines.length, steps: 0 });
    const down = follow(seed, 1);
    const line = [...(down.at(-1) === seed ? [] : follow(seed, -1).reverse()), seed, ...down];
    if (line.length * step >= SHORTEST * gap) lines.push(line);
    else for (const at of new Set(line)) marks.remove(at);
  };

  // Lines grow sideways from the fastest place, and then from whatever obstacles have kept them out of.
  const [across, up] = size.map((side) => Math.ceil((1.5 * side) / gap));
  const seeds = Array.from({ length: across * up }, (_, k) => {
    const at: Point = [(((k % across) + 0.5) * size[0]) / across, ((Math.floor(k / across) + 0.5) * size[1]) / up];
    return { at, speed: Math.hypot(...velocity(...xy(at))) };
  });
  const stride = Math.ceil(gap / step / 2);
  let grown = 0;
  for (const { at } of seeds.filter(({ speed }) => speed > slowest).sort((a, b) => b.speed - a.speed)) {
    for (start(at); grown < lines.length; grown++) {
      const line = lines[grown];
      for (let k = 1; k < line.length - 1; k += stride) {
        const [[x, y], [dx, dy]] = [line[k], [0, 1].map((d) => ((line[k][d] - line[k - 1][d]) * gap) / step)];
        start([x - dy, y + dx]);
        start([x + dy, y - dx]);
      }
    }
  }
  return lines;
}
