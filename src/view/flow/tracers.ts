// Particles that a flow carries, in shares of the domain's sides.

import type { Box, Point } from "../../core/scene/figures";
import { xy } from "../../core/scene/figures";
import type { Velocity } from "./tracing";

export interface Tracer {
  at: Point;
  velocity: Point;
  /** In seconds. Particles are renewed, or they would gather along walls, where the drawn flow is not exact. */
  age: number;
  life: number;
}

const LIFE_SECONDS = [4, 10];
const TRIES = 12;

export class Tracers {
  readonly all: Tracer[] = [];

  constructor(private readonly random: () => number) {}

  private placeIn = (box: Box) => [0, 1].map((d) => box[d] + this.random() * (box[d + 2] - box[d])) as Point;

  private born(at: Point, velocity: Point, age: number): Tracer {
    return { at, velocity, age, life: LIFE_SECONDS[0] + this.random() * (LIFE_SECONDS[1] - LIFE_SECONDS[0]) };
  }

  /** One that lands in a hole is not drawn, and tries again at the next step. */
  private anywhere(velocity: Velocity, box: Box): Tracer {
    const at = this.placeIn(box);
    return this.born(at, velocity(...xy(at)), 0);
  }

  /** What leaves the box comes back where fluid enters, in proportion to the flux, so that the density stays even. */
  private entering(velocity: Velocity, box: Box): Tracer {
    let [chosen, total]: [Tracer | undefined, number] = [undefined, 0];
    for (let k = 0; k < TRIES; k++) {
      const [side, d] = [k % 4, k % 2];
      const at = this.placeIn(box).with(d, box[side] + 1e-4 * (box[(side + 2) % 4] - box[side])) as Point;
      const own = velocity(...xy(at));
      const flux = (side < 2 ? 1 : -1) * own[d] * (box[3 - d] - box[1 - d]);
      if (!(flux > 0)) continue;
      total += flux;
      if (this.random() * total <= flux) chosen = this.born(at, own, 1);
    }
    return chosen ?? this.anywhere(velocity, box);
  }

  /** Keeps `count` particles within the box, and moves them on by the midpoint rule. */
  advance(velocity: Velocity, box: Box, count: number, seconds: number): void {
    const { all } = this;
    while (all.length < count) all.push({ ...this.anywhere(velocity, box), age: this.random() * LIFE_SECONDS[0] });
    all.length = count;
    const isInside = ([s, t]: Point) => s >= box[0] && t >= box[1] && s <= box[2] && t <= box[3];
    for (const [k, tracer] of all.entries()) {
      const ahead = ([u, v]: Point, by: number): Point => [tracer.at[0] + by * u, tracer.at[1] + by * v];
      const middle = ahead(tracer.velocity, seconds / 2);
      const carried = isInside(middle) ? velocity(...xy(middle)) : tracer.velocity;
      const at = ahead(carried, seconds);
      if (!isInside(tracer.at) || Number.isNaN(at[0]) || tracer.age > tracer.life)
        all[k] = this.anywhere(velocity, box);
      else if (!isInside(at)) all[k] = this.entering(velocity, box);
      else Object.assign(tracer, { at, velocity: velocity(...xy(at)), age: tracer.age + seconds });
    }
  }
}
