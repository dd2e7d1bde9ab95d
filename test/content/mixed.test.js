import { expect, test } from "vitest";
import { MIXED } from "../../src/content/examples/mixed";
import { loadWork } from "../../src/core/io/work";
import { cellCentres } from "../../src/core/mesh/mesh";
import { createEngine } from "../../src/core/runtime/engine";
import { expectNear, study, withMethod } from "../support";

const engine = createEngine();

const NOTES = {
  "stokes-tracer"({ model, reference, scene }) {
    const centres = cellCentres(model.mesh);
    const { field } = reference.stepHistory.kept[10];
    const at = (x, y) => field.find((_, c) => Math.hypot(centres[2 * c] - x, centres[2 * c + 1] - y) < 0.012);
    const passed = scene.perforations.filter(({ center }) => center[0] < 0.3);
    expect(passed).toHaveLength(4);
    for (const { center, radius } of passed) {
      const x = center[0] + radius + 0.015;
      expect(at(x, center[1])).toBeLessThan(0.8 * at(x, center[1] - 0.12));
    }
  },
  async "mixed-interior"(solved, changed) {
    const { l2, means } = (await changed({ interiorModes: 0 })).errors;
    expect([l2 > 0.25, means < 0.02]).toEqual([true, true]);
    expectNear(solved.summary().errors.l2, 0.06, 0.1);
  },
  async "mixed-first-mode"(solved, changed) {
    expect(solved.summary().errors.means).toBeLessThan(0.05);
    expect((await changed({ firstMode: "spectral" })).errors.means).toBeGreaterThan(1);
  },
  async "mixed-online"(solved, changed) {
    const [offline, online] = [await changed({ enrich: "none" }), solved.summary()];
    expect(offline.errors.flux).toBeGreaterThan(0.2);
    expectNear(online.errors.flux, 0.05, 0.1);
    for (const { outlet } of [offline, online]) expect(Math.abs(outlet.massDefect)).toBeLessThan(1e-12);
  },
};

test.each(MIXED)("the example $id shows what its note says", async ({ id, scene: given, view }) => {
  const { scene } = loadWork({ mesoscope: 1, scene: given, view });
  const changed = async (change) => (await study(withMethod(scene, change), {}, engine)).summary();
  const solved = await study(scene, {}, engine);
  expect(solved.summary().warnings).toEqual([]);
  await NOTES[id](solved, changed);
});
