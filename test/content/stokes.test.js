import { expect, test } from "vitest";
import { STOKES_FLOW } from "../../src/content/examples/stokes";
import { fieldRaster, localRaster, mediumRaster, sampleRaster } from "../../src/core/display/raster";
import { cellShears } from "../../src/core/equations/stokes/measures";
import { COARSE_PRESSURE, STRIDE } from "../../src/core/equations/stokes/values";
import { loadWork } from "../../src/core/io/work";
import { minus, sum } from "../../src/core/linalg/matrix";
import { createEngine } from "../../src/core/runtime/engine";
import { targetNear } from "../../src/core/study/inspect";
import { withSettings } from "../../src/core/study/scene/settings";
import { codesOf, expectNear, gap, inspectAt, largest, study } from "../support";

const engine = createEngine();
const changed = (scene, ...settings) => study(withSettings(scene, settings), {}, engine);
const selected = (solved, { selection, site }) =>
  inspectAt(solved, targetNear(solved.scene, mediumRaster(solved.model, true).sites, selection, site));

async function inTurn(list, work) {
  const results = [];
  for (const item of list) results.push(await work(item));
  return results;
}

const compared = ({ scene }, { compare }) =>
  inTurn(
    compare.variants.filter(({ method }) => method.type !== "fine"),
    async ({ method }) => (await study({ ...scene, method }, {}, engine)).summary(),
  );

const swept = ({ scene }, { sweep }) =>
  inTurn(sweep.methods, (id) =>
    inTurn(sweep.axes[0].values.split(",").map(Number), async (cells) =>
      (await changed(scene, ["method.type", id], ["coarse", cells])).summary(),
    ),
  );

const l2Of = (summaries) => summaries.map(({ errors }) => errors.l2);
const expectFalling = (values) => expect(values).toEqual([...new Set(values)].sort((a, b) => b - a));

