import { expect, test } from "vitest";
import { loadScene } from "../../../src/core/study/scene/load";
import { expectNear, gap, study } from "../../support";

async function logarithms(noise, fine, size = [1, 1]) {
  const scene = { domain: { size }, mesh: { coarse: [1, 1], fine }, medium: { noise }, method: { type: "fem" } };
  return (await study(scene, { reference: false })).model.whole.kappa.map(Math.log);
}

const mean = (values) => values.reduce((a, b) => a + b) / values.length;

function whiteNoise(count, seed) {
  let state = BigInt(seed);
  const draws = Array.from({ length: 2 * count }, () => {
    state = (16807n * state) % 2147483647n;
    return Number(state) / 2147483647;
  });
  return Array.from(
    { length: count },
    (_, k) => Math.sqrt(-2 * Math.log(draws[2 * k])) * Math.cos(2 * Math.PI * draws[2 * k + 1]),
  );
}

function standardised(values) {
  const centred = values.map((value) => value - mean(values));
  return centred.map((value) => value / Math.sqrt(mean(centred.map((other) => other ** 2))));
}

// From an independent implementation.
test("the layered field for transport has the checked corner and contrast", async () => {
  const field = await logarithms({ type: "ellipse", radii: [0.3, 0.01], sigma: 2 }, [100, 100]);
  expectNear(Math.exp(field[0]), 0.01019, 0, 5e-6);
  expectNear(Math.exp(Math.max(...field) - Math.min(...field)), 2.6e6, 0, 5e4);
  expectNear(mean(field), 0, 0, 1e-12);
  expectNear(mean(field.map((value) => value ** 2)), 4, 1e-12);
});

test("the moving average takes the cells within the ellipse", async () => {
  const noise = whiteNoise(14 * 10, 7);
  const sums = Array.from({ length: 8 * 6 }, (_, k) => {
    const inside = (_, n) =>
      (((n % 14) - 3 - (k % 8)) / 3) ** 2 + ((Math.floor(n / 14) - 2 - (k >> 3)) / 2.5) ** 2 <= 1;
    return noise.filter(inside).reduce((a, b) => a + b);
  });
  const field = await logarithms(
    { type: "ellipse", radii: [0.3, 0.25], cells: [8, 6], sigma: 1, seed: 7 },
    [8, 6],
    [0.8, 0.6],
  );
  expect(gap(field, standardised(sums))).toBeLessThan(1e-12);
});

test.each([
  [{ type: "band", cut: 4 }, (waves) => Number(waves <= 4)],
  [{ type: "power" }, (waves) => waves ** -1.2],
])("the filter %j agrees with a plain Fourier sum", async (filter, gain) => {
  const noise = whiteNoise(16 * 8, 12345);
  const kernel = noise.map((_, k) => {
    let total = 0;
    for (let p = -7; p <= 8; p++)
      for (let q = -3; q <= 4; q++)
        if (p || q)
          total += gain(Math.hypot(p, 2 * q)) * Math.cos(2 * Math.PI * ((p * (k % 16)) / 16 + (q * (k >> 4)) / 8));
    return total;
  });
  const smoothed = noise.map((_, k) =>
    noise.reduce((total, value, n) => total + value * kernel[16 * (((k >> 4) - (n >> 4)) & 7) + ((k - n) & 15)], 0),
  );
  const field = await logarithms({ ...filter, cells: [16, 8], sigma: 1 }, [16, 8], [2, 1]);
  expect(gap(field, standardised(smoothed))).toBeLessThan(1e-12);
});

test("a contrast is met exactly, and the mesh does not change the field", async () => {
  const noise = { type: "band", cut: 5, cells: [32, 32], contrast: 400 };
  const [field, finer] = [await logarithms(noise, [32, 32]), await logarithms(noise, [64, 64])];
  expect(Math.min(...field)).toBe(0);
  expectNear(Math.max(...field), Math.log(400), 1e-14);
  expect(finer).toEqual(finer.map((_, k) => field[32 * (k >> 7) + ((k & 63) >> 1)]));
  expect(gap(field, await logarithms({ ...noise, seed: 2 }, [32, 32]))).toBeGreaterThan(1);
});

test("a scene without noise gains none", () => expect(loadScene({}).medium).not.toHaveProperty("noise"));

test.each([
  [{ type: "power" }, /exactly one of "sigma" and "contrast"/],
  [{ type: "power", sigma: 1, contrast: 10 }, /exactly one/],
  [{ type: "power", sigma: 1, cells: [100, 64] }, /power of two/],
  [{ type: "power", sigma: 1, cells: [2 ** 20, 2 ** 20] }, /noise\.cells/],
  [{ type: "power", sigma: 1, seed: 0 }, /noise\.seed/],
  [{ type: "band", cut: 0.5, sigma: 1 }, /no wave is left/],
  [{ type: "ellipse", radii: [1e9, 0.1], sigma: 1 }, /too large to average/],
])("%j is refused", (noise, message) => expect(logarithms(noise, [4, 4])).rejects.toThrow(message));
