import { expect, test } from "vitest";
import { createEngine } from "../../../src/core/runtime/engine";
import { evaluate } from "../../../src/core/scene/expression";
import { logNormalField } from "../../../src/core/scene/log-normal";
import { handlesOf, moveShape, simplified } from "../../../src/core/scene/reshape";
import { loadScene } from "../../../src/core/study/scene/load";
import { Study } from "../../../src/core/study/solve";
import { channel, circle, codesOf, expectNear, rectangle } from "../../support";

async function modelOf(shapes, rest = {}) {
  const scene = {
    mesh: { coarse: [10, 10], refine: 30 },
    medium: { features: shapes.map((shape, k) => ({ shape, value: k + 2 })) },
    ...rest,
  };
  return (await Study.begin(loadScene(scene), createEngine(), {}, false)).model;
}

const shareOf = ({ whole: { kappa } }, value) => kappa.filter((k) => k === value).length / kappa.length;
const stroke = {
  points: [
    [0.2, 0.5],
    [0.8, 0.5],
  ],
  width: 0.2,
};

test.each([
  [circle(0.5, 0.5, 0.3), Math.PI * 0.09],
  [rectangle(0.1, 0.2, 0.6, 0.5), 0.15],
  [channel(0.1, [0.2, 0.2], [0.5, 0.6]), 0.05 + Math.PI * 0.0025],
  [{ type: "ellipse", center: [0.5, 0.5], radii: [0.4, 0.1], angle: 35 }, Math.PI * 0.04],
  [
    {
      type: "polygon",
      points: [
        [0.1, 0.1],
        [0.9, 0.1],
        [0.5, 0.3],
        [0.5, 0.9],
        [0.1, 0.9],
      ],
    },
    0.36,
  ],
  [
    {
      type: "brush",
      strokes: [
        stroke,
        {
          points: [
            [0.5, 0],
            [0.5, 1],
          ],
          width: 0.1,
          erase: true,
        },
      ],
    },
    0.1 + Math.PI * 0.01,
  ],
  [{ type: "lattice", shape: rectangle(0, 0, 0.1, 0.05), period: [0.25, 0.2], offset: [-0.03, -0.01] }, 20 * 0.005],
])("a $type covers its area", async (shape, area) => expectNear(shareOf(await modelOf([shape]), 2), area, 0.01));

test("outlines count as inside, and later features win", async () => {
  const model = await modelOf([rectangle(0.05, 0.05, 0.35, 0.35), rectangle(0.35, 0.35, 0.45, 0.45)], {
    mesh: { coarse: [10, 10], refine: 1 },
  });
  expect([shareOf(model, 2), shareOf(model, 3)]).toEqual([0.15, 0.04]);
});

test.each(["discs", "rectangles", "channels"])("random %s follow their seed", async (kind) => {
  const [a, b, c] = await Promise.all(
    [1, 1, 2].map((seed) =>
      modelOf([{ type: "random", kind, count: 8, size: [0.02, 0.04], seed }], { mesh: { refine: 8 } }),
    ),
  );
  expect(shareOf(a, 2)).toBeGreaterThan(0);
  expect(a.whole.kappa).toEqual(b.whole.kappa);
  expect(a.whole.kappa).not.toEqual(c.whole.kappa);
});

test("a log-normal field has the variance and the correlation asked for", () => {
  const field = logNormalField(
    { sigma: 2, correlation: [0.01, 0.02], seed: 5 },
    { origin: [0, 0], size: [1, 1], parameters: {} },
  );
  const points = Array.from({ length: 200 ** 2 }, (_, k) => [(k % 200) / 210, Math.floor(k / 200) / 210]);
  const covariance = (dx, dy) =>
    points.reduce((total, [x, y]) => total + Math.log(field(x, y)) * Math.log(field(x + dx, y + dy)), 0) /
    points.length;
  expectNear(covariance(0, 0), 4, 0.1);
  expectNear(covariance(0.01, 0), 4 / Math.E, 0.2);
  expectNear(covariance(0, 0.02), 4 / Math.E, 0.2);
});

test("a feature that the fine grid misses or breaks gets a warning that names it", async () => {
  const model = await modelOf(
    [circle(0.5, 0.5, 0.001), channel(0.002, [0.1, 0.1], [0.9, 0.33]), channel(0.05, [0.1, 0.8], [0.9, 0.7])],
    { mesh: { refine: 6 } },
  );
  expect(codesOf(model)).toEqual(["feature-missed", "feature-broken"]);
  expect(model.warnings[1].message).toMatch(/medium\.features\[1\] near \(0\.5, 0\.215\)/);
});

test("an empty generator, or one past the limit, is refused", async () => {
  await expect(modelOf([{ type: "lattice", shape: circle(2, 2, 0.1), period: [9, 9] }])).rejects.toThrow(
    /lattice is empty/,
  );
  await expect(modelOf([{ type: "lattice", shape: circle(0, 0, 1e-9), period: [1e-8, 1e-8] }])).rejects.toThrow(
    /limit for this shape is 20,000/,
  );
  await expect(modelOf([{ type: "random", kind: "discs", count: 0, size: [0.1, 0.1] }])).rejects.toThrow(
    /empty generator/,
  );
  await expect(modelOf([{ type: "random", kind: "discs", count: 1e9, size: [0.1, 0.1] }])).rejects.toThrow(
    /at most 20000/,
  );
});

test("moving a shape keeps its parameters, however often it is moved", () => {
  const moved = [0.1, 0.1, -0.3].reduce((shape, dx) => moveShape(shape, [dx, 0.1], 1), circle("2*a", 0.2, "a"));
  expect(moved).toEqual(circle("(2*a) - 0.1", 0.5, "a"));
  expect(evaluate(moveShape(circle("(a) * (a) + 1", 0, 1), [1, 0], 1).center[0], { a: 3 })).toBe(11);
});

test("a handle resizes from the opposite corner, even past it", () => {
  expect(handlesOf(rectangle(0.2, 0.2, 0.4, 0.4), {}, 1)[2].drag([0.1, 0.7])).toEqual(rectangle(0.1, 0.2, 0.2, 0.7));
});

test("a traced path keeps only its corners", () => {
  expect(
    simplified(
      [
        [0, 0],
        [0.5, 0.001],
        [1, 0],
        [1, 0.5],
        [1, 1],
      ],
      0.01,
    ),
  ).toEqual([
    [0, 0],
    [1, 0],
    [1, 1],
  ]);
});
