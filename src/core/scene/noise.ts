// The random fields of Efendiev (1999): white noise on a grid of its own, averaged over an ellipse (ch. 9)
// or filtered by wave number (ch. 3 and 8).
import * as z from "zod";
import { extremes, sum } from "../linalg/matrix";
import { evaluate, type Formula } from "./expression";
import type { Setting } from "./generators";
import { Refusal } from "./refusal";
import { tableLookup } from "./stored";
import { coordinate, length, pairOf } from "./values";
import { short } from "./wording";

const MODULUS = 2 ** 31 - 1;
const MOST_CELLS = 1024;
/** The limits on noise values with their padding, and on the row sums that average them. Each takes a second or two. */
const [MOST_PADDED, MOST_SUMS] = [5e6, 5e8];
const PATH = ["medium", "noise"];

const side = z.int().min(2).max(MOST_CELLS);
const powerOfTwo = side.refine((count) => (count & (count - 1)) === 0, {
  error: "must be a power of two, such as 256.",
});
const common = {
  /** The standard deviation of the logarithm over the cells, whose mean is then 0. */
  sigma: coordinate.optional(),
  /** In place of `sigma`: the field runs from 1 to this. */
  contrast: length.optional(),
  seed: z
    .int()
    .min(1)
    .max(MODULUS - 1)
    .default(12345),
};
const spectral = { cells: pairOf(powerOfTwo).default([256, 256]), ...common };

/** The background is multiplied by the exponential of filtered noise, which is constant on each of `cells`. */
export const noiseSchema = z
  .discriminatedUnion("type", [
    z.strictObject({
      type: z.literal("ellipse"),
      radii: pairOf(length),
      cells: pairOf(side).default([100, 100]),
      ...common,
    }),
    /** Wave numbers count the waves along the domain's longer side. */
    z.strictObject({ type: z.literal("band"), cut: length, ...spectral }),
    z.strictObject({ type: z.literal("power"), exponent: z.number().min(0).max(8).default(1.2), ...spectral }),
  ])
  .refine(({ sigma, contrast }) => (sigma === undefined) !== (contrast === undefined), {
    error: 'needs exactly one of "sigma" and "contrast".',
  });

export type Noise = z.output<typeof noiseSchema>;

/** Park and Miller's generator, two draws per value by Box and Muller. Stored scenes name their seeds, so it must never change. */
function whiteNoise(count: number, seed: number): Float64Array {
  let state = seed;
  const uniform = () => {
    state = (16807 * state) % MODULUS;
    return state / MODULUS;
  };
  return new Float64Array(count).map(() => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()));
}

/** A cell on the ellipse counts as inside, whatever the rounding. */
const ON_ELLIPSE = 1e-9;

/** Sums over the cells with (Δx/ℓx)² + (Δy/ℓy)² ≤ 1, the radii being in cells. */
function movingSums([nx, ny]: number[], radii: number[], seed: number): Float64Array {
  const [px, py] = radii.map((radius) => Math.floor(radius + ON_ELLIPSE));
  const [across, up] = [nx + 2 * px, ny + 2 * py];
  if (!(across * up <= MOST_PADDED && nx * ny * (2 * py + 1) <= MOST_SUMS)) {
    throw new Refusal(
      `radii of ${radii.map((radius) => short(radius)).join(" × ")} cells are too large to average over. Use smaller radii, or fewer cells.`,
      [...PATH, "radii"],
    );
  }
  const noise = whiteNoise(across * up, seed);
  const running = new Float64Array((across + 1) * up);
  for (let j = 0; j < up; j++)
    for (let i = 0, k = j * (across + 1); i < across; i++, k++) running[k + 1] = running[k] + noise[j * across + i];
  const sums = new Float64Array(nx * ny);
  for (let dy = -py; dy <= py; dy++) {
    const half = Math.floor(radii[0] * Math.sqrt(Math.max(0, 1 - (dy / radii[1]) ** 2)) + ON_ELLIPSE);
    for (let j = 0; j < ny; j++) {
      const row = (j + py + dy) * (across + 1) + px;
      for (let i = 0; i < nx; i++) sums[j * nx + i] += running[row + i + half + 1] - running[row + i - half];
    }
  }
  return sums;
}

