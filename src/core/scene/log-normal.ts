// Log-normal random fields with a Gaussian covariance.
import * as z from "zod";
import { normalDraw, seededRandom } from "../linalg/random";
import { productOf } from "./axes";
import { evaluate, type Formula } from "./expression";
import type { Setting } from "./generators";
import { Refusal } from "./refusal";
import { coordinate, length, perAxis, seed } from "./values";

/** The background is multiplied by exp(σZ), Z Gaussian with covariance exp(−(Δx/ℓx)² − (Δy/ℓy)² − …). */
export const logNormalSchema = z.strictObject({
  sigma: coordinate,
  correlation: perAxis(length),
  seed: seed.default(1),
});

/** The number of noise points on either side of a place that contribute to its value. */
const REACH = 4;
/** By dimension, the limit on the correlation lengths that fit along a side of the domain. */
const MOST_LENGTHS: Record<number, number> = { 2: 1000, 3: 100 };

/**
 * White noise on a lattice of spacing ℓ/2, smoothed with exp(−2r²/ℓ²). The field is a function of
 * place, so it stays the same when the mesh changes.
 */
export function logNormalField(
  options: z.output<typeof logNormalSchema>,
  { origin, size, parameters }: Setting,
): Formula {
  const sigma = evaluate(options.sigma, parameters);
  const spacing = options.correlation.map((value) => evaluate(value, parameters) / 2);
  const most = MOST_LENGTHS[size.length];
  if (spacing.some((step, d) => size[d] / (2 * step) > most)) {
    throw new Refusal(`must be at least 1/${most} of the domain's side.`, ["medium", "logNormal", "correlation"]);
  }
  const counts = spacing.map((step, d) => Math.floor(size[d] / step) + 2 * REACH + 1);
  const [across, up] = counts;
  const noise = new Float64Array(productOf(counts));
  const layerSeeds = seededRandom(options.seed);
  for (let first = 0; first < noise.length; first += across * up) {
    // A stream for each layer and row keeps the pattern, merely stretched, when the correlation length changes.
    const rowSeeds = size.length === 2 ? layerSeeds : seededRandom(layerSeeds() * 2 ** 31);
    for (let j = 0; j < up; j++) {
      const random = seededRandom(rowSeeds() * 2 ** 31);
      for (let i = 0; i < across; i++) noise[first + j * across + i] = normalDraw(random);
    }
  }
  const [wx, wy, wz = Float64Array.of(1)] = size.map(() => new Float64Array(2 * REACH));
  // The squared weights along each axis sum to √π.
  const scale = sigma / Math.PI ** (size.length / 4);
  // Points come row by row, so the sums over y and z are kept for each place along the present row.
  const row = new Float64Array(across);
  const rowOf = new Int32Array(across);
  let [rowY, rowZ, rows, start] = [Number.NaN, Number.NaN, 0, 0];
  const sumAt = (i: number) => {
    if (rowOf[i] === rows) return row[i];
    let total = 0;
    for (let c = 0; c < wz.length; c++)
      for (let b = 0; b < wy.length; b++) total += wz[c] * wy[b] * noise[start + (c * up + b) * across + i];
    rowOf[i] = rows;
    row[i] = total;
    return total;
  };
  return (x, y, z = 0) => {
    if (y !== rowY || z !== rowZ) {
      const layer = size.length === 2 ? 0 : fillWeights(wz, (z - origin[2]) / spacing[2]);
      start = (layer * up + fillWeights(wy, (y - origin[1]) / spacing[1])) * across;
      [rowY, rowZ] = [y, z];
      rows++;
    }
    const i = fillWeights(wx, (x - origin[0]) / spacing[0]);
    let total = 0;
    for (let a = 0; a < wx.length; a++) total += wx[a] * sumAt(i + a);
    return Math.exp(scale * total);
  };
}

function fillWeights(weights: Float64Array, place: number): number {
  const first = Math.floor(place);
  for (let k = 0; k < weights.length; k++) weights[k] = Math.exp(-((place - first + REACH - 1 - k) ** 2) / 2);
  return first;
}
