import { sampleRaster } from "../../core/display/raster";
import type { Point } from "../../core/scene/figures";
import type { Picture } from "../../store/pictures/pictures";
import type { Vectors } from "../../store/pictures/vectors";
import { vectorAt } from "../warp";

/** NaN in holes, and in penalised obstacles, through which a little fluid seeps. */
export function velocityAt(vectors: Vectors, { medium, viscosity }: Picture, place: Point): Point {
  const penalised = viscosity && Math.abs(sampleRaster(medium, medium, place) / viscosity - 1) > 1e-4;
  return penalised ? [Number.NaN, Number.NaN] : vectorAt(vectors, medium, place);
}
