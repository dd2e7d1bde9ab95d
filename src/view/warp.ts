// Between a place of the body at rest and where a deformed picture draws it, both in shares of the domain's sides.
// The shaders move the field itself. This moves the marks on it, and finds what lies under the pointer.

import { type Medium, sampleRaster } from "../core/display/raster";
import type { Point } from "../core/scene/figures";
import { type Deformation, marginFor, type Vectors } from "../store/pictures/vectors";

export interface Warp {
  /** The room that the body needs on every side, in units of length. */
  margin: number;
  isSolid(place: Point): boolean;
  forward(place: Point): Point;
  back(drawn: Point): Point;
}

/** NaN in holes. */
export const vectorAt = ({ x, y }: Vectors, medium: Medium, place: Point): Point => [
  sampleRaster(x, medium, place),
  sampleRaster(y, medium, place),
];

const WAYS = Array.from({ length: 8 }, (_, k) => [Math.cos((k * Math.PI) / 4), Math.sin((k * Math.PI) / 4)]);
const inside = (share: number) => Math.min(1, Math.max(0, share));

/** A place in a hole or outside moves with a solid one nearby, so that outlines stay whole. */
function vectorNear(vectors: Vectors, medium: Medium, [s, t]: Point): Point {
  for (let radius = 0; radius < 1; radius = Math.max(1e-3, 1.6 * radius)) {
    for (const [ds, dt] of radius ? WAYS : [[0, 0]]) {
      const vector = vectorAt(vectors, medium, [inside(s + radius * ds), inside(t + radius * dt)]);
      if (!Number.isNaN(vector[0])) return vector;
    }
  }
  return [0, 0];
}

const MOST_STEPS = 30;
/** Damped steps still converge where the picture is stretched threefold. */
const DAMPING = 0.6;

export function warpOf(deformation: Deformation, medium: Medium, size: Point): Warp {
  const forward = (place: Point) =>
    vectorNear(deformation, medium, place).map((u, d) => place[d] + (deformation.factor * u) / size[d]) as Point;
  const back = (drawn: Point) => {
    let place = drawn;
    for (let step = 0; step < MOST_STEPS; step++) {
      const miss = forward(place).map((share, d) => drawn[d] - share);
      if (Math.hypot(...miss) < 1e-6) break;
      place = place.map((share, d) => share + DAMPING * miss[d]) as Point;
    }
    return place;
  };
  const isSolid = (place: Point) => !Number.isNaN(sampleRaster(medium, medium, place));
  return { margin: marginFor(size), isSolid, forward, back };
}
