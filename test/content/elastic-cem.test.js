import { expect, test } from "vitest";
import { ELASTIC_CEM } from "../../src/content/examples/elastic-cem";
import { mediumRaster } from "../../src/core/display/raster";
import { loadWork } from "../../src/core/io/work";
import { createEngine } from "../../src/core/runtime/engine";
import { targetNear } from "../../src/core/study/inspect";
import { withSettings } from "../../src/core/study/scene/settings";
import { codesOf, inspectAt, largest, solve, study, withMethod } from "../support";

const engine = createEngine();
const selected = (solved, { selection }) =>
  inspectAt(solved, targetNear(solved.scene, mediumRaster(solved.model).sites, selection));
const outside = async (solved, view) => (await selected(solved, view)).decay.tailEnergy[4];
const quickly = (scene) => solve(scene, { diagnose: false }, engine);

const NOTES = {
  async "elastic-cell-modes"(solved, view) {
    const { values } = (await selected(solved, view)).spectrum;
    expect(values.filter((value) => value < 1e-9).length).toBe(3);
    expect(values[6]).toBeGreaterThan(100 * values[5]);
  },
  "elastic-basis-relaxed"(solved) {
    expect(solved.summary().errors.energy).toBeLessThan(0.05);
  },
  async "elastic-basis-constrained"(solved, view) {
    const relaxed = await study(withMethod(solved.scene, { form: "relaxed" }), {}, engine);
    expect(await outside(solved, view)).toBeGreaterThan(10 * (await outside(relaxed, view)));
    expect(solved.summary().errors.energy).toBeGreaterThan(0.2);
  },
  async "elastic-layers"({ scene }, { sweep }) {
    const errors = [];
    for (const contrast of [100, 1e4]) {
      for (const method of sweep.methods) {
        const settings = [
          ["method.type", method],
          ["method.layers", 2],
          ["contrast", contrast],
        ];
        errors.push((await quickly(withSettings(scene, settings))).errors.energy);
      }
    }
    for (const [better, worse] of [
      [0, 1],
      [2, 3],
      [0, 2],
      [1, 3],
    ])
      expect(errors[better]).toBeLessThan(errors[worse]);
  },
  async "elastic-cells-apart"(solved) {
    const { jumps } = solved.summary();
    expect(jumps.largest).toBeLessThan(0.01);
    const [{ values }] = solved.outcome.extras();
    const peak = values.indexOf(largest(values));
    const [x, y] = solved.model.mesh.points.subarray(2 * peak, 2 * peak + 2);
    expect(Math.hypot(Math.abs(x - 0.5) - 18 / 42, y - 0.5)).toBeLessThan(0.1);
    expect((await quickly(withMethod(solved.scene, { penalty: 40 }))).jumps.largest).toBeLessThan(jumps.largest / 5);
  },
  async "elastic-rigid-only"(solved) {
    const { errors, diagnosis } = (await solved.withFix()).summary();
    expect(errors.energy).toBeGreaterThan(0.2);
    expect(diagnosis.fix.method.modes).toBe(6);
    expect((await quickly(withMethod(solved.scene, diagnosis.fix.method))).errors.energy).toBeLessThan(0.01);
  },
};

const WARNINGS = {
  "elastic-basis-constrained": ["too-few-layers", "large-error"],
  "elastic-rigid-only": ["mode-left-out", "large-error"],
};

test.each(ELASTIC_CEM)("the example $id shows what its note says, with no stray warning", async (example) => {
  const { scene, view } = loadWork({ mesoscope: 1, scene: example.scene, view: example.view });
  const solved = await study(scene, { diagnose: true }, engine);
  expect(codesOf(solved.summary())).toEqual(WARNINGS[example.id] ?? []);
  await NOTES[example.id](solved, view);
});
