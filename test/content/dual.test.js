import { expect, test } from "vitest";
import { DUAL } from "../../src/content/examples/dual";
import { fieldRaster, mediumRaster, sampleRaster } from "../../src/core/display/raster";
import { componentsIn } from "../../src/core/fem/components";
import { loadWork } from "../../src/core/io/work";
import { createEngine } from "../../src/core/runtime/engine";
import { targetNear } from "../../src/core/study/inspect";
import { inspectionNumbers } from "../../src/core/study/inspection-numbers";
import { withSettings } from "../../src/core/study/scene/settings";
import { expectNear, gap, inspectAt, largest, study } from "../support";

const engine = createEngine();
const changed = ({ scene }, ...settings) => study(withSettings(scene, settings), { diagnose: false }, engine);
const errorOf = async (solved, ...settings) => (await changed(solved, ...settings)).summary().errors.energy;
const inspected = (solved, { selection }) =>
  inspectAt(solved, targetNear(solved.scene, mediumRaster(solved.model).sites, selection));
const pressuresOf = ({ outcome }) => componentsIn(outcome.field, 2);

/** The solution at a point, or one of its parts. */
function along({ model, outcome }, part) {
  const [raster, medium] = [fieldRaster(model, outcome.field), mediumRaster(model)];
  return (x, y) => sampleRaster(part ? raster.parts[part] : raster, medium, [x, y]);
}

const NOTES = {
  async "dual-pressures"(solved) {
    const [first, second] = [along(solved, "x"), along(solved, "y")];
    expectNear(first(0.15, 0.21), first(0.85, 0.21), 0.01);
    expectNear(second(0.21, 0.15), second(0.21, 0.85), 0.01);
    const [alone] = pressuresOf(await changed(solved, ["problem.exchange", 0]));
    expect(gap(pressuresOf(solved)[0], alone)).toBeLessThan(0.02 * largest(alone));
    const tied = pressuresOf(await changed(solved, ["problem.exchange", 1e5]));
    expect(gap(...tied)).toBeLessThan(0.1 * largest(tied[0]));
  },
  "dual-difference"(solved) {
    const [first, second] = pressuresOf(solved);
    expect(first.filter((value, k) => value < second[k] - 1e-12).length).toBeLessThan(first.length / 1000);
    expect(largest(second)).toBeGreaterThan(0.01 * largest(first));
  },
  async "dual-spectrum"(solved, view) {
    const { eigenvalues } = inspectionNumbers(await inspected(solved, view));
    expect([eigenvalues[7] < 0.01, eigenvalues[8] > 1]).toEqual([true, true]);
  },
  async "dual-basis"(solved, view) {
    const { field } = (await inspected(solved, view)).construction.find(({ id }) => id === "basis").functions[
      view.functionIndex
    ];
    const sizes = componentsIn(field.values, 2).map(largest);
    expect(Math.min(...sizes) / Math.max(...sizes)).toBeGreaterThan(0.3);
  },
  async "dual-leak"(solved, view) {
    const rateOf = async (each) => inspectionNumbers(await inspected(each, view)).rate.amplitude;
    expect(await rateOf(solved)).toBeGreaterThan(0.7);
    expectNear(await rateOf(await changed(solved, ["method.modes", 8])), 1 / 5, 0.1);
  },
  async "dual-layers"(solved) {
    const at = (contrast, layers) => errorOf(solved, ["contrast", contrast], ["method.layers", layers]);
    const errors = [await at(1e4, 4), await at(1e6, 4), await at(1e8, 4)];
    expect(errors).toEqual(errors.toSorted((a, b) => a - b));
    expectNear(await at(1e8, 7), 0.05159, 1e-3);
  },
  async "dual-forms"(solved, { sweep }) {
    const [relaxed, constrained] = sweep.methods;
    const at = (type, layers) => errorOf(solved, ["method.type", type], ["method.modes", 8], ["method.layers", layers]);
    expectNear(await at(constrained, 5), await at(relaxed, 4), 0.05);
    expect(await at(constrained, 4)).toBeGreaterThan(1.3 * (await at(relaxed, 4)));
  },
  async "dual-well"(solved) {
    const [first, second] = pressuresOf(solved).map(largest);
    expect([first > 0.1 * second, first < second]).toEqual([true, true]);
    expect(pressuresOf(await changed(solved, ["problem.exchange", 0])).map(largest)[0]).toBeLessThan(1e-6 * first);
  },
  "fracture-network"(solved) {
    const pressure = along(solved);
    for (const point of [
      [0.08, 0.705],
      [0.78, 0.913],
      [0.68, 0.578],
    ])
      expectNear(pressure(...point), pressure(0.45, 0.8), 0, 0.03);
  },
};

test.each(DUAL)("the example $id shows what its note says, with no stray warning", async (example) => {
  const { scene, view } = loadWork({ mesoscope: 1, scene: example.scene, view: example.view });
  const solved = await study(scene, { diagnose: scene.method.type === "cem" }, engine);
  const expected =
    { "dual-leak": ["mode-left-out", "large-error"], "dual-well": ["unresolved-source", "large-error"] }[example.id] ??
    [];
  expect(solved.summary().warnings.map(({ code }) => code)).toEqual(expected);
  await NOTES[example.id](solved, view);
});
