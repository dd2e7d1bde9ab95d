import { expect, test } from "vitest";
import { arrayNamed, blockOf, likelyShapes, reshaped } from "../../../src/core/io/import/block";
import { interpret, usualMeaning, usualPhases } from "../../../src/core/io/import/meaning";
import { sceneOfMesh } from "../../../src/core/io/import/mesh";
import { packNumbers } from "../../../src/core/io/import/pack";
import { partOf } from "../../../src/core/io/import/part";
import { checkBlockSize, sceneOfBlock, sceneWithBlock, usualCoarse } from "../../../src/core/io/import/scenes";
import { connectionsOf, statisticsOf } from "../../../src/core/io/import/statistics";
import { readData } from "../../../src/core/io/read";
import { writeNpy } from "../../../src/core/io/write/npy";
import { seededRandom } from "../../../src/core/linalg/random";
import { unpackNumbers } from "../../../src/core/scene/stored";
import { loadScene } from "../../../src/core/study/scene/load";
import { withSettings } from "../../../src/core/study/scene/settings";
import { codesOf, expectNear, judged, solve, study } from "../../support";

const array = (shape, values, rest) => ({
  name: "",
  shape,
  fastest: "last",
  axes: "rows",
  values: Float64Array.from(values),
  ...rest,
});
const counting = (length) => Array.from({ length }, (_, k) => k + 1);
const lying = (...args) => {
  const { shape, values } = blockOf(...args);
  return [shape, Array.from(values)];
};

function sceneOf(data, role = "coefficient", placement = {}, change = {}) {
  const plane = partOf(data, {});
  const facts = statisticsOf(plane.values);
  const meaning = { ...usualMeaning(plane, facts, data, role), ...change };
  return sceneOfBlock(plane, meaning, interpret(plane, facts, meaning), placement);
}
const kappaOf = async (scene) => Array.from((await study({ ...scene, method: { type: "fine" } })).model.whole.kappa);

test("a picture's first row is the top, and x, y data start at the bottom", () => {
  const picture = array([2, 3], counting(6));
  expect(lying(picture, {})).toEqual([
    [3, 2],
    [4, 5, 6, 1, 2, 3],
  ]);
  expect(lying({ ...picture, fastest: "first" }, {})).toEqual([
    [3, 2],
    [2, 4, 6, 1, 3, 5],
  ]);
  expect(lying(picture, { transpose: true })).toEqual([
    [2, 3],
    [3, 6, 2, 5, 1, 4],
  ]);
  expect(lying(picture, { flip: "xy" })).toEqual([
    [3, 2],
    [3, 2, 1, 6, 5, 4],
  ]);
  expect(lying(picture, { crop: [1, 1, 3, 2] })).toEqual([
    [2, 1],
    [2, 3],
  ]);
  expect(lying(picture, { step: 2 })).toEqual([
    [2, 1],
    [4, 6],
  ]);
  const list = array([12], counting(12), { axes: "xyz" });
  expect(lying(reshaped(list, [3, 2, 2]), { slice: 1 })).toEqual([
    [3, 2],
    [7, 8, 9, 10, 11, 12],
  ]);
  expect(lying(array([2, 2, 3], counting(12), { axes: "unknown" }), { slice: 1 })).toEqual([
    [3, 2],
    [10, 11, 12, 7, 8, 9],
  ]);
  // Eclipse counts its layers downwards.
  expect(lying(reshaped({ ...list, axes: "eclipse" }, [6, 1, 2]), {})[1]).toEqual([
    7, 8, 9, 10, 11, 12, 1, 2, 3, 4, 5, 6,
  ]);
});

test("a bare list is refused with likely shapes", () => {
  expect(likelyShapes(26400)[0]).toEqual([60, 220, 2]);
  expect(likelyShapes(16384)[0]).toEqual([128, 128]);
  expect(() => blockOf(array([35], counting(35)), {})).toThrow(/Likely ones are 7x5, 5x7/);
  expect(() => reshaped(array([35], counting(35)), [6, 6])).toThrow(/36 cells, but the file has 35 values/);
  expect(() => blockOf(array([2, 2, 3], counting(12)), { slice: 2 })).toThrow(/run from 0 to 1/);
  expect(() => checkBlockSize([5000, 5000])).toThrow(/Crop the data/);
});

test("one data cell is one fine cell, whatever the coarse grid, and layers in series give the harmonic mean", async () => {
  const [rows, columns] = [23, 17];
  const layer = (row) => 10 ** Math.sin(row * row);
  const data = array(
    [rows, columns],
    counting(rows * columns).map((k) => layer(Math.floor((k - 1) / columns))),
  );
  const scene = sceneOf(data, "coefficient", { drive: "up", coarse: [3, 4], cellSize: [2, 0.5], origin: [100, -7] });
  const resistance = counting(rows).reduce((total, k) => total + 0.5 / layer(k - 1), 0);
  for (const changed of [scene, withSettings(scene, [["coarse", 5]])]) {
    const result = await solve(changed);
    expect(result.dofs.fine).toBe((columns + 1) * (rows - 1));
    expectNear(result.reference.energy ** 2, (2 * columns) / resistance, 1e-10);
    expect(codesOf(result)).not.toContain("resampled");
  }
  expect([usualCoarse([60, 220]), usualCoarse([512, 512])]).toEqual([
    [6, 22],
    [16, 16],
  ]);
});

