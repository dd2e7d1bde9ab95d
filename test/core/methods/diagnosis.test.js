import { expect, test } from "vitest";
import { createEngine } from "../../../src/core/runtime/engine";
import { circle, codesOf, expectNear, judged, readCase, solve, study, withMethod } from "../../support";

const twin = readCase("twin-channels");
const engine = createEngine();
const mended = (scene, { diagnosis }) => judged(withMethod(scene, diagnosis.fix.method), {}, engine);
const FIX = { fix: true };

test("one mode short flags exactly row 5, and the fix brings 56% to 4%", async () => {
  const scene = readCase("twin-channels-one-mode");
  const blind = await solve(scene, { reference: false, ...FIX }, engine);
  expect(blind.warnings).toMatchObject([
    { code: "mode-left-out", cells: Array.from({ length: 10 }, (_, i) => [i, 5]) },
    { code: "large-error" },
  ]);
  expectNear(blind.diagnosis.expectedError, 0.56, 0.05);
  const fixed = await mended(scene, blind);
  expect(blind.diagnosis.fix.method.modes).toBe(2);
  expectNear(fixed.errors.energy, 0.04, 0.02);
  expect(fixed.warnings).toEqual([]);
});

test.each([2, 3])("%i layers are blamed on the layers, and the fix mends them", async (layers) => {
  const scene = withMethod(twin, { layers });
  const summary = await judged(scene, {}, engine);
  expect(codesOf(summary)).toEqual(["too-few-layers", ...(layers === 2 ? ["large-error"] : [])]);
  const grown = await judged(withMethod(scene, { layers: "auto" }), {}, engine);
  expect(grown).toMatchObject({ basis: { layers: 4 }, diagnosis: { verdict: "healthy" } });
  expect((await mended(scene, await solve(scene, FIX, engine))).errors.energy).toBeLessThan(summary.errors.energy / 2);
});

test("a left-out mode is found even where wide patches hide it", async () => {
  const features = twin.medium.features.map((feature) => ({ ...feature, value: 1e6 }));
  const { diagnosis, errors } = await judged({
    ...withMethod(twin, { modes: 1, layers: 7 }),
    medium: { ...twin.medium, features },
  });
  expectNear(errors.energy, 0.78, 0.02);
  expect(diagnosis.verdict).toBe("mode-left-out");
});

test("a cut inside a multiple eigenvalue is noted without a warning, and one more mode clears it", async () => {
  const scene = { mesh: { coarse: [5, 5], refine: 6 }, method: { type: "cem", modes: 2, eigenBoundary: "natural" } };
  const summary = await judged(scene);
  expect([summary.diagnosis.verdict, summary.warnings]).toEqual(["multiple-eigenvalue", []]);
  expect((await judged(withMethod(scene, { modes: 3 }))).diagnosis.verdict).toBe("healthy");
});

test("GMsFEM flags nodes, and automatic modes mend it", async () => {
  const scene = { ...twin, method: { type: "gmsfem", modes: 1 } };
  const summary = await solve(scene, FIX, engine);
  expect(summary.diagnosis.verdict).toBe("mode-left-out");
  expect(summary.diagnosis.nodes).toContainEqual([5, 5]);
  const fixed = await mended(scene, summary);
  expect(fixed.diagnosis.verdict).not.toBe("mode-left-out");
  expect(fixed.errors.energy).toBeLessThan(summary.errors.energy / 2);
  expect(summary.diagnosis.fix.method.modes).toBe("auto");
});

test.each(["cem", "gmsfem", "lod"])(
  "%s blames a source inside a barrier, and marks the cell that holds it",
  async (type) => {
    const features = [{ shape: circle(0.3, 0.7, 0.08), value: 1e-4 }];
    const scene = { mesh: { coarse: [5, 5], refine: 8 }, medium: { features }, method: { type } };
    const summary = await solve(scene, FIX);
    expect(summary.diagnosis).toMatchObject({ title: "A source lies inside low κ.", cells: [[1, 3]] });
    expect(codesOf(summary)).toEqual(["unresolved-source", "large-error"]);
    expect(summary.diagnosis.fix.method).not.toHaveProperty("type");
    expect((await mended(scene, summary)).errors.energy).toBeLessThan(summary.errors.energy / 2);
  },
);

