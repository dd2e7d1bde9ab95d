import { expect, test } from "vitest";
import { Cache } from "../../../src/core/runtime/cache";
import { createEngine } from "../../../src/core/runtime/engine";
import { circle, countingEngine, diffusion, study, withMethod } from "../../support";

/** No two cells are alike, so no task is shared. The inclusion lies inside cell (1, 1). */
const sceneWith = (method, x = 0.18) => ({
  mesh: { coarse: [8, 8], refine: 6 },
  medium: {
    background: "2 + sin(7*x + 3*y) * cos(5*y - 2*x)",
    features: [{ shape: circle(x, 0.19, 0.03), value: 1e3 }],
  },
  method,
});
const [CEM, GMSFEM] = [
  { type: "cem", modes: 3, layers: 2 },
  { type: "gmsfem", modes: 4 },
];
const BASIS_ONLY = { reference: false, diagnose: false };

async function tasksAfter(first, second) {
  const { engine, take } = countingEngine();
  await study(first, BASIS_ONLY, engine);
  take();
  await study(second, BASIS_ONLY, engine);
  return take();
}

test.each([CEM, GMSFEM, { type: "msfem" }, { type: "lod" }])(
  "a new source redoes no basis of $type",
  async (method) => {
    expect(await tasksAfter(sceneWith(method), { ...sceneWith(method), problem: diffusion("x*y") })).toEqual({});
  },
);

test("a change of layers redoes no eigenproblem", async () => {
  expect(await tasksAfter(sceneWith(CEM), sceneWith({ ...CEM, layers: 3 }))).toEqual({ "cem-patch": 64 });
});

test.each([-1, 1])("a change of %i mode reuses the spectrum", async (change) => {
  expect(await tasksAfter(sceneWith(CEM), sceneWith({ ...CEM, modes: 3 + change }))).toEqual({
    "cem-cell": 64,
    "cem-patch": 64,
  });
  expect(await tasksAfter(sceneWith({ ...GMSFEM, modes: 6 }), sceneWith({ ...GMSFEM, modes: 6 + change }))).toEqual({
    products: 81,
    "cell-energy": 64,
  });
});

test("a moved shape redoes only the patches that it touches", async () => {
  expect(await tasksAfter(sceneWith(CEM), sceneWith(CEM, 0.2))).toEqual({
    spectrum: 1,
    "cem-cell": 1,
    "cem-patch": 16,
  });
  expect(await tasksAfter(sceneWith(GMSFEM), sceneWith(GMSFEM, 0.2))).toEqual({
    "harmonic-hats": 1,
    spectrum: 4,
    products: 4,
    "cell-energy": 9,
  });
});

test("an edit keeps the source's integrals, and sees every parameter of the source and the background", async () => {
  const sceneAt = (parameters, x) => ({
    parameters,
    mesh: { coarse: [3, 2], refine: 15 },
    medium: {
      background: "a + x*y",
      features: [{ shape: { type: "circle", center: [x, 0.5], radius: 0.2 }, value: "c" }],
    },
    problem: { type: "diffusion", source: "b*x + y" },
    method: { type: "fem" },
  });
  const engine = createEngine();
  const first = await study(sceneAt({ a: 1, b: 2, c: 50 }, 0.3), BASIS_ONLY, engine);
  for (const change of [{ c: 9 }, { a: 3 }, { b: 5 }, {}]) {
    const scene = sceneAt({ a: 1, b: 2, c: 50, ...change }, 0.6);
    const [warm, cold] = [await study(scene, BASIS_ONLY, engine), await study(scene, BASIS_ONLY)];
    expect(warm.model.whole.kappa).toEqual(cold.model.whole.kappa);
    expect(warm.loads.source).toEqual(cold.loads.source);
    expect(warm.loads.source === first.loads.source).toBe(!change.b);
  }
});

test("the cache counts a large value for as long as a later one holds it", () => {
  const cache = new Cache(Infinity);
  const large = Array.from({ length: 200 }, () => new Uint8Array(1e4));
  cache.set("large", large);
  cache.set("holder", { large, part: large[0] });
  expect(cache.bytes).toBeLessThan(2.1e6);
  cache.set("large", 0);
  expect(cache.bytes).toBeGreaterThan(2e6);
  cache.set("holder", 0);
  expect(cache.bytes).toBeLessThan(1e3);
});

test("identical cells are solved once", async () => {
  const { engine, take } = countingEngine();
  await study({ mesh: { coarse: [12, 12], refine: 4 }, method: { type: "cem", layers: 1 } }, BASIS_ONLY, engine);
  // Corners, sides and interior; and five places along each axis for a patch against the sides.
  expect(take()).toEqual({ spectrum: 9, "cem-cell": 9, "cem-patch": 25 });
});

test.each([CEM, GMSFEM])("a result of $type does not depend on what was cached", async (method) => {
  const engine = createEngine();
  for (const earlier of [withMethod(sceneWith(method), { modes: 11 }), sceneWith(method, 0.3)])
    await study(earlier, {}, engine);
  const [warm, cold] = [await study(sceneWith(method), {}, engine), await study(sceneWith(method))];
  expect(warm.outcome.field).toEqual(cold.outcome.field);
});

test("a cancelled solve stops at the next task, and spoils nothing", async () => {
  const { engine, take } = countingEngine();
  const controller = new AbortController();
  const onProgress = ({ done }) => done > 0 && controller.abort();
  await expect(study(sceneWith(CEM), { signal: controller.signal, onProgress }, engine)).rejects.toThrow(/aborted/);
  expect(take()).toEqual({ spectrum: 1 });
  expect((await study(sceneWith(CEM), {}, engine)).outcome.field).toEqual((await study(sceneWith(CEM))).outcome.field);
});

test("the cache forgets the oldest entry first, and counts a shared buffer once", () => {
  const cache = new Cache(2.5e6);
  const megabyte = () => new Uint8Array(1e6);
  const shared = megabyte();
  for (const [key, value] of [
    ["a", shared],
    ["b", { shared }],
    ["c", megabyte()],
  ])
    cache.set(key, value);
  expect(cache.get("a")).toBe(shared);
  cache.set("d", megabyte());
  expect(["a", "b", "c", "d"].filter((key) => cache.get(key))).toEqual(["a", "d"]);
  expect(cache.bytes).toBeLessThan(2.01e6);
});
