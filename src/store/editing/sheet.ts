// The sheet on which a person draws and points: the domain of a flat scene, or a plane through a solid one.
import type { Sites } from "../../core/display/sites";
import type { Grid } from "../../core/mesh/grid";
import type { Point } from "../../core/scene/figures";
import type { DrawnShape, Shape } from "../../core/scene/shapes";

export interface Sheet {
  /** The entries of a point, or of anything else that goes by axis, that lie along the sheet. */
  onto<T>(entries: T[]): T[];
  /** The point of the domain that a point of the sheet is. */
  lift(point: Point): Point;
  /** The same for a displacement. */
  shift(by: Point): Point;
  /** Whether a place, in shares of the domain's sides, lies on the sheet. */
  holds(place: Point): boolean;
  /** The shape that a drawing on the sheet stands for. */
  drawn(shape: DrawnShape): Shape;
  /** A shape's shadow on the sheet, if it has a simple one, and the shape that a changed shadow stands for. */
  shadow(shape: Shape): { flat: Shape; restored(changed: Shape): Shape } | undefined;
  /** The sites with their places and outlines on the sheet. They keep their names and numbers. */
  sites(all: Sites): Sites;
}

const itself = <T>(value: T): T => value;

export const WHOLE_SHEET: Sheet = {
  onto: itself,
  lift: itself,
  shift: itself,
  holds: () => true,
  drawn: itself,
  shadow: (flat) => ({ flat, restored: itself }),
  sites: itself,
};

export const gridOn = ({ onto }: Sheet, { origin, size, coarse, fine }: Grid): Grid => ({
  origin: onto(origin),
  size: onto(size),
  coarse: onto(coarse),
  fine: onto(fine),
});
