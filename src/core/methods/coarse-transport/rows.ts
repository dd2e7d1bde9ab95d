// The map from the coarse grid to the blocks, which the pictures use too.
import { binOf } from "../../linalg/matrix";
import type { Point } from "../../scene/figures";

/** Moves a place, in shares of the domain's sides, from the coarse grid's even rows to the rows of blocks. */
export const ontoRows = (axis: number, bounds: number[]) => (place: Point) => {
  const at = place[1 - axis] * (bounds.length - 1);
  const row = binOf(at, bounds.length - 1);
  return place.with(1 - axis, bounds[row] + (at - row) * (bounds[row + 1] - bounds[row])) as Point;
};
