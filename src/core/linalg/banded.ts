import type { ElementMatrix } from "./elements";
import { largestElement } from "./elements";

/** PA = LU for a band matrix. Row i stores columns i − band … i + 2·band. */
export interface BandedLu {
  size: number;
  band: number;
  rows: Float64Array;
  swaps: Int32Array;
  /** How many columns had no usable pivot. Their unknowns solve to zero. */
  dropped: number;
}

const DROP_BELOW = 1e-14;

/** LU with partial pivoting, for nonsymmetric coarse matrices, whose numbering is banded. */
export function factoriseBanded({ pattern, write }: ElementMatrix): BandedLu {
  const { size, starts, unknowns } = pattern;
  const elements = Array.from(starts.subarray(1), (end, e) => unknowns.subarray(starts[e], end));
  const band = elements.reduce((widest, own) => Math.max(widest, Math.max(...own) - Math.min(...own)), 0);
  const step = 3 * band;
  const rows = new Float64Array(size * (step + 1));
  const scales = new Float64Array(size);
  const element = new Float64Array(largestElement(pattern) ** 2);
  elements.forEach((own, e) => {
    write(e, element, 0);
    for (let k = 0; k < own.length ** 2; k++) {
      const column = own[k % own.length];
      rows[own[Math.floor(k / own.length)] * step + band + column] += element[k];
      scales[column] = Math.max(scales[column], Math.abs(element[k]));
    }
  });

  const swaps = new Int32Array(size);
  let dropped = 0;
  for (let k = 0; k < size; k++) {
    const lastRow = Math.min(size - 1, k + band);
    const lastColumn = Math.min(size - 1, k + 2 * band);
    const own = k * step + band;
    let best = k;
    for (let i = k; i <= lastRow; i++)
      if (Math.abs(rows[i * step + band + k]) > Math.abs(rows[best * step + band + k])) best = i;
    const usable = Math.abs(rows[best * step + band + k]) > DROP_BELOW * scales[k];
    swaps[k] = usable ? best : k;
    for (let j = k, other = swaps[k] * step + band; j <= lastColumn; j++) {
      const entry = rows[own + j];
      rows[own + j] = rows[other + j];
      rows[other + j] = entry;
    }
    if (!usable) dropped++;
    rows[own + k] = usable ? 1 / rows[own + k] : 0;
    for (let i = k + 1; i <= lastRow; i++) {
      const row = i * step + band;
      const multiplier = rows[row + k] * rows[own + k];
      rows[row + k] = multiplier;
      if (multiplier) for (let j = k + 1; j <= lastColumn; j++) rows[row + j] -= multiplier * rows[own + j];
    }
  }
  return { size, band, rows, swaps, dropped };
}

export function solveBanded({ size, band, rows, swaps }: BandedLu, b: Float64Array): Float64Array {
  const step = 3 * band;
  const x = b.slice();
  for (let k = 0; k < size; k++) {
    [x[k], x[swaps[k]]] = [x[swaps[k]], x[k]];
    for (let i = k + 1; i <= Math.min(size - 1, k + band); i++) x[i] -= rows[i * step + band + k] * x[k];
  }
  for (let k = size - 1; k >= 0; k--) {
    for (let j = k + 1; j <= Math.min(size - 1, k + 2 * band); j++) x[k] -= rows[k * step + band + j] * x[j];
    x[k] *= rows[k * step + band + k];
  }
  return x;
}
