import { expect, test } from "vitest";
import { ONLINE_ENRICHMENT } from "../../src/content/examples/online";
import { mediumRaster } from "../../src/core/display/raster";
import { vonMises } from "../../src/core/equations/elasticity/stress";
import { loadWork } from "../../src/core/io/work";
import { sum } from "../../src/core/linalg/matrix";
import { targetNear } from "../../src/core/study/inspect";
import { codesOf, expectNear, gap, inspectAt, largest, solve, study, withMethod } from "../support";

const selected = (solved, { selection }) =>
  inspectAt(solved, targetNear(solved.scene, mediumRaster(solved.model).sites, selection));
const snapshotCount = ({ construction }) => Number(construction[0].note.match(/There are (\d+)/)[1]);
const mean = (values) => sum(values) / values.length;

const NOTES = {
  async "holes-snapshots-to-basis"(solved, view) {
    const problem = { type: "diffusion", boundary: { perforations: { neumann: 0 } } };
    const [held, free] = [solved, await study({ ...solved.scene, problem })];
    expect((await selected(held, view)).spectrum.values[0]).toBeGreaterThan(10);
    expectNear((await selected(free, view)).spectrum.values[0], 0, 0, 1e-8);
  },
  async "holes-random-snapshots"(solved, view) {
    const harmonic = await study(withMethod(solved.scene, { snapshots: "harmonic" }));
    expect([await selected(solved, view), await selected(harmonic, view)].map(snapshotCount)).toEqual([9, 87]);
    expectNear(solved.summary().errors.energy, harmonic.summary().errors.energy, 0.05);
  },
  "online-adaptive"({ stepHistory, model }) {
    const distances = ({ enrichment }) =>
      enrichment.marked
        .map((id) => model.partition.coarse.vertexPoints[id])
        .map(([x, y]) => Math.hypot(x - 0.3, y - 0.27));
    expect(largest(distances(stepHistory.kept[0]))).toBeLessThan(0.15);
    expect(mean(distances(stepHistory.kept.at(-2)))).toBeGreaterThan(0.25);
  },
  async "online-against-offline"({ scene }, { compare }) {
    const [offline, ...online] = await Promise.all(compare.variants.map(({ method }) => solve({ ...scene, method })));
    for (const { dofs, errors } of online) {
      expectNear(dofs.coarse, offline.dofs.coarse, 0.15);
      expect(errors.energy).toBeLessThan(offline.errors.energy / 100);
    }
  },
  "online-elastic-holes"({ model, stepHistory, reference }) {
    const [fine, first, last] = [reference, stepHistory.kept[0], stepHistory.kept[2]].map(({ field }) =>
      vonMises(model, field),
    );
    const peak = fine.indexOf(largest(fine));
    const { facets } = model.mesh;
    expect(facets.some((cell, f) => f % 3 === 0 && cell === peak && facets[f + 2] === 4)).toBe(true);
    expect(first[peak]).toBeLessThan(0.7 * fine[peak]);
    expect(gap(last, fine)).toBeLessThan(0.01 * fine[peak]);
  },
  async "elastic-fibres"(solved, view) {
    const { model, outcome } = solved;
    const stress = vonMises(model, outcome.field);
    const [stiff, soft] = [1e4, 1].map((value) => mean(stress.filter((_, c) => model.whole.kappa[c] === value)));
    expect(stiff).toBeGreaterThan(10 * soft);
    const { values } = (await selected(solved, view)).spectrum;
    expect(values[6]).toBeGreaterThan(20 * values[5]);
  },
  async "elastic-fibres-locked"({ scene, outcome, reference }) {
    expect(largest(outcome.field)).toBeLessThan(0.8 * largest(reference.field));
    expectNear(largest((await study(withMethod(scene, { modes: 6 }))).outcome.field), largest(reference.field), 0.05);
  },
};

test.each(ONLINE_ENRICHMENT)("the example $id shows what its note says, with no stray warning", async (example) => {
  const { scene, view } = loadWork({ mesoscope: 1, scene: example.scene, view: example.view });
  const solved = await study(scene);
  expect(codesOf(solved.summary())).toEqual([]);
  const { verdict } = (await solved.withVerdict()).summary().diagnosis;
  expect(verdict === "mode-left-out").toBe(example.id === "elastic-fibres-locked");
  await NOTES[example.id](solved, view);
});
