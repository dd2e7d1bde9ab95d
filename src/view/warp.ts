// Maps a place of the body at rest to where a deformed picture draws it, and back, in shares of the domain's sides. The
// shaders move the field itself. This moves the marks on it, and finds what lies under the pointer.

import { STRIDE } from "../core/display/drawn-mesh";
import { type Medium, sampleRaster } from "../core/display/raster";
import { siteNear } from "../core/display/sites";
import type { Point } from "../core/scene/figures";
import { clamp } from "../store/helpers";
import { type Deformation, marginFor, type Vectors } from "../store/pictures/parts";
import type { Picture } from "../store/pictures/pictures";
import { SHRUNK } from "./field-shader";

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
const inside = (share: number) => clamp(share);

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

const known = new WeakMap<Medium, Float32Array>();

/** For each node of a drawn mesh, the middle of its coarse cell. */
export function middlesOf(medium: Medium): Float32Array | undefined {
  const { mesh, sites } = medium;
  if (!mesh || known.has(medium)) return known.get(medium);
  const middles = new Float32Array(mesh.points.length);
  for (const [id, middle] of sites.cell.places.entries())
    for (let n = mesh.starts[id]; n < mesh.starts[id + 1]; n++)
      for (let k = 0; k < 3; k++) middles.set(middle, 2 * mesh.triangles[STRIDE * n + k]);
  known.set(medium, middles);
  return middles;
}

/** The place that is drawn here, in shares of the domain's sides. A gap stands for the edge that it opens. */
export function placeDrawnAt({ sites }: Medium, drawn: Point): Point {
  const cell = siteNear(sites, "cell", drawn);
  const place = sites.cell.places[cell].map((middle, d) => middle + (drawn[d] - middle) / SHRUNK) as Point;
  return siteNear(sites, "cell", place) === cell ? place : drawn;
}

/** NaN in holes, and in penalised obstacles, through which a little fluid seeps. */
export function velocityAt(vectors: Vectors, { medium, viscosity }: Picture, place: Point): Point {
  const penalised = viscosity && Math.abs(sampleRaster(medium, medium, place) / viscosity - 1) > 1e-4;
  return penalised ? [Number.NaN, Number.NaN] : vectorAt(vectors, medium, place);
}
