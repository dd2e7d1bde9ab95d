import { expect, test } from "vitest";
import { WAVES } from "../../src/content/examples/waves";
import { fieldRaster, mediumRaster, sampleRaster } from "../../src/core/display/raster";
import { loadWork } from "../../src/core/io/work";
import { createEngine } from "../../src/core/runtime/engine";
import { inspectionNumbers } from "../../src/core/study/inspection-numbers";
import { withSettings } from "../../src/core/study/scene/settings";
import { countingEngine, expectNear, inspect, largest, solve, study } from "../support";

const engine = createEngine();
const errorsOf = async (scene, ...settings) =>
  (await solve(withSettings(scene, settings, true), { diagnose: false }, engine)).errors;
const [Q1, CEM] = ["coarse-fem", "cem-helmholtz"].map((name) => ["method.type", name]);

const NOTES = {
  async "wave-out-of-phase"(scene) {
    expect((await errorsOf(scene)).l2).toBeGreaterThan(0.9);
    expect((await errorsOf(scene, CEM)).l2).toBeLessThan(1e-3);
  },
  async "wave-three-ways"(scene, { compare }) {
    const errors = [];
    for (const { method } of compare.variants) errors.push((await errorsOf(scene, ["method", method])).l2);
    expect([errors[0] > 5 * errors[1], errors[1] > 50 * errors[2]]).toEqual([true, true]);
  },
  async "wave-lens"(scene) {
    const counting = countingEngine();
    const { model, outcome } = await study(scene, { diagnose: false }, counting.engine);
    const modulus = (x, y) => sampleRaster(fieldRaster(model, outcome.field), mediumRaster(model), [x, y]);
    expect(modulus(0.85, 0.52)).toBeGreaterThan(2 * modulus(0.85, 0.72));
    counting.take();
    await study(withSettings(scene, [["problem.point", [0.13, 0.3]]]), { diagnose: false }, counting.engine);
    expect(counting.take()).toEqual({ "cem-wave-patch": 1 });
  },
  async "wave-basis"(scene) {
    const at = (k, cell) => inspect(withSettings(scene, [["problem.wavenumber", k]]), "cell", cell, engine);
    const imaginary = ({ construction }) => largest(construction[1].functions[0].field.values.filter((_, k) => k % 2));
    expect([imaginary(await at(32, [0, 4])) > 0, imaginary(await at(32, [4, 4]))]).toEqual([true, 0]);
    expect(inspectionNumbers(await at(32, [0, 4])).rate.amplitude).toBeLessThan(0.2);
    expect(inspectionNumbers(await at(42, [0, 4])).rate.amplitude).toBeGreaterThan(0.5);
  },
  async "wave-layers"(scene) {
    const at = async (coarse, ...settings) => (await errorsOf(scene, ["coarse", coarse], ...settings)).energy;
    expect(await at(25, ["method.layers", 1])).toBeGreaterThan(2 * (await at(10, ["method.layers", 1])));
    expect(await at(25, ["method.layers", 3])).toBeLessThan((await at(10, ["method.layers", 3])) / 5);
    expect(await at(25, Q1)).toBeGreaterThan(0.4);
  },
  async "wave-pollution"(scene) {
    const at = async (k, method) => (await errorsOf(scene, method, ["problem.wavenumber", k], ["coarse", k])).l2;
    expectNear((await at(24, Q1)) / (await at(8, Q1)), 3, 0.25);
    for (const k of [8, 24]) expect(await at(k, CEM)).toBeLessThan((await at(k, Q1)) / 1000);
  },
};

test.each(WAVES)("the example $id shows what its note says, with no stray warning", async ({ id, scene, view }) => {
  const work = loadWork({ mesoscope: 1, scene, view });
  const { warnings } = await solve(work.scene, { diagnose: true }, engine);
  const expected = id === "wave-out-of-phase" ? ["wave-too-short", "large-error"] : [];
  expect(warnings.map(({ code }) => code)).toEqual(expected);
  await NOTES[id](work.scene, work.view);
});
