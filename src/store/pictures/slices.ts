// The cut planes of a solid scene, and its pictures on them.
import { useMemo } from "react";
import type { Raster } from "../../core/display/raster";
import { type Plane, voxelsOf } from "../../core/display/volume";
import type { Point } from "../../core/scene/figures";
import { AXIS_NAMES, across } from "../../core/scene/solids";
import { planeSheet } from "../editing/plane-sheet";
import { gridOn } from "../editing/sheet";
import { useView } from "../view";
import type { Picture } from "./pictures";

/** Where the three cut planes meet. Until one is dragged, that is the selected place. */
export function usePlanes(): Point {
  const [planes, selection] = [useView((view) => view.planes), useView((view) => view.selection)];
  return useMemo(() => planes ?? [0, 1, 2].map((d) => selection[d] ?? 0.5), [planes, selection]);
}

export const movePlane = (planes: Point, { axis, share }: Plane) =>
  useView.setState({ planes: planes.with(axis, Number(share.toFixed(4))) });

/** A solid picture on a plane, as an ordinary flat one. Its arrows are the part of a vector that lies in the plane. */
export function slicePicture(picture: Picture, plane: Plane): Picture {
  const { grid, medium, vector, arrows } = picture;
  const sheet = planeSheet(grid, plane);
  const sliced = (raster: Raster): Raster => ({ ...raster, ...voxelsOf(raster, grid).slice(plane), parts: undefined });
  const [x, y] = across([...AXIS_NAMES], plane.axis).map((name) => arrows && vector?.parts?.[name]);
  return {
    ...picture,
    raster: sliced(picture.raster),
    medium: { ...sliced(medium), sites: sheet.sites(medium.sites) },
    grid: gridOn(sheet, grid),
    vector: undefined,
    arrows: arrows && x && y && { ...arrows, x: sliced(x), y: sliced(y) },
    streamlines: undefined,
  };
}
