import { describe, expect, test } from "vitest";
import { ABSENT } from "../../src/core/display/raster";
import { deformationOf } from "../../src/store/pictures/parts";
import { pictureOf } from "../../src/store/pictures/pictures";
import { Flat } from "../../src/view/framing";
import { arrowPath, rimsOf } from "../../src/view/VectorMarks";
import { warpOf } from "../../src/view/warp";

const CELLS = 8;
const WHOLE = { box: [0, 0, 1, 1], span: [0, 0], scale: 1 };
const rasterOf = (values, more) => ({
  ...WHOLE,
  values: Float32Array.from(values),
  min: Math.min(...values),
  max: Math.max(...values),
  ...more,
});

/** One tile with the nodal values of a function of the shares of the sides. */
function nodal(at) {
  const side = CELLS + 1;
  const values = Array.from({ length: side ** 2 }, (_, k) => at((k % side) / CELLS, Math.floor(k / side) / CELLS));
  return rasterOf(values, { tiles: [1, 1], side });
}

const vector = (x, y, more) => ({
  ...nodal((s, t) => Math.hypot(x(s, t), y(s, t))),
  parts: { kind: "vector", x: nodal(x), y: nodal(y), ...more },
});

function mediumWith(isHole = () => false) {
  const values = Array.from({ length: CELLS ** 2 }, (_, k) => (isHole(k % CELLS, Math.floor(k / CELLS)) ? ABSENT : 1));
  return rasterOf(values, { tiles: [CELLS, CELLS], side: 1 });
}

const SOLID = mediumWith();
/** The hole is the square from 0.25 to 0.5. */
const HOLED = mediumWith((i, j) => i >> 1 === 1 && j >> 1 === 1);
const CAMERA = { center: [0.5, 0.5], zoom: 1 };
const none = () => 0;

describe("a deformed picture", () => {
  // A body of 2 × 1, sheared by up to 0.004 and so magnified 50 times to a tenth of its length.
  const size = [2, 1];
  const shear = vector(none, (s) => -0.004 * s);
  const deformation = deformationOf(shear, 0.004, size);
  const flat = new Flat({ origin: [0, 0], size }, [250, 150], CAMERA, warpOf(deformation, HOLED, size));
  const near = (point) => point.map((at) => expect.closeTo(at, 3));

  test("leaves room for the largest shift, and draws a point where the stated factor puts it", () => {
    expect(deformation.factor).toBe(50);
    expect(flat.toPixels([0, 1])).toEqual(near([25, 25]));
    expect(flat.toPixels([2, 0])).toEqual(near([225, 145]));
  });

  test("finds the material point under the pointer, even where the body has moved over a hole's old place", () => {
    // (0.75, 0.55) sinks by 0.075, to where the hole was.
    expect(flat.toDomain([100, 77.5])).toEqual(near([0.75, 0.55]));
    expect(flat.toDomain([215, 134])).toEqual(near([1.9, 0.1]));
  });

  test("scales a function on a patch to the patch, and survives a field of zeros", () => {
    expect(deformationOf({ ...shear, box: [0, 0, 0.1, 0.2] }, 0.004, size).factor).toBe(5);
    expect(deformationOf(vector(none, none), 0, size).factor).toBe(1);
  });
});

test("arrows point along the field with y upwards, and leave the holes empty", () => {
  const { parts } = vector(
    () => 3,
    () => 4,
  );
  const flat = new Flat({ origin: [0, 0], size: [1, 1] }, [400, 400], CAMERA);
  const shafts = (medium) => [
    ...arrowPath({ ...parts, longest: 5 }, medium, flat, 100).matchAll(/M([\d.]+),([\d.]+)L([\d.]+),([\d.]+)M[^M]+/g),
  ];
  expect([shafts(SOLID).length, shafts(HOLED).length]).toEqual([16, 15]);
  const [, x0, y0, x1, y1] = shafts(SOLID)[0];
  expect([(x1 - x0) / (y0 - y1), Math.sign(x1 - x0)]).toEqual([expect.closeTo(3 / 4), 1]);
});

test("the outline at rest has the length of the sides and the rims", () => {
  const lengths = rimsOf(HOLED).map(([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]));
  expect(lengths.reduce((total, length) => total + length)).toBeCloseTo(4 + 1);
});

describe("the panels of an elastic scene", () => {
  const origin = {
    medium: SOLID,
    scene: {
      problem: { type: "elasticity", young: 1 },
      domain: { origin: [0, 0], size: [1, 1] },
      mesh: { cells: "quads", coarse: [1, 1], refine: CELLS },
    },
  };
  const field = (id, palette, raster) => ({ id, palette, raster, origin });
  const temperature = nodal((s) => 10 + s);
  const fields = [
    field(
      "solution",
      "solution",
      vector((s) => 0.01 * s, none, { temperature }),
    ),
    field(
      "reference",
      "solution",
      vector((s) => 0.02 * s, none, { temperature }),
    ),
    field(
      "error",
      "signed",
      vector((s) => -0.01 * s, none),
    ),
    field("medium", "medium", SOLID),
  ];
  const [solution, reference, error, medium] = fields;

  test("deform the solution and the reference by one factor, even with colours of their own", () => {
    const factors = [solution, reference].map((each) => pictureOf(each, fields, {}, false).deformation.factor);
    expect(factors).toEqual([5, 5]);
  });

  test("keep the factor while the magnitude's range is locked", () => {
    expect(pictureOf(solution, fields, { range: [0, 0.1] }, true).deformation.factor).toBe(1);
  });

  test("put the temperature, the error and the medium on the body that the solution deforms", () => {
    const warm = pictureOf(solution, fields, { part: "temperature" }, true);
    expect([warm.raster, warm.range]).toEqual([temperature, [10, 11]]);
    for (const picture of [warm, ...[error, medium].map((each) => pictureOf(each, fields, { deformed: true }, true))])
      expect(picture.deformation.x).toBe(solution.raster.parts.x);
    expect(pictureOf(error, fields, {}, true).deformation).toBeUndefined();
  });

  test("centre a component's colours on zero, and show the magnitude of a field that lacks the part", () => {
    expect(pictureOf(solution, fields, { part: "x" }, true)).toMatchObject({ palette: "signed", range: [-0.02, 0.02] });
    expect(pictureOf(error, fields, { part: "stress" }, true)).toMatchObject({ part: "magnitude", range: [0, 0.01] });
  });
});
