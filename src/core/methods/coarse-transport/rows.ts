// The map from the coarse grid to the blocks, which the pictures use too.
import type { Point } from "../../scene/figures";

/** Moves a place, in shares of the domain's sides, from the coarse grid's even rows to the rows of blocks. */
export const ontoRows = (axis: number, bounds: number[]) => (place: Point) => {
  const at = place[1 - axis] * (bounds.length - 1);
  const row = Math.max(0, Math.min(bounds.length - 2, Math.floor(at)));
  return place.with(1 - axis, bounds[row] + (at - row) * (bounds[row + 1] - bounds[row])) as Point;
};
