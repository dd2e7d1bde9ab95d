// The algebra of effective tensors, which are small square matrices stored by rows.

import { byNode } from "../../fem/components";
import { axesOf, tensorEntries } from "../../fem/forms";
import { symmetricEigen } from "../../linalg/dense";
import { extremes, sum } from "../../linalg/matrix";
import type { Point } from "../../scene/figures";
import type { Tensor } from "../inspection";
import type { Medium } from "./sample";

const dimensionOf = (tensor: Tensor) => Math.round(Math.sqrt(tensor.length));

export const tensorOf = (dimension: number, entry: (i: number, j: number) => number): Tensor =>
  Array.from({ length: dimension ** 2 }, (_, k) => entry(Math.floor(k / dimension), k % dimension));

/** xx, xy, and so on, in the order of storage. */
export const entryNames = (tensor: Tensor): string[] =>
  tensor.map((_, k) => "xyz"[Math.floor(k / dimensionOf(tensor))] + "xyz"[k % dimensionOf(tensor)]);

export const isotropic = (dimension: number, value: number): Tensor =>
  tensorOf(dimension, (i, j) => (i === j ? value : 0));

export const scaledTensor = (tensor: Tensor, factor: number): Tensor => tensor.map((entry) => factor * entry);

/** The sum of one or more tensors. */
export const tensorSum = (tensors: Tensor[]): Tensor => tensors.reduce((a, b) => a.map((entry, k) => entry + b[k]));

export const diagonalSum = (tensor: Tensor): number =>
  sum(tensor.filter((_, k) => k % (dimensionOf(tensor) + 1) === 0));

export function tensorProduct(a: Tensor, b: Tensor): Tensor {
  const n = dimensionOf(a);
  return tensorOf(n, (i, j) => axesOf(n).reduce((total, k) => total + a[n * i + k] * b[n * k + j], 0));
}

function cofactor(tensor: Tensor, i: number, j: number): number {
  const n = dimensionOf(tensor);
  return (-1) ** (i + j) * determinant(tensor.filter((_, k) => Math.floor(k / n) !== i && k % n !== j));
}

export const determinant = (tensor: Tensor): number =>
  tensor.length === 1
    ? tensor[0]
    : axesOf(dimensionOf(tensor)).reduce((total, j) => total + tensor[j] * cofactor(tensor, 0, j), 0);

export function inverse(tensor: Tensor): Tensor {
  const factor = 1 / determinant(tensor);
  return tensorOf(dimensionOf(tensor), (i, j) => factor * cofactor(tensor, j, i));
}

/** The least and the greatest eigenvalue of the symmetric part. */
export function eigenvalueRange(tensor: Tensor): number[] {
  const n = dimensionOf(tensor);
  const symmetric = tensorOf(n, (i, j) => (tensor[n * i + j] + tensor[n * j + i]) / 2);
  return extremes(symmetricEigen(byNode(Float64Array.from(symmetric), n)).values);
}

/** A medium with one cell for each tensor. It takes their symmetric parts, as a Cholesky factorisation needs. */
export function mediumOfTensors(dimension: number, tensors: Tensor[]): Medium {
  const each = (entry: (tensor: Tensor) => number) => Float64Array.from(tensors, entry);
  return {
    kappa: each((tensor) => diagonalSum(tensor) / dimension),
    tensor: tensorEntries(dimension).map(([i, j]) =>
      each((own) => (own[dimension * i + j] + own[dimension * j + i]) / 2),
    ),
  };
}

/** In a plane: the symmetric part's eigenvalues, the larger first, and the angle from x to that one's direction. */
export function principalAxes([xx, xy, yx, yy]: Tensor): { values: Point; angle: number } {
  const [mean, radius] = [(xx + yy) / 2, Math.hypot(xx - yy, xy + yx) / 2];
  return { values: [mean + radius, mean - radius], angle: Math.atan2(xy + yx, xx - yy) / 2 };
}
