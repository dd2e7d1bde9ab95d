import { afterEach, expect, test } from "vitest";
import { limitMemory, MEMORY_LIMIT } from "../../../src/core/solvers/cost";
import { withAccuracy } from "../../../src/core/study/catalogue/choices";
import { forecast } from "../../../src/core/study/scene/forecast";
import { loadScene } from "../../../src/core/study/scene/load";
import { withSettings } from "../../../src/core/study/scene/settings";
import { channel, circle, codesOf, diffusion, inspect, solve } from "../../support";

const features = [
  { shape: circle(0.3, 0.25, 0.1), value: 1e-3 },
  { shape: channel(0.05, [0.1, 0.65], [0.9, 0.65]), value: 1e4 },
  { shape: channel(0.05, [0.1, 0.775], [0.9, 0.775]), value: 1e4 },
];
const scene = { version: 2, mesh: { coarse: [5, 5], refine: 5 }, medium: { features } };
const solved = (method, change) => solve({ ...scene, ...change, method }, { diagnose: false });
const pulse = { ...diffusion(0), transient: true, steps: 3, initial: "exp(-50*((x - 0.5)^2 + (y - 0.5)^2))" };

afterEach(() => limitMemory(MEMORY_LIMIT));

test("steady diffusion that names no method is solved to 1%, with few unknowns", async () => {
  const { errors, dofs, accuracy } = await solved(undefined);
  expect(errors.energy).toBeLessThan(0.01);
  expect(dofs.coarse).toBeLessThan(dofs.fine / 5);
  expect(accuracy).toMatchObject({ asked: 0.01, reached: true, chosen: { sourceCorrector: true } });
});

test("a method that is named, in a field or in a setting, asks for no accuracy", async () => {
  const { errors, accuracy } = await solved({ type: "cem", modes: 3, layers: 4 });
  expect([errors.energy > 0.05, accuracy]).toEqual([true, undefined]);
  expect(withSettings(scene, [["method.layers", 2]]).method.accuracy).toBe("off");
  expect(loadScene({ ...scene, version: 1 }).method).toMatchObject({ accuracy: "off", modes: 3, layers: 4 });
});

test.each([
  ["cem", 1e-4, diffusion(1)],
  ["cem", 0.01, { type: "elasticity" }],
  ["cem", 0.01, pulse],
  ["gmsfem", 1e-4, diffusion(1)],
  ["gmsfem", 0.01, pulse],
])("%s stays below %f in %j", async (type, asked, problem) => {
  const { errors, accuracy } = await solved({ type, accuracy: asked }, { problem });
  expect(errors.energy).toBeLessThan(asked);
  expect(accuracy.reached).toBe(true);
});

test.each([
  [{ type: "cem", sourceCorrector: "off" }, { sourceCorrector: false }],
  [{ type: "cem", layers: 1 }, { layers: 1 }],
  [{ type: "gmsfem", modes: 2 }, { modes: { least: 2, most: 2 } }],
  [{ type: "gmsfem", enrich: "none" }, { enrichment: undefined }],
])("what %j names stays fixed, and the rest makes up for it", async (method, chosen) => {
  const { errors, accuracy } = await solved({ ...method, accuracy: 0.1 });
  expect(errors.energy).toBeLessThan(0.1);
  expect(accuracy.chosen).toMatchObject(chosen);
});

test("the inspector shows the modes that were chosen", async () => {
  const method = { type: "cem", sourceCorrector: "off", accuracy: 0.05 };
  const { spectrum } = await inspect({ ...scene, method }, "cell", [1, 1]);
  const plain = await inspect({ ...scene, method: { type: "cem" } }, "cell", [1, 1]);
  expect(spectrum.kept).toBeGreaterThan(plain.spectrum.kept);
});

test("an accuracy that the named options rule out is reported", async () => {
  const result = await solved({ type: "cem", modes: 1, layers: 1, accuracy: 0.01 });
  expect(result.accuracy.reached).toBe(false);
  expect(codesOf(result)).toContain("accuracy-not-reached");
});

test("an accuracy that needs too much memory is reported, with the best result that fits", async () => {
  const method = { type: "cem", layers: 1, accuracy: 1e-6 };
  limitMemory(forecast(loadScene({ ...scene, method }), true).bytes + 1e5);
  const { warnings } = await solved(method);
  expect(warnings.find(({ code }) => code === "accuracy-not-reached").message).toMatch(/memory/);
});

test.each([
  [{ type: "cem", accuracy: 1 }, /0\.01 for 1%/],
  [{ type: "gmsfem-dg", accuracy: 0.01 }, /an accuracy needs a partition of unity/],
])("%j is refused", (method, reason) => expect(() => loadScene({ ...scene, method })).toThrow(reason));

test("the app's control hands over the options that an accuracy chooses, but only at first", () => {
  const named = loadScene({ ...scene, method: { type: "cem", modes: 2, layers: 4, form: "constrained" } });
  const asking = loadScene(withAccuracy(named, 0.01));
  expect(asking.method).toMatchObject({ accuracy: 0.01, modes: "enough", layers: "auto", form: "constrained" });
  const pinned = { ...asking, method: { ...asking.method, modes: 5 } };
  expect(loadScene(withAccuracy(pinned, 0.001)).method.modes).toBe(5);
});

test("omitted modes include all below the gap, and at least three", async () => {
  const three = [0.43, 0.49, 0.57].map((y) => ({ shape: channel(0.02, [0.1, y], [0.9, y]), value: 1e6 }));
  const crossed = { ...scene, mesh: { coarse: [5, 5], refine: 10 }, method: { type: "cem", layers: 1 } };
  const elastic = { ...crossed, medium: { features: three }, problem: { type: "elasticity" } };
  // Each of the three bars has three rigid motions.
  expect((await inspect(elastic, "cell", [2, 2])).spectrum.kept).toBeGreaterThanOrEqual(9);
  expect((await inspect({ ...crossed, medium: {} }, "cell", [2, 2])).spectrum.kept).toBe(3);
});

test("omitted layers suit a run in time whose steady solution is zero", async () => {
  const [automatic, global] = [{}, { layers: "all" }].map((layers) => ({ type: "cem", ...layers }));
  const errorWith = async (method) => (await solved(method, { problem: pulse })).errors.energy;
  expect(await errorWith(automatic)).toBeLessThan(1.2 * (await errorWith(global)));
});
