// The hats of a coarse triangle or rectangle at any point of the plane.
import type { Point } from "../scene/figures";
import { cross } from "../scene/figures";
import { QUAD } from "./reference";

/** The value below which a hat counts as zero. */
const ZERO = 1e-10;

/** The hats of a triangle, or of a rectangle from its lower left. Outside it they are cut off at zero, and still sum to one. */
export function hatsAt(corners: Point[], x: number, y: number): number[] {
  const [a, b, c] = corners;
  const area = cross(a, b, c);
  const hats =
    corners.length === 3
      ? [cross([x, y], b, c) / area, cross(a, [x, y], c) / area, cross(a, b, [x, y]) / area]
      : QUAD.shapes([(x - a[0]) / (c[0] - a[0]), (y - a[1]) / (c[1] - a[1])]);
  const kept = hats.map((hat) => (hat > ZERO ? hat : 0));
  const total = kept.reduce((sum, hat) => sum + hat);
  return kept.map((hat) => hat / total);
}
