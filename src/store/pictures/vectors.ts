// What a picture makes of a vector field: arrows, and the body that it displaces.

import type { Raster } from "../../core/display/raster";
import type { Point } from "../../core/scene/figures";

export interface Vectors {
  x: Raster;
  y: Raster;
  /** The length that gets the longest arrow or the largest shift. */
  longest: number;
}

export function vectorsOf({ parts }: Raster, longest: number): Vectors | undefined {
  return parts?.kind === "vector" || parts?.kind === "flow" ? { x: parts.x, y: parts.y, longest } : undefined;
}

/** Each point is drawn `factor` times its displacement away. */
export interface Deformation extends Vectors {
  factor: number;
}

/** A shift that is plain to see on a body of this size, and leaves a beam most of its panel. */
const reachFor = (size: Point): number => Math.min(0.1 * Math.max(...size), 0.3 * Math.min(...size));

/** The room on every side of a deformed body, in units of length. */
export const marginFor = (size: Point): number => 1.25 * reachFor(size);

/** A function on a small patch is scaled to that patch, or it would fold the mesh over. */
export function deformationOf(raster: Raster, longest: number, [width, height]: Point): Deformation | undefined {
  const vectors = vectorsOf(raster, longest);
  if (!vectors) return undefined;
  const [left, bottom, right, top] = raster.box;
  const reach = reachFor([(right - left) * width, (top - bottom) * height]);
  const exact = reach / longest;
  if (!Number.isFinite(exact)) return { ...vectors, factor: 1 };
  // Two digits, so that the factor which the panel states is the one in use.
  const unit = 10 ** (Math.floor(Math.log10(exact)) - 1);
  return { ...vectors, factor: Number((Math.floor(exact / unit + 1e-9) * unit).toPrecision(2)) };
}
