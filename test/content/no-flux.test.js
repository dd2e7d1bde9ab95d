import { expect, test } from "vitest";
import { NO_FLUX_HOLES } from "../../src/content/examples/no-flux";
import { fieldRaster, localRaster, mediumRaster, sampleRaster } from "../../src/core/display/raster";
import { loadWork } from "../../src/core/io/work";
import { targetNear } from "../../src/core/study/inspect";
import { forecast } from "../../src/core/study/scene/forecast";
import { withSettings } from "../../src/core/study/scene/settings";
import { expectNear, inspectAt, largest, solve, study } from "../support";

const range = (count, item) => Array.from({ length: count }, (_, k) => item(k));
const along =
  (model, raster, medium = mediumRaster(model)) =>
  (x, y) =>
    sampleRaster(raster, medium, [x, y]);

/** The selected node's function, and the hat that it starts from. */
async function stagesOf(solved, { selection, site }) {
  const { model, scene } = solved;
  const { construction } = await inspectAt(solved, targetNear(scene, mediumRaster(model).sites, selection, site));
  const [hat, basis] = ["hat", "basis"].map((name) => construction.find(({ id }) => id === name).functions[0]);
  return {
    shown: basis,
    hat: along(model, localRaster(model, hat.field)),
    basis: along(model, localRaster(model, basis.field)),
  };
}

/** Just outside the rim of the disc at (7.5ε, 7.5ε): the largest slope across the rim over the largest along it. */
function crossing(u, eps) {
  const at = (radius, angle) => u(eps * (7.5 + radius * Math.cos(angle)), eps * (7.5 + radius * Math.sin(angle)));
  const angles = range(24, (k) => (k * Math.PI) / 12);
  const across = angles.map((angle) => (at(0.33, angle) - at(0.305, angle)) / 0.025);
  const round = angles.map((angle) => (at(0.305, angle + 0.1) - at(0.305, angle - 0.1)) / (0.2 * 0.305));
  return largest(across) / largest(round);
}

const NOTES = {
  async "no-flux-basis"(solved, view) {
    const { hat, basis } = await stagesOf(solved, view);
    expect(crossing(hat, 1 / 12)).toBeGreaterThan(0.9);
    expect(crossing(basis, 1 / 12)).toBeLessThan(0.2);
    for (const x of range(9, (k) => 0.3 + k / 20)) expectNear(basis(x, 0.5), 1 - 4 * Math.abs(x - 0.5), 0, 1e-5);
  },
  async "no-flux-vertex-in-hole"(solved, view) {
    const { shown, basis } = await stagesOf(solved, view);
    expect(basis(0.5, 0.5)).toBeNaN();
    // The rim cuts the coarse edges a tenth of the way along.
    expectNear(largest(shown.field.values), 0.9, 1e-6);
    expect([shown.leftOut, solved.outcome.dofs]).toEqual([false, 9]);
  },
  async "no-flux-resonance"({ scene }, { sweep }) {
    const errors = [];
    for (const coarse of sweep.axes[0].values.split(",").map(Number))
      errors.push((await solve(withSettings(scene, [["coarse", coarse]]))).errors.l2);
    expectNear(Math.log2(errors[0] / errors[1]), 2, 0.2);
    expectNear(Math.log2(errors[4] / errors[3]), 1, 0.2);
  },
  async "no-flux-edge-error"(solved) {
    const error = along(solved.model, fieldRaster(solved.model, solved.error()));
    const height = (y) => largest(range(25, (k) => error(0.3125 + k / 200, y)));
    expect(height(0.5)).toBeGreaterThan(10 * height(0.375));
    const shifted = await solve(withSettings(solved.scene, [["shift", 0]]));
    expect(shifted.errors.energy).toBeGreaterThan(1.3 * solved.summary().errors.energy);
  },
  async "no-flux-cut"({ scene, reference }, { compare, cut }) {
    const peaks = [];
    for (const { method } of compare.variants) {
      const { model, outcome } = await study({ ...scene, method }, { reference: false });
      const [own, fine] = [outcome, reference].map(({ field }) => along(model, fieldRaster(model, field)));
      const peak = (u) => largest(range(99, (k) => u((k + 1) / 100, cut[0][1])));
      peaks.push(peak(own) / peak(fine));
    }
    expect(peaks[0]).toBeLessThan(0.95);
    expectNear(peaks[1], 1, 0.01);
  },
};

test.each(NO_FLUX_HOLES)("the example $id shows what its note says, with no warning", async (example) => {
  const { scene, view } = loadWork({ mesoscope: 1, scene: example.scene, view: example.view });
  const solved = await study(scene);
  expect(solved.summary().warnings).toEqual([]);
  expect(forecast(scene, true).seconds).toBeLessThan(1.5);
  await NOTES[example.id](solved, view);
});
