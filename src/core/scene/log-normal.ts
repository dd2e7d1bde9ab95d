// Log-normal random fields with a Gaussian covariance.
import * as z from "zod";
import { normalDraw, seededRandom } from "../linalg/random";
import { evaluate, type Formula } from "./expression";
import type { Setting } from "./generators";
import { Refusal } from "./refusal";
import { coordinate, length, pairOf, seed } from "./values";

/** The background is multiplied by exp(σZ), Z Gaussian with covariance exp(−(Δx/ℓx)² − (Δy/ℓy)²). */
export const logNormalSchema = z.strictObject({
  sigma: coordinate,
  correlation: pairOf(length),
  seed: seed.default(1),
});

/** The number of noise points on either side of a place that contribute to its value. */
const REACH = 4;
/** The limit on the correlation lengths that fit along a side of the domain. */
const MOST_LENGTHS = 1000;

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
  if (spacing.some((step, d) => size[d] / (2 * step) > MOST_LENGTHS)) {
    throw new Refusal(`must be at least 1/${MOST_LENGTHS} of the domain's side.`, [
      "medium",
      "logNormal",
      "correlation",
    ]);
  }
  const [across, up] = spacing.map((step, d) => Math.floor(size[d] / step) + 2 * REACH + 1);
  const noise = new Float64Array(across * up);
  const rowSeeds = seededRandom(options.seed);
  for (let j = 0; j < up; j++) {
    // A stream per row keeps the pattern, merely stretched, when the correlation length changes.
    const random = seededRandom(rowSeeds() * 2 ** 31);
    for (let i = 0; i < across; i++) noise[j * across + i] = normalDraw(random);
  }
  const [wx, wy] = [new Float64Array(2 * REACH), new Float64Array(2 * REACH)];
  return (x, y) => {
    const i = fillWeights(wx, (x - origin[0]) / spacing[0]);
    const j = fillWeights(wy, (y - origin[1]) / spacing[1]);
    let total = 0;
    for (let b = 0; b < wy.length; b++)
      for (let a = 0; a < wx.length; a++) total += wx[a] * wy[b] * noise[(j + b) * across + i + a];
    // The squared weights along each axis sum to √π.
    return Math.exp((sigma * total) / Math.sqrt(Math.PI));
  };
}

function fillWeights(weights: Float64Array, place: number): number {
  const first = Math.floor(place);
  for (let k = 0; k < weights.length; k++) weights[k] = Math.exp(-((place - first + REACH - 1 - k) ** 2) / 2);
  return first;
}