test("an image of 0s and 1s is two phases, and truths mark the pores", async () => {
  const values = [0, 1, 0, 0, 0, 0];
  expect(await kappaOf(sceneOf(array([2, 3], values, { content: "image" })))).toEqual([1, 1, 1, 1, 1e4, 1]);
  expect(await kappaOf(sceneOf(array([2, 3], values, { content: "image" }), "perforations"))).toHaveLength(5);
  expect(await kappaOf(sceneOf(array([2, 3], values, { content: "boolean" }), "perforations"))).toHaveLength(1);
  expect(await kappaOf(sceneOf(array([1, 3], [0.05, 1, 4])))).toEqual([0.05, 1, 4]);
});

test("a noisy picture is cut between its two shades", () => {
  const random = seededRandom(1);
  const data = array(
    [20, 20],
    counting(400).map((k) => (k % 5 ? 40 : 200) + 30 * random()),
    { content: "image" },
  );
  const plane = blockOf(data, {});
  const { threshold } = usualPhases(plane, statisticsOf(plane.values), data, "perforations");
  expect(Math.abs(threshold - 135)).toBeLessThan(3);
});

test("transforms and rescaled contrasts give the κ asked for, and negative values are not guessed at", async () => {
  const signed = array([1, 3], [-1.5, 0.5, 2.5]);
  expect(() => sceneOf(signed)).toThrow(/κ cannot be negative.*exp/);
  expect(await kappaOf(sceneOf(signed, "coefficient", {}, { transform: "exp(v)" }))).toEqual(
    [-1.5, 0.5, 2.5].map(Math.exp),
  );
  for (const data of [signed, array([1, 3], [0.02, 0.2, 2])])
    for (const [k, kappa] of (await kappaOf(sceneOf(data, "coefficient", {}, { contrast: 1e6 }))).entries())
      expectNear(kappa, 1e3 ** k, 1e-8);
  expect(await kappaOf(sceneOf(array([1, 4], [2.5, Number.NaN, 0, 3.5])))).toEqual([2.5, 3.5]);
});

test("holes laid over a scene keep its medium", async () => {
  const data = array([2, 2], [0, 1, 0, 0], { content: "image" });
  const plane = blockOf(data, {});
  const facts = statisticsOf(plane.values);
  const meaning = usualMeaning(plane, facts, data, "perforations");
  const base = loadScene({ mesh: { coarse: [2, 2], refine: 2 }, medium: { background: 7 } });
  expect(await kappaOf(sceneWithBlock(base, plane, meaning, interpret(plane, facts, meaning)))).toEqual(
    Array(12).fill(7),
  );
});

test("indices of length 1 are dropped from an array with more than three", async () => {
  const { arrays } = await readData(writeNpy(Float64Array.from(counting(6)), [1, 2, 3, 1]));
  expect(lying(arrays[0], {})).toEqual([
    [3, 2],
    [4, 5, 6, 1, 2, 3],
  ]);
});

test("a map's corner is kept, unless rounding would blur so small a grid", () => {
  const at = (origin) => sceneOf(array([2, 3], counting(6), { spacing: [10, 10], origin })).domain.origin;
  expect([at([4e3, 5e2]), at([4e6, 5e5])]).toEqual([[5e2, 4e3], undefined]);
});

test("pores that do not connect are said to carry no flow, and no method is blamed", async () => {
  const rock = (open) =>
    array(
      [24, 24],
      counting(576).map((k) => Number(Math.floor((k - 1) / 24) === 10 && !(open && k % 24 === 7))),
      { content: "image" },
    );
  const [shut, open] = await Promise.all(
    [false, true].map((gap) =>
      judged(sceneOf(rock(gap), "perforations", { drive: "up", method: { type: "cem", layers: 1 } })),
    ),
  );
  expect(codesOf(shut)).toEqual(["no-flow", "zero-reference"]);
  expect(shut.warnings[0].message).toMatch(/no path joins/);
  expect(shut.diagnosis).toMatchObject({ title: "Nothing flows.", expectedError: 0 });
  expect(codesOf(open)).not.toContain("no-flow");
  expect(open.diagnosis.expectedError).toBeGreaterThan(0);
});

/** A ring between the radii 1 and 4, with a corner at each side of its box. */
function ring(placement) {
  const [around, across] = [16, 6];
  const nodes = [...Array(around * across).keys()];
  const points = nodes.flatMap((k) =>
    [Math.cos, Math.sin].map((part) => (1 + 0.6 * Math.floor(k / around)) * part((2 * Math.PI * k) / around)),
  );
  const corners = nodes.slice(0, -around).flatMap((k) => {
    const next = (k + 1) % around ? k + 1 : k + 1 - around;
    return [k, k + around, next + around, next];
  });
  const mesh = {
    points: Float64Array.from(points),
    corners: Int32Array.from(corners),
    starts: Int32Array.from({ length: corners.length / 4 + 1 }, (_, c) => 4 * c),
    fileNodes: Int32Array.from(nodes),
    fileNodeCount: nodes.length,
    cellGroups: [],
    lineGroups: [],
  };
  return sceneOfMesh(mesh, [-4, -4, 4, 4], { materials: [], conditions: [] }, placement);
}

