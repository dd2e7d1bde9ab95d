// Coarse cells pulled apart: each shrinks towards its middle, so that both sides of an edge can be seen.

import { STRIDE } from "../core/display/drawn-mesh";
import type { Medium } from "../core/display/raster";
import { siteNear } from "../core/display/sites";
import type { Point } from "../core/scene/figures";
import { SHRUNK } from "./field-shader";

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
