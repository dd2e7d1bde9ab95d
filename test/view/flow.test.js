import { expect, test } from "vitest";
import { seededRandom } from "../../src/core/linalg/random";
import { colouringOfPart } from "../../src/store/pictures/colouring";
import { Tracers } from "../../src/view/flow/tracers";
import { streamlinesOf } from "../../src/view/flow/tracing";

const SPACING = { size: [200, 200], gap: 10, step: 2, slowest: 1e-9 };
const spread = (values) => Math.max(...values) - Math.min(...values);

test("a shear flow has straight lines a gap apart, from side to side and downstream", () => {
  const lines = streamlinesOf((_, y) => [-1 - y, 0], SPACING);
  const heights = lines.map(([[, y]]) => y).sort((a, b) => a - b);
  expect(heights).toHaveLength(20);
  for (let k = 1; k < 20; k++) expect(heights[k] - heights[k - 1]).toBeCloseTo(10, 9);
  for (const line of lines) expect(line[0][0] - line.at(-1)[0]).toBeGreaterThanOrEqual(196);
});

test("the lines of a vortex are circles, which close", () => {
  const radiusAt = ([x, y]) => Math.hypot(x - 100, y - 100);
  const inner = streamlinesOf((x, y) => [100 - y, x - 100], SPACING).filter(([at]) => Math.abs(radiusAt(at) - 55) < 40);
  expect(inner).toHaveLength(8);
  for (const line of inner) {
    expect(spread(line.map(radiusAt))).toBeLessThan(0.05);
    expect(line.at(-1)).toEqual(line[0]);
  }
});

test("lines past a cylinder keep their stream function, stay out of it, and fill the rest", () => {
  const around = (x, y) => [x - 100, y - 100, (x - 100) ** 2 + (y - 100) ** 2];
  const velocity = (...at) => {
    const [x, y, r2] = around(...at);
    return r2 < 900 ? [Number.NaN, Number.NaN] : [1 - (900 * (x * x - y * y)) / r2 ** 2, (-1800 * x * y) / r2 ** 2];
  };
  const lines = streamlinesOf(velocity, SPACING).map((line) => line.map((at) => around(...at)));
  for (const line of lines) expect(spread(line.map(([, y, r2]) => y * (1 - 900 / r2)))).toBeLessThan(0.1);
  const points = lines.flat();
  expect(Math.min(...points.map(([, , r2]) => r2))).toBeGreaterThanOrEqual(900);
  for (let k = 0; k < 100; k++) {
    const [x, y, r2] = around(10 + 20 * (k % 10), 10 + 20 * Math.floor(k / 10));
    if (r2 > 900) expect(Math.min(...points.map((at) => Math.hypot(at[0] - x, at[1] - y)))).toBeLessThan(10);
  }
});

test("fluid at rest has no lines", () => expect(streamlinesOf(() => [0, 0], SPACING)).toEqual([]));

test("particles move with a channel's flow, and stay spread along it", () => {
  const [tracers, box, velocity] = [new Tracers(seededRandom(1)), [0, 0, 1, 1], (_, t) => [4 * t * (1 - t), 0]];
  tracers.advance(velocity, box, 1000, 0);
  const first = tracers.all.find(({ at: [s] }) => s < 0.5);
  const [s, t] = first.at;
  tracers.advance(velocity, box, 1000, 0.1);
  expect(first.at[0]).toBeCloseTo(s + 0.4 * t * (1 - t), 12);
  for (let step = 0; step < 100; step++) tracers.advance(velocity, box, 1000, 0.03);
  // Three standard deviations of a binomial count.
  expect(Math.abs(tracers.all.filter(({ at }) => at[0] < 0.2).length - 200)).toBeLessThan(38);
});

test("a spike in a pressure does not take its colours, and an even fall keeps them all", () => {
  const colouringOf = (values) => {
    const pressure = { values: Float32Array.from(values), scale: 1, min: values[0], max: values.at(-1) };
    return colouringOfPart([{ parts: { kind: "flow", pressure } }], "pressure", "solution", {});
  };
  const fall = Array.from({ length: 1000 }, (_, k) => k + 1);
  expect(colouringOf(fall).range).toEqual([1, 1000]);
  const { range, peak } = colouringOf([...fall, 1e5]);
  expect([range[0], range[1] < 1000, peak]).toEqual([1, true, 1e5]);
});