test("an exact solution raises no alarm", async () => {
  const { errors, diagnosis } = await judged({ ...withMethod(twin, { modes: 3, layers: 1 }), mesh: { refine: 1 } });
  expect(errors.energy).toBeLessThan(1e-9);
  expect(diagnosis).toMatchObject({ verdict: "healthy", alarming: false });
});

const randomMedium = (seed, value, method) => ({
  mesh: { coarse: [12, 12], refine: 8 },
  medium: { features: [{ shape: { type: "random", kind: "channels", count: 8, size: [0.015, 0.025], seed }, value }] },
  method: { type: "cem", ...method },
});
const MEDIA = [1e2, 1e3, 1e4, 1e5, 1e6].flatMap((contrast, k) => [1, 2, 3].map((n) => [3 * k + n, contrast]));

test.each(MEDIA)(
  "on random channels (seed %i, contrast %d) the automatic options come within twice the unlocalised error",
  async (seed, contrast) => {
    const own = createEngine();
    const run = (layers) => solve(randomMedium(seed, contrast, { modes: "auto", layers }), { diagnose: false }, own);
    const [automatic, global] = [await run("auto"), await run("all")];
    const target = 2 * global.errors.energy;
    expect(automatic.errors.energy).toBeLessThanOrEqual(target);
    // At most two layers more than needed: three fewer, or fewer still, must miss the target.
    for (let layers = 1; layers <= automatic.basis.layers - 3; layers++)
      expect((await run(layers)).errors.energy).toBeGreaterThan(target);
  },
);

test.each(MEDIA.filter(([seed]) => seed % 3 === 1))(
  "on random channels (seed %i, contrast %d) alarms are neither missed nor false",
  async (seed, contrast) => {
    const own = createEngine();
    for (const modes of [1, 3]) {
      const blamed = (await study(randomMedium(seed, contrast, { modes, layers: 0 }), { diagnose: true }, own))
        .judgement;
      const needed = blamed.diagnosis.verdict === "mode-left-out" ? blamed.proposed[0].method.modes : 0;
      const best = await solve(
        randomMedium(seed, contrast, { modes: Math.max(modes, needed), layers: "all" }),
        { diagnose: false },
        own,
      );
      for (const layers of [2, 5]) {
        const { errors, diagnosis } = await judged(randomMedium(seed, contrast, { modes, layers }), {}, own);
        const alarmed = ["mode-left-out", "too-few-layers"].includes(diagnosis.verdict);
        const unlocalised = await solve(
          randomMedium(seed, contrast, { modes: modes === 1 ? "auto" : modes, layers: "all" }),
          { diagnose: false },
          own,
        );
        if (alarmed) expect(errors.energy).toBeGreaterThan(1.1 * best.errors.energy);
        else expect(errors.energy).toBeLessThan(2 * unlocalised.errors.energy);
      }
    }
  },
);

test("a source between wide channels is blamed, though κ is nowhere low", async () => {
  const features = [0.2, 0.4, 0.6, 0.8].map((y) => ({
    shape: {
      type: "channel",
      points: [
        [0, y],
        [1, y],
      ],
      width: 0.08,
    },
    value: 1e4,
  }));
  const scene = {
    mesh: { coarse: [6, 6], refine: 10 },
    medium: { features },
    method: { type: "cem", modes: 1, layers: "all" },
  };
  const before = await solve(scene, FIX);
  expect(codesOf(before)).toEqual(["unresolved-source", "large-error"]);
  expect((await mended(scene, before)).errors.energy).toBeLessThan(0.5 * before.errors.energy);
});
