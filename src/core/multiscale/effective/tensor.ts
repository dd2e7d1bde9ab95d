import type { Point } from "../../scene/figures";
import type { Tensor } from "../inspection";
import type { Medium } from "./sample";

export const scaledTensor = (tensor: Tensor, factor: number) => tensor.map((entry) => factor * entry) as Tensor;

export const tensorSum = (tensors: Tensor[]): Tensor =>
  tensors.reduce((a, b) => a.map((entry, k) => entry + b[k]) as Tensor, [0, 0, 0, 0]);

export const determinant = ([xx, xy, yx, yy]: Tensor): number => xx * yy - xy * yx;

export const inverse = (tensor: Tensor): Tensor =>
  scaledTensor([tensor[3], -tensor[1], -tensor[2], tensor[0]], 1 / determinant(tensor));

export const product = ([a, b, c, d]: Tensor, [e, f, g, h]: Tensor): Tensor => [
  a * e + b * g,
  a * f + b * h,
  c * e + d * g,
  c * f + d * h,
];

/** The symmetric part's eigenvalues, the larger first, and the angle from x to that one's direction. */
export function principalAxes([xx, xy, yx, yy]: Tensor): { values: Point; angle: number } {
  const [mean, radius] = [(xx + yy) / 2, Math.hypot(xx - yy, xy + yx) / 2];
  return { values: [mean + radius, mean - radius], angle: Math.atan2(xy + yx, xx - yy) / 2 };
}

/** A fine or coarse cell for each tensor, with its symmetric part: a Cholesky factor needs that. */
export function mediumOfTensors(tensors: Tensor[]): Medium {
  const each = (entry: (tensor: Tensor) => number) => Float64Array.from(tensors, entry);
  return {
    kappa: each(([xx, , , yy]) => (xx + yy) / 2),
    tensor: [each(([xx]) => xx), each(([, , , yy]) => yy), each(([, xy, yx]) => (xy + yx) / 2)],
  };
}