const NOTES = {
  "stokes-channel"(solved) {
    const { dofs, errors, flow } = solved.summary();
    expect([dofs.coarse < dofs.fine / 100, errors.l2 < 0.2, flow.imbalance < 1e-12]).toEqual([true, true, true]);
  },
  "stokes-cavity"(solved) {
    const { model, outcome, reference } = solved;
    const along = (y) => sampleRaster(fieldRaster(model, outcome.field).parts.x, mediumRaster(model), [0.52, y]);
    expect([along(0.95) > 0, along(0.55) < 0]).toEqual([true, true]);
    const squares = cellShears(model.fluid, minus(outcome.flow, reference.flow));
    const corners = squares.filter((_, id) => ["0,5", "5,5"].includes(String(model.cells[id].place)));
    expect(sum(corners)).toBeGreaterThan(sum(squares) / 2);
  },
  "stokes-rock"(solved) {
    const { flow, reference } = solved.summary();
    expectNear(flow.permeability, reference.flow.permeability, 0.1);
    // Darcy's law, with a unit viscosity, drop, length and width.
    expectNear(flow.permeability, flow.rate, 1e-9);
  },
  async "stokes-array"(solved, view) {
    const [cr2, cr3] = l2Of(await compared(solved, view));
    expect([cr2 > 0.9, cr3 < cr2 / 2]).toEqual([true, true]);
  },
  async "stokes-through-a-cell"(solved, view) {
    const [cr2, cr3] = await inTurn([solved, await changed(solved.scene, ["method.weights", "cr3"])], async (own) => {
      const [{ field }] = (await selected(own, view)).construction.find(({ id }) => id === "through").functions;
      return sampleRaster(localRaster(own.model, field), mediumRaster(own.model), [0.5, 4 / 9]);
    });
    expect(cr3).toBeGreaterThan(5 * cr2);
  },
  async "stokes-error-against-h"(solved, view) {
    const [cr2, cr3] = (await swept(solved, view)).map(l2Of);
    expectFalling(cr3);
    expect(cr2.map((error) => error > 0.6)).toEqual([true, true, true, true, false, false]);
  },
  async "stokes-pressures"(solved, view) {
    const { errors } = solved.summary();
    expect(errors.pressure).toBeLessThan(errors.coarsePressure);
    const { normal, moments } = (await selected(solved, view)).flowTrace;
    expect(normal.jump.largest).toBeGreaterThan(0.01);
    expect(moments.filter(({ value }) => Math.abs(value) < 1e-10)).toHaveLength(3);
  },
  async "stokes-basis"(solved, view) {
    const counts = async (site) =>
      Object.fromEntries(
        (await selected(solved, { ...view, site })).construction.map((own) => [own.id, own.functions.length]),
      );
    expect([await counts("cell"), await counts("edge")]).toMatchObject([{ basis: 12, bubbles: 2 }, { basis: 4 }]);
  },
  async "stokes-weights"(solved, view) {
    const [cr2, cr3, cr4, second] = l2Of(await compared(solved, view));
    expectNear(cr3, cr2 / 2, 0.15);
    expect([cr4 < cr3, cr4 > 0.85 * cr3, second < cr4 / 2]).toEqual([true, true, true]);
  },
  async "stokes-tilted-pressure"(solved) {
    const [planes, steps] = [solved, await changed(solved.scene, ["method.type", "stokes-cr4"])].map(
      ({ outcome }) => outcome.flow,
    );
    const tilt = (flow) => largest(flow.map((p, k) => (k % STRIDE === COARSE_PRESSURE ? p - flow[k + 1] : 0)));
    expect([tilt(planes) > 0.1, tilt(steps) < 1e-9]).toEqual([true, true]);
    const rest = (flow) => flow.filter((_, k) => k % STRIDE < COARSE_PRESSURE);
    expect(gap(rest(planes), rest(steps))).toBeLessThan(1e-7);
  },
  async "stokes-weights-against-unknowns"(solved, view) {
    const curves = await swept(solved, view);
    for (const curve of curves) expectFalling(l2Of(curve));
    const [cr2, cr3] = curves;
    for (const k of [0, 1]) {
      expect(cr3[k].errors.l2).toBeLessThan(cr2[k + 1].errors.l2);
      expect(cr3[k].dofs.coarse).toBeLessThan(cr2[k + 1].dofs.coarse);
    }
  },
  async "stokes-snapshots-to-basis"(solved, view) {
    const { construction, spectrum } = await selected(solved, view);
    expect(construction.map(({ id }) => `stage:${id}`)).toEqual(view.panels.map(({ field }) => field));
    expect(spectrum.values[0]).toBeGreaterThan(0.1);
  },
  "stokes-online"(solved) {
    const errors = solved.summary().history.steps.map(({ errors }) => errors.energy);
    expect(errors[6]).toBeLessThan(errors[0] / 100);
  },
  async "stokes-online-against-offline"(solved, view) {
    const [offline, ...online] = await compared(solved, view);
    for (const { dofs, errors } of online) {
      expect(dofs.coarse).toBeLessThan(offline.dofs.coarse);
      expect(errors.energy).toBeLessThan(offline.errors.energy / 100);
    }
  },
  async "stokes-dg-seams"(solved, view) {
    const summaries = await compared(solved, view);
    expectFalling(summaries.map(({ jumps }) => jumps.rms));
    expectFalling(l2Of(summaries));
    expect(largest(summaries.map(({ flow }) => flow.imbalance))).toBeLessThan(1e-12);
  },
};

test.each(STOKES_FLOW)("the example $id shows what its note says, with no stray warning", async (example) => {
  const { scene, view } = loadWork({ mesoscope: 1, scene: example.scene, view: example.view });
  const solved = await study(scene, {}, engine);
  expect(codesOf(solved.summary())).toEqual(example.id === "stokes-rock" ? ["island-removed"] : []);
  await NOTES[example.id](solved, view);
});
