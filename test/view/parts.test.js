import { expect, test } from "vitest";
import { resolvedWavenumber, wavesOn } from "../../src/core/io/import/waves";
import { percent } from "../../src/view/numbers";

const GRID = { origin: [0, 0], size: [100, 100], fine: [10, 10], coarse: [10, 10] };

test("the wave number gives the slowest wave 16 fine and 2 coarse cells", () => {
  // 2π·5/160 = 0.196, and 2π·5/200 = 0.157.
  expect(resolvedWavenumber(GRID, 25)).toBe(0.19);
  expect(resolvedWavenumber({ ...GRID, coarse: [1, 1] }, 25)).toBe(0.15);
});

test("an imported source avoids holes", () => {
  const kappa = new Float64Array(100).fill(25).fill(Number.NaN, 60);
  expect(wavesOn(GRID, kappa)).toMatchObject({ wavenumber: 0.19, point: [45, 55] });
});

test("small shares are written out", () => {
  expect([4.5e-6, 0.123, 2e-12].map((share) => percent(share))).toEqual(["0.00045%", "12%", "2.0×10⁻¹⁰%"]);
});