/** The discrete Fourier transform of `count` values `stride` apart, in place (Cooley and Tukey 1965). */
function transformLine(re: Float64Array, im: Float64Array, first: number, stride: number, turns: Float64Array[]): void {
  const [cosines, sines] = turns;
  const count = cosines.length;
  for (let i = 1, j = 0; i < count; i++) {
    let bit = count >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    const [a, b] = [first + i * stride, first + j * stride];
    if (i < j) [re[a], re[b], im[a], im[b]] = [re[b], re[a], im[b], im[a]];
  }
  for (let half = 1; half < count; half *= 2) {
    for (let start = 0; start < count; start += 2 * half) {
      for (let k = 0; k < half; k++) {
        const a = first + (start + k) * stride;
        const b = a + half * stride;
        const turn = (k * count) / (2 * half);
        const x = re[b] * cosines[turn] + im[b] * sines[turn];
        const y = im[b] * cosines[turn] - re[b] * sines[turn];
        re[b] = re[a] - x;
        im[b] = im[a] - y;
        re[a] += x;
        im[a] += y;
      }
    }
  }
}

function transform(re: Float64Array, im: Float64Array, [nx, ny]: number[]): void {
  const [alongX, alongY] = [nx, ny].map((count) =>
    [Math.cos, Math.sin].map((wave) => new Float64Array(count).map((_, k) => wave((2 * Math.PI * k) / count))),
  );
  for (let j = 0; j < ny; j++) transformLine(re, im, j * nx, 1, alongX);
  for (let i = 0; i < nx; i++) transformLine(re, im, i, nx, alongY);
}

/** Noise with each wave but the constant multiplied by `gain` of its wave number. */
function filtered([nx, ny]: number[], size: number[], seed: number, gain: (waves: number) => number): Float64Array {
  const [re, im] = [whiteNoise(nx * ny, seed), new Float64Array(nx * ny)];
  const [sx, sy] = size.map((own) => Math.max(...size) / own);
  transform(re, im, [nx, ny]);
  for (let k = 0; k < re.length; k++) {
    const [i, j] = [k % nx, Math.floor(k / nx)];
    const factor = k && gain(Math.sqrt((sx * Math.min(i, nx - i)) ** 2 + (sy * Math.min(j, ny - j)) ** 2));
    re[k] *= factor;
    im[k] *= factor;
  }
  // Swapping the parts turns the transform into its inverse, up to a factor.
  transform(im, re, [nx, ny]);
  return re;
}

function unscaled(noise: Noise, { size, parameters }: Setting): Float64Array {
  const { cells, seed } = noise;
  if (noise.type === "power") return filtered(cells, size, seed, (waves) => waves ** -noise.exponent);
  if (noise.type === "ellipse") {
    const radii = noise.radii.map((radius, d) => (evaluate(radius, parameters) * cells[d]) / size[d]);
    return movingSums(cells, radii, seed);
  }
  const cut = evaluate(noise.cut, parameters);
  if (cut < 1) throw new Refusal("must be at least 1, or no wave is left.", [...PATH, "cut"]);
  return filtered(cells, size, seed, (waves) => Number(waves <= cut));
}

export function noiseField(noise: Noise, setting: Setting): Formula {
  const raw = unscaled(noise, setting);
  let [zero, scale] = [0, 0];
  if (noise.contrast === undefined) {
    zero = sum(raw) / raw.length;
    const deviation = Math.sqrt(sum(raw.map((value) => (value - zero) ** 2)) / raw.length);
    scale = evaluate(noise.sigma ?? 0, setting.parameters) / deviation;
  } else {
    const [least, greatest] = extremes(raw);
    [zero, scale] = [least, Math.log(evaluate(noise.contrast, setting.parameters)) / (greatest - least)];
  }
  const values = Array.from(raw, (value) => Math.exp(scale * (value - zero)));
  return tableLookup({ shape: noise.cells, values }, setting, PATH);
}