test("a flow between sides that a mesh does not have is named as the cause", async () => {
  expect((await solve(ring({ drive: "up" }))).warnings[0].message).toMatch(/no edge lies on the bottom or top/);
  expect(codesOf(await solve(ring({})))).not.toContain("no-flow");
});

test("a small mesh's usual coarse grid has free nodes", async () => {
  expect((await solve(ring({ method: { type: "lod" } }))).dofs.coarse).toBeGreaterThan(0);
});

test("regions join through sides, and not through corners", () => {
  const plane = blockOf(array([3, 3], [1, 0, 0, 0, 1, 0, 1, 1, 1]), {});
  expect(connectionsOf(plane, Boolean)).toEqual({ regions: 2, spans: [true, false] });
});

test.each([
  ["uint8", (k) => k % 256],
  ["int32", (k) => -k],
  ["float32", (k) => k / 4],
  ["float64", (k) => (k % 9 ? k / 3 : Number.NaN)],
])("numbers that fit %s come back exactly", (type, value) => {
  const values = Float64Array.from(counting(1000), value);
  const packed = JSON.parse(JSON.stringify(packNumbers(values)));
  expect(packed.type).toBe(type);
  expect(Float64Array.from(unpackNumbers(packed, []))).toEqual(values);
  for (const length of [999, 1001]) expect(() => unpackNumbers({ ...packed, length }, [])).toThrow(/damaged/);
});

test.each([[{ type: "elasticity" }], [{ type: "diffusion", transient: true, endTime: 1e3 }]])(
  "a grid goes into a scene with the problem %j, and stiffens it",
  async (problem) => {
    const scene = loadScene({ mesh: { coarse: [2, 2], refine: 4 }, problem, method: { type: "gmsfem" } });
    const data = array([8, 8], Array(64).fill(4));
    const plane = blockOf(data, {});
    const facts = statisticsOf(plane.values);
    const meaning = { kind: "values", transform: "v" };
    const merged = sceneWithBlock(scene, plane, meaning, interpret(plane, facts, meaning));
    expect(merged.problem).toEqual(scene.problem);
    // By the end time the diffusion is steady.
    expectNear((await solve(merged)).reference.l2, (await solve(scene)).reference.l2 / 4, 1e-9);
    expect(sceneOf(data, "coefficient", { method: scene.method }).problem.type).toBe("diffusion");
  },
);

test("zeros among permeabilities seal, while codes and shades are phases", async () => {
  expect(await kappaOf(sceneOf(array([1, 3], [40, 250, 0])))).toEqual([40, 250]);
  expect(await kappaOf(sceneOf(array([1, 3], [1, 2, 0], { name: "perm" })))).toEqual([1, 2]);
  expect(await kappaOf(sceneOf(array([1, 3], [1, 2, 0])))).toEqual([100, 1e4, 1]);
  expect(await kappaOf(sceneOf(array([1, 2], [255, 0])))).toEqual([1e4, 1]);
});

test("the array that is named as κ is the usual one, and kx and ky make a tensor that features do not take", async () => {
  const rows = [0, 1, 2, 3].map((k) => `${k % 2},${k >> 1},0.2,8,2`);
  const { arrays } = await readData(new TextEncoder().encode(`x,y,poro,kx (mD),ky (mD)\n${rows.join("\n")}`));
  const scene = sceneOf(arrayNamed(arrays), "coefficient", { drive: "up", method: { type: "fine" } });
  expectNear((await solve(scene)).reference.energy ** 2, 2, 1e-12);
  const features = [{ shape: { type: "rectangle", min: [-0.5, 0.5], max: [1.5, 1.5] }, value: 6 }];
  const medium = { ...scene.medium, grid: { ...scene.medium.grid, transform: "v^2" }, features };
  expectNear((await solve({ ...scene, medium })).reference.energy ** 2, 2 / (1 / 4 + 1 / 6), 1e-12);
  expect(() => loadScene({ medium, problem: { type: "elasticity" } })).toThrow(/cannot take a tensor/);
});

test("SPE10's list of three permeabilities is one tensor", () => {
  const cells = 60 * 220 * 85;
  const list = {
    ...array([3 * cells], []),
    values: new Uint8Array(3 * cells).fill(3, 0, 2 * cells).fill(1, 2 * cells),
  };
  const { values, diagonal } = partOf(reshaped(list, likelyShapes(3 * cells)[0]), { axis: 1 });
  expect([values.length, values[0], diagonal[1].values[0]]).toEqual([60 * 85, 3, 1]);
});
