// The value at which a function crosses an interface, from its values at the corners of a coarse triangle.
import type { Point } from "../../scene/figures";

/** One of the two cut edges, from the corner x₃ that they share. */
export interface Leg {
  /** The vector xᵢ − x₃. */
  way: Point;
  /** The share of it in the high material. */
  high: number;
  /** The high κ over the low one. */
  contrast: number;
  normal: Point;
  /** The vector Kn/(n·Kn), where κ is a multiple of a tensor K. */
  conormal?: Point;
}

export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1];

/**
 * The weights of (x₃, x₁, x₂) at each crossing. One gradient g holds in the high material at both, and on the low side
 * its normal part is `contrast` times as large (Chu 2010, equation 2.4.11). Going along both edges gives Dg = (φ₁ − φ₃, φ₂ − φ₃),
 * which is the system of Corollary 2.4.5 with four of its six unknowns eliminated.
 */
export function jumpWeights(legs: Leg[], cornerIsHigh: boolean): number[][] {
  const [[a, b], [c, d]] = legs.map(({ way, high, contrast, normal, conormal = normal }) =>
    way.map((along, k) => along + (1 - high) * (contrast - 1) * dot(way, normal) * conormal[k]),
  );
  const determinant = a * d - b * c;
  const gradients: Point[] = [
    [d / determinant, -c / determinant],
    [-b / determinant, a / determinant],
  ];
  return legs.map(({ way, high }, i) => {
    const [first, second] = gradients.map((g, k) =>
      cornerIsHigh ? high * dot(way, g) : Number(k === i) - high * dot(way, g),
    );
    return [1 - first - second, first, second];
  });
}
