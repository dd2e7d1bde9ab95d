import katex from "katex";
import { expect, test } from "vitest";
import { INTERFACES } from "../../src/content/examples/interfaces";
import { fieldRaster, mediumRaster, sampleRaster } from "../../src/core/display/raster";
import { sitesOf } from "../../src/core/display/sites";
import { loadWork } from "../../src/core/io/work";
import { createEngine } from "../../src/core/runtime/engine";
import { targetNear } from "../../src/core/study/inspect";
import { withSettings } from "../../src/core/study/scene/settings";
import { codesOf, expectNear, gap, inspectAt, largest, solve, study } from "../support";

const engine = createEngine();
const rivalsOf = ({ scene }, { compare }) =>
  Promise.all(compare.variants.map(({ method }) => study({ ...scene, method }, {}, engine)));
const energyOf = (solved) => solved.summary().errors.energy;

/** The length of the guides within a disc, over its area. */
function densityOf(ends, [x, y], radius) {
  let length = 0;
  for (let k = 0; k < ends.length; k += 4)
    if (Math.hypot(ends[k] - x, ends[k + 1] - y) < radius)
      length += Math.hypot(ends[k + 2] - ends[k], ends[k + 3] - ends[k + 1]);
  return length / (Math.PI * radius ** 2);
}

const NOTES = {
  "interface-edge-data"({ outcome }, _, { edgeData }) {
    const [own, oscillatory, , ...opposite] = edgeData.curves.map(({ points }) => points.map(([, value]) => value));
    expect(gap(own, oscillatory)).toBeGreaterThan(0.1);
    expect(opposite.map((values) => largest(values) > 0.02)).toEqual([true, true]);
    const ends = Array.from(outcome.marks()[0].ends, (share, k) => 2 * share - 1 - [0.03, 0.02][k % 2]);
    expect(ends.length).toBeGreaterThan(80);
    for (let k = 0; k < ends.length; k += 4) expectNear(ends[k] * ends[k + 3], ends[k + 1] * ends[k + 2], 0, 1e-6);
  },
  async "interface-error"(solved, view) {
    const [own, ...others] = await rivalsOf(solved, view);
    for (const other of others) {
      expect(energyOf(own)).toBeLessThan(0.7 * energyOf(other));
      const sizes = other.error().map(Math.abs);
      const peak = sizes.indexOf(largest(sizes));
      const { nodes, offset } = other.model.cells.findLast((cell) => cell.offset <= peak);
      const [x, y] = other.model.mesh.points.subarray(2 * nodes[peak - offset]);
      expectNear(Math.hypot(x - 0.03, y - 0.02), 0.43, 0, 0.02);
    }
  },
  async "interface-contrast"({ scene }, { sweep }) {
    const errorOf = async (name, outside) => {
      const settings = Object.entries({ "method.type": name, outside });
      return (await solve(withSettings(scene, settings), { reference: false }, engine)).exact.errors.l2;
    };
    const [low, high] = [[], []];
    for (const name of sweep.methods) {
      low.push(await errorOf(name, 10));
      high.push(await errorOf(name, 1e5));
    }
    const growth = high
      .map((error, k) => error / low[k])
      .map((factor) => (factor > 2 ? "much" : factor > 1.1 ? "a little" : "no"));
    expect(growth).toEqual(["no", "no", "a little", "much", "much"]);
    expectNear(high[0], high[1], 0.02);
  },
  "interface-excluded"(solved) {
    const [{ cells }] = solved.summary().warnings;
    // The rectangle's four corners, and both sides of the edge under the small disc.
    const expected = [
      [9, 1],
      [13, 1],
      [9, 3],
      [13, 3],
      [12, 5],
      [13, 6],
    ];
    expect(cells).toEqual(expect.arrayContaining(expected));
    expect([cells.length < 9, energyOf(solved) < 0.15]).toEqual([true, true]);
  },
  async "interface-locking"(solved, view) {
    const [own, plain] = await rivalsOf(solved, view);
    expect(energyOf(own)).toBeGreaterThan(3 * energyOf(plain));
  },
  "harmonic-mesh"({ outcome }) {
    const straight = 8 * (2 + Math.SQRT2);
    expect(densityOf(outcome.marks()[0].ends, [0.31, 0.68], 0.16)).toBeLessThan(0.3 * straight);
    expect(densityOf(outcome.marks()[0].ends, [0.67, 0.34], 0.16)).toBeGreaterThan(1.3 * straight);
  },
  async "harmonic-gradient"(solved) {
    const { model, outcome, scene } = solved;
    const medium = mediumRaster(model);
    // Inside one of the coarse triangles between the first ring of nodes and the second.
    const [plain, mapped] = outcome.extras().map(({ values }) => {
      const raster = fieldRaster(model, values);
      const heights = [0, 1, 2, 3, 4].map((k) => sampleRaster(raster, medium, [0.66 + 0.008 * k, 0.525]));
      return Math.max(...heights) / Math.min(...heights);
    });
    expect([plain > 1.2, mapped < 1.01, solved.summary().errors.l2 < 0.01]).toEqual([true, true, true]);
    expect((await solve({ ...scene, method: { type: "fem" } }, {}, engine)).errors.l2).toBeGreaterThan(0.1);
  },
};

test.each(INTERFACES)("the example $id shows what its note says", async ({ id, ...work }) => {
  const { scene, view } = loadWork({ mesoscope: 1, scene: work.scene, view: work.view });
  const solved = await study(scene, { diagnose: false }, engine);
  expect(codesOf(solved.summary())).toEqual(id === "interface-excluded" ? ["irregular-interface"] : []);
  const inspection = await inspectAt(solved, targetNear(scene, sitesOf(solved.model, true), view.selection, view.site));
  for (const { equation } of inspection.construction) katex.renderToString(equation, { displayMode: true });
  await NOTES[id](solved, view, inspection);
});
