import { describe, expect, test } from "vitest";
import { EXAMPLES } from "../../src/content/examples";
import { BASICS } from "../../src/content/examples/basics";
import { LESSONS } from "../../src/content/lessons";
import { LESSON_PARTS } from "../../src/content/lessons/titles";
import { fieldRaster, localRaster, mediumRaster, sampleRaster } from "../../src/core/display/raster";
import { componentsIn } from "../../src/core/fem/components";
import { liveText, partsOfText } from "../../src/core/io/step-text";
import { loadWork } from "../../src/core/io/work";
import { elementSquares } from "../../src/core/linalg/elements";
import { asColumn, sum } from "../../src/core/linalg/matrix";
import { sharesAt } from "../../src/core/mesh/grid";
import { partOf } from "../../src/core/mesh/partition";
import { naturalStiffness } from "../../src/core/physics/operator";
import { targetNear } from "../../src/core/study/inspect";
import { inspectionNumbers } from "../../src/core/study/inspection-numbers";
import { forecast } from "../../src/core/study/scene/forecast";
import { loadScene } from "../../src/core/study/scene/load";
import { withSettings } from "../../src/core/study/scene/settings";
import { countingEngine, expectNear, inspectAt, largest, readCase, study } from "../support";

const { engine, take } = countingEngine();

/** Everything on the screen for a scene and a view. `changed` gives the results after some settings, and `inspected` the inspector too. */
async function screen({ scene, view, text = "" }, inFull = true) {
  take();
  let solved = await study(scene, { diagnose: false }, engine);
  const tasks = take();
  const [changed, inspected] = [false, true].map(
    (full) =>
      (...settings) =>
        screen({ scene: withSettings(scene, settings), view }, full),
  );
  // Transport is judged by its curves, and may have no basis. The fine solution has none.
  if (solved.flow || !solved.outcome) return { ...solved.summary(), scene, solved, changed };
  if (inFull) solved = await solved.withVerdict();
  if (text.includes("{bound.")) solved = await solved.withBound();
  const medium = mediumRaster(solved.model, view.site === "edge" || scene.method.edges === "crouzeix-raviart");
  const inspection = inFull && (await inspectAt(solved, targetNear(scene, medium.sites, view.selection, view.site)));
  const summary = solved.summary();
  const { model } = solved;
  const along =
    (raster) =>
    (x, y = 0.5 * scene.domain.size[1]) =>
      sampleRaster(raster, medium, sharesAt(model.grid, [x, y]));
  const stage = (name) =>
    along(localRaster(model, inspection.construction.find(({ id }) => id === name).functions[0].field));
  return {
    ...summary,
    scene,
    text,
    tasks,
    solved,
    error: summary.errors.energy,
    inspection,
    inspect: inFull && inspectionNumbers(inspection),
    kappa: along(medium),
    solution: along(fieldRaster(model, solved.outcome.field)),
    fine: along(fieldRaster(model, solved.reference.field)),
    stage,
    basis: inFull && stage("basis"),
    changed,
    inspected,
  };
}

const slope = (curve, x) => (curve(x + 1e-4) - curve(x - 1e-4)) / 2e-4;
/** Centres of fine cells in the strip's second coarse cell, where κ is large and small. */
const [SOFT, STIFF] = [63.5 / 300, 71.5 / 300];

/** The error's mean energy in the fine cells along coarse edges, over that in the others. */
function edgeShare({ solved }) {
  const error = solved.error();
  const cells = solved.model.cells.flatMap((cell) => {
    const { mesh, rim } = cell.shape;
    const energies = elementSquares(naturalStiffness(cell.operator), asColumn(partOf(error, cell)), true);
    return Array.from(energies, (energy, c) => ({
      energy,
      edge: mesh.cells.unknowns.subarray(4 * c, 4 * c + 4).some((node) => rim[node]),
    }));
  });
  const [along, inside] = [true, false].map((edge) =>
    cells.filter((cell) => cell.edge === edge).map(({ energy }) => energy),
  );
  return sum(along) / along.length / (sum(inside) / inside.length);
}

/** The eigenvalues below the gap. */
const smallIn = ({ inspect }) => inspect.eigenvalues.filter((value) => value < inspect.threshold).length;

/** How far two pressures differ, as a share of the first. */
function partedIn({ solved }) {
  const [first, second] = componentsIn(solved.reference.field, 2);
  return largest(first.map((value, k) => value - second[k])) / largest(first);
}

const overTime = ({ errors }) => errors.overTime.energy;

/** The fix that one step's card offers gives the next step's scene, and the error that it promised. */
async function expectFixedFrom({ solved, scene }, now) {
  const { fix } = (await solved.withFix()).summary().diagnosis;
  expect({ ...scene.method, ...fix.method }).toEqual(now.scene.method);
  expectNear(now.error, fix.error, 1e-9);
}

/** What each step says, as a check on its screen and on those of the steps before it. */
const CLAIMS = {
  "three-dimensions": [
    (now) => expectNear(now.conductivity, 1 / (0.8 + 0.2e6), 1e-6),
    // Flow tubes that stay in the gap's planes carry 0.2, and sheets of one pressure across the flow give 5/9.
    (now) => expect([now.conductivity > 0.2, now.conductivity < 5 / 9]).toEqual([true, true]),
    ({ inspect: { eigenvalues } }) => {
      for (const k of [1, 2, 3]) expectNear(eigenvalues[k], 3.484939, 1e-6);
      for (const k of [4, 5, 6]) expectNear(eigenvalues[k], 6.377422, 1e-5);
    },
    async (now) => {
      const mended = await now.inspected(["method.modes", 2]);
      expect([now.diagnosis.verdict, mended.diagnosis.verdict]).toEqual(["mode-left-out", "healthy"]);
      expect(mended.inspect.rate.amplitude).toBeLessThan(now.inspect.rate.amplitude / 3);
    },
  ],
  "early-breakthrough": [
    async (now) => {
      expectNear(now.outlet.breakthrough, 1, 0.08);
      expectNear((await now.changed(["medium.background", 10])).outlet.breakthrough, now.outlet.breakthrough, 1e-9);
    },
    (now) => expect(now.outlet.breakthrough).toBeLessThan(0.2),
    async (now) => {
      const thin = (await now.changed(["method.rows", "flow"])).outlet.breakthrough;
      expect([now.outlet.breakthrough > thin, thin > 1.3 * now.fineOutlet.breakthrough]).toEqual([true, true]);
    },
    (now) => {
      expectNear(now.outlet.breakthrough, now.fineOutlet.breakthrough, 0.1);
      expect([now.errors.curve < 0.02, now.errors.l2 > 0.3]).toEqual([true, true]);
    },
    async (now) => {
      const thickened = await now.changed(["problem.viscosityRatio", 0.5], ["problem.steps", 10]);
      expect(thickened.outlet.breakthrough).toBeGreaterThan(2 * now.outlet.breakthrough);
    },
  ],
  "error-bound": [
    async (now) => {
      const { solved } = await now.changed(["method.edges", "oversampled"]);
      expect((await solved.findBound()).bound.energy).toBeLessThan(0.85 * now.bound.energy);
    },
    ({ inspection: { fluxes } }) => {
      const [first, second] = fluxes.sides.map(({ points }) => points.map(([, flux]) => flux));
      expect(largest(first.map((flux, k) => flux - second[k]))).toBeGreaterThan(0.3 * largest(first));
    },
    (now) => expect([now.bound.energy > now.error, now.bound.energy < 1.1 * now.error]).toEqual([true, true]),
    async (now) => {
      expect([now.error > 0.4, now.bound.energy > now.error]).toEqual([true, true]);
      const { solved, error } = await now.changed(["method.modes", 2]);
      expect([error < 0.1, (await solved.findBound()).bound.energy < 1.3 * error]).toEqual([true, true]);
    },
    ({ history }) =>
      expect([...new Set(history.steps.map(({ next }) => next))]).toEqual(["micro", "over", "macro", undefined]),
    async (now) => {
      expect(now.history.steps.at(-1).cells).toBe(16 + 4 * 3);
      expect((await now.changed(["method.tolerance", 0.5])).history.steps.at(-1).cells).toBe(16);
    },
  ],
  "fractured-rock": [
    (now) => {
      expectNear(now.fine(0.35, 0.775), now.fine(0.75, 0.905), 0, 0.02);
      expect(now.errors.l2).toBeGreaterThan(0.3);
    },
    async (now) => {
      expect([smallIn(now), now.diagnosis.verdict]).toEqual([2, "mode-left-out"]);
      expect((await now.changed(["method.modes", 2])).error).toBeLessThan(now.error / 20);
      expect(smallIn(await screen({ scene: now.scene, view: { selection: [0.44, 0.8] } }))).toBe(1);
    },
    async (now) => {
      expect(partedIn(now)).toBeGreaterThan(0.5);
      expect(partedIn(await now.changed(["problem.exchange", 1e5]))).toBeLessThan(0.1);
    },
    async (now) => {
      expect([smallIn(now), now.error < 0.05, now.warnings]).toEqual([3, true, []]);
      expect(smallIn(await now.inspected(["problem.exchange", 1e5]))).toBe(2);
    },
    async (now) => {
      const [pores, fissures] = componentsIn(now.solved.stepHistory.kept[3].field, 2).map(largest);
      expect([pores > 0.8, fissures < pores / 2, now.error < 0.05]).toEqual([true, true, true]);
      expect((await now.changed(["problem.exchange", 2000])).reference.l2).toBeLessThan(now.reference.l2 / 2);
    },
  ],
  "moving-channels": [
    ({ history: { steps } }) => expect(steps[3].errors.energy).toBeGreaterThan(2 * steps[2].errors.energy),
    (now) => expect([now.history.slabSteps, now.dofs.coarse]).toEqual([8, 16 * now.scene.method.modes]),
    async (now) =>
      expect(overTime(await now.changed(["method.oversampling", false]))).toBeGreaterThan(1.5 * overTime(now)),
    async (now, before) => {
      const [many, few] = [before[1], now].map(({ solved }) => solved.summary().basis.firstLeftOut);
      expect(many).toBeGreaterThan(10 * few);
      expect(overTime(await now.changed(["method.slabSteps", 2]))).toBeLessThan(0.7 * overTime(now));
    },
    async (now) => {
      expect(overTime(now)).toBeLessThan(0.001);
      expect(overTime(await now.changed(["method.modes", 2]))).toBeGreaterThan(0.05);
    },
  ],
  pollution: [
    (now) => expect(now.errors.l2).toBeLessThan(0.25),
    (now, before) => {
      // A phase gap that grows to θ gives the squared error 2 − 2 sin θ/θ. Bilinear elements have cos k′H = (6 − 2k²H²)/(6 + k²H²).
      const lagged = (n) => n * Math.acos((6 - 2 * (32 / n) ** 2) / (6 + (32 / n) ** 2));
      const gap = lagged(96) - lagged(32);
      expectNear(now.errors.l2, Math.sqrt(2 - (2 * Math.sin(gap)) / gap), 0.1);
      expectNear(32 - lagged(32), 32 / 24, 0.15);
      expect(now.errors.l2).toBeGreaterThan(3 * before[0].errors.l2);
    },
    async (now, before) => {
      expect([now.errors.l2 < before[1].errors.l2 / 50, now.dofs.coarse]).toEqual([true, 256]);
      expect((await now.changed(["method.layers", 3])).errors.l2).toBeLessThan(now.errors.l2 / 5);
    },
    async (now) => {
      expect([now.inspect.rate.amplitude < 0.2, now.warnings]).toEqual([true, []]);
      expect((await now.inspected(["problem.wavenumber", 42])).inspect.rate.amplitude).toBeGreaterThan(0.5);
    },
    async (now) => {
      expect([now.diagnosis.verdict, now.scene.method.modes]).toEqual(["wave-too-short", 4]);
      expect((await now.changed(["method.layers", 3])).errors.l2).toBeGreaterThan(0.3);
      expect((await now.changed(["method.modes", "auto"])).errors.l2).toBeLessThan(0.01);
    },
  ],
  "online-enrichment": [
    async (now) => {
      expect(now.error).toBeGreaterThan(0.15);
      expect((await now.changed(["method.modes", 16])).error).toBeGreaterThan(0.85 * now.error);
    },
    ({ solved, stage }) => {
      const error = solved.stepHistory.kept[0].field.map((value, k) => value - solved.reference.field[k]);
      const missing = -sampleRaster(fieldRaster(solved.model, error), mediumRaster(solved.model), [0.5, 0.25]);
      expect(stage("online")(0.5, 0.25) / missing).toBeGreaterThan(0.3);
    },
    ({ history: { steps } }, before) => {
      for (const k of [1, 2]) expect(steps[k].errors.energy).toBeLessThan(steps[k - 1].errors.energy / 10);
      expect(steps[1].errors.energy).toBeLessThan(before[0].error);
    },
    async (now) => {
      const uniform = (await now.changed(["method.enrich", "uniform"], ["method.iterations", 1])).history.steps[1];
      expect(now.history.steps.findLast(({ dofs }) => dofs < uniform.dofs).errors.energy).toBeLessThan(
        uniform.errors.energy / 5,
      );
      const choosy = await now.changed(["method.fraction", 0.3]);
      expect([choosy.dofs.coarse < now.dofs.coarse, choosy.error > now.error]).toEqual([true, true]);
    },
    async (now) => {
      expect(now.error).toBeGreaterThan(0.9 * now.history.steps[2].errors.energy);
      expect([now.warnings[0].code, now.diagnosis.verdict]).toEqual(["enrichment-stalled", "mode-left-out"]);
      const cured = await now.inspected(["method.modes", 2]);
      expect([cured.error < now.error / 100, cured.warnings]).toEqual([true, []]);
    },
  ],
  verdicts: [
    (now) => {
      expect([now.error > 0.5, now.diagnosis.verdict]).toEqual([true, "channel-crosses-edge"]);
      expect(now.diagnosis.edges.length).toBeGreaterThan(0);
    },
    (now) => expect([now.error > 0.3, now.diagnosis.verdict]).toEqual([true, "mode-left-out"]),
    (now, before) => expectFixedFrom(before[1], now),
    async (now, before) => {
      await expectFixedFrom(before[2], now);
      expect([now.error < 0.01, now.diagnosis.verdict, now.warnings]).toEqual([true, "healthy", []]);
    },
  ],
  "hole-data": [
    (now) => expect([now.errors.l2 < 0.02, now.warnings]).toEqual([true, []]),
    async (now, before) => {
      expectNear(now.fine(0.43, 0.62) + before[0].fine(0.43, 0.62), 1, 1e-5);
      expect(now.solution(0.43, 0.62)).toBeLessThan(now.fine(0.43, 0.62) / 2);
      expectNear((await now.changed(["method.modes", 32])).error, now.error, 0.01);
    },
    async (now, before) => {
      const mound = now.stage("perforation");
      expect(mound(0.498, 0.62)).toBeLessThan(0.05 * mound(0.43, 0.62));
      expect(now.error).toBeLessThan(before[1].error / 3);
      expectNear((await now.changed(["method.perforationModes", 16])).error, before[0].error, 0.1);
    },
    async (now) => {
      expect(now.fine(0.31, 0.62) * now.fine(0.43, 0.62)).toBeLessThan(-0.25);
      expectNear(now.stage("perforation")(0.31, 0.62), now.stage("perforation")(0.43, 0.62), 0.25);
      expect((await now.changed(["method.perforationModes", 3])).error).toBeLessThan(now.error / 4);
    },
    async (now) => {
      expect((await now.changed(["method.modes", 200])).dofs.coarse).toBe(now.dofs.coarse);
      const { model } = now.solved;
      const [error, medium] = [fieldRaster(model, now.solved.error()), mediumRaster(model)];
      const height = (x) =>
        largest(Array.from({ length: 40 }, (_, k) => sampleRaster(error, medium, [x, 0.8 + k / 250])));
      expect(height(0.251)).toBeGreaterThan(3 * height(0.125));
      expect((await now.changed(["method.traces", "linear"])).error).toBeLessThan(now.error / 10);
    },
  ],
  "stokes-weights": [
    (now) => expect([now.errors.l2 > 0.9, now.flow.imbalance < 1e-12]).toEqual([true, true]),
    (now) => {
      // The middle cell spans 1/3 to 2/3, and the mean speed across it is 1.
      const [field] = now.inspection.construction[0].functions.map(({ field }) => localRaster(now.solved.model, field));
      const up = (x) => sampleRaster(field.parts.y, mediumRaster(now.solved.model), [x, 0.666]);
      expect([up(0.34) > 1, up(0.66) < -1]).toEqual([true, true]);
    },
    async (now) => {
      expect([now.reference.l2 < 1e-12, largest(now.solved.outcome.field) > 0.01]).toEqual([true, true]);
      const { model, outcome } = now.solved;
      const rise = (x) => sampleRaster(fieldRaster(model, outcome.field).parts.y, mediumRaster(model), [x, 0.5]);
      expect(-rise(0.335)).toBeGreaterThan(5 * Math.abs(rise(4 / 9)));
      expect(largest((await now.changed(["method.weights", "cr3"])).solved.outcome.field)).toBeLessThan(1e-10);
    },
    async (now, before) => {
      const inPore = ({ stage }) => stage("through")(0.5, 4 / 9);
      expect(inPore(now)).toBeGreaterThan(5 * inPore(before[1]));
      expectNear(inPore(await now.inspected(["method.weights", "cr4"])), inPore(now), 0.1);
    },
    async (now, before) => {
      expect(now.errors.l2).toBeLessThan(before[0].errors.l2 / 2);
      expect([now.errors.pressure > 1, now.solution(0.5, 4 / 9) < now.fine(0.5, 4 / 9) / 5]).toEqual([true, true]);
      expect((await now.changed(["coarse", 9])).errors.l2).toBeLessThan(now.errors.l2 / 2);
      expect((await now.changed(["coarse", 9], ["method.weights", "cr2"])).errors.l2).toBeGreaterThan(0.5);
    },
  ],
  "coarse-elements": [
    async (now) => expectNear(now.error / (await now.changed(["coarse", 16])).error, 2, 0.05),
    (now) => {
      expect(now.solution(0.5)).toBeLessThan(0.5 * now.fine(0.5));
      expectNear(now.error, readCase("expected")["oscillatory-fem"].errors.energy, 1e-4);
    },
    async (now, before) => {
      expect(now.error).toBeGreaterThan(0.9 * before[1].error);
      expect((await now.changed(["eps", 0.7])).error).toBeLessThan(now.error / 2);
    },
    (now, before) => {
      expect(now.dofs.coarse).toBe(before[1].dofs.coarse);
      expectNear(now.solution(0.5), now.fine(0.5), 0.02);
      expect(now.error).toBeLessThan(before[1].error / 5);
    },
  ],
  "basis-functions": [
    (now) => expectNear(slope(now.basis, SOFT), slope(now.basis, STIFF), 1e-2),
    (now) => {
      expect(now.kappa(STIFF)).toBeGreaterThan(10 * now.kappa(SOFT));
      expectNear(now.kappa(SOFT) * slope(now.basis, SOFT), now.kappa(STIFF) * slope(now.basis, STIFF), 0.05);
    },
    (now, before) => {
      for (const x of [0.2, 0.4, 0.6]) expectNear(now.solution(x), now.fine(x), 0.05);
      expect(now.error).toBeLessThan(0.6 * before[0].error);
    },
    (now) => expect(edgeShare(now)).toBeGreaterThan(2),
  ],
  "offline-online": [
    (now) => expect([now.tasks.spectrum, now.dofs.coarse]).toEqual([121, 605]),
    (now) => expect(now.tasks).toEqual({}),
    (now) => {
      expect(now.tasks.spectrum).toBeGreaterThan(0);
      expect(now.tasks.spectrum).toBeLessThanOrEqual(9);
    },
  ],
  eigenvalues: [
    ({ inspect: { eigenvalues } }) => {
      expectNear(eigenvalues[0], 0, 0, 1e-10);
      expect(eigenvalues[1]).toBeGreaterThan(3);
      expectNear(eigenvalues[2], eigenvalues[1], 1e-8);
    },
    ({ inspect }) => expect(inspect.eigenvalues[1]).toBeGreaterThan(1),
    async (now) => {
      expect(now.inspect.eigenvalues[2] / now.inspect.eigenvalues[1]).toBeGreaterThan(100);
      expectNear(
        (await now.inspected(["contrast", 1e5])).inspect.eigenvalues[1],
        now.inspect.eigenvalues[1] / 10,
        0.01,
      );
    },
    async (now) => {
      expect(now.inspect.eigenvalues.filter((value) => value < now.inspect.threshold)).toHaveLength(3);
      expect((await now.changed(["method.modes", 3])).error).toBeLessThan(now.error / 2);
    },
  ],
  decay: [
    (now) => expect(now.inspect.rate.amplitude).toBeLessThan(0.25),
    (now, before) => {
      expect(now.inspect.tailAmplitude[2]).toBeLessThan(0.03);
      expect(now.error).toBeGreaterThan(5 * before[0].error);
    },
    async (now, before) => {
      expectNear(now.error, before[0].error, 0.1);
      const raised = async (layers) => (await now.changed(["contrast", 1e6], ["method.layers", layers])).error;
      const [four, five, global] = [await raised(4), await raised(5), await raised("all")];
      // The text names the global functions' error, which must hold at both contrasts.
      for (const error of [before[0].error, global]) expect(now.text).toContain(`${(100 * error).toFixed(1)}%`);
      expect([four > 2 * global, five < 1.1 * global]).toEqual([true, true]);
    },
    async (now, before) => {
      expect(now.diagnosis.verdict).toBe("mode-left-out");
      expect((await now.changed(["method.layers", 6])).error).toBeGreaterThan(5 * before[2].error);
    },
  ],
  perforations: [
    (now) => expect(now.error).toBeGreaterThan(0.5),
    async (now, before) => {
      expect(now.error).toBeLessThan(before[0].error / 3);
      for (const layers of [1, "all"])
        expectNear(now.error, (await now.changed(["method.layers", layers])).error, 0.02);
    },
    (now) => {
      const jump = (curve) => curve(0.485, 3 / 7) - curve(0.515, 3 / 7);
      expect(jump(now.fine)).toBeGreaterThan(0.5);
      expect(jump(now.solution)).toBeLessThan(jump(now.fine) / 2);
    },
    async (now, before) => {
      const across = {
        type: "channel",
        points: [
          [0.1, 0.5],
          [0.9, 0.5],
        ],
        width: 0.02,
      };
      const { eigenvalues } = (await now.inspected(["perforations", [...now.scene.perforations, across]])).inspect;
      expect(eigenvalues.filter((value) => value < 1e-10)).toHaveLength(4);
      expect(largest(now.inspect.eigenvalues.slice(0, 2))).toBeLessThan(1e-10);
      expect(now.inspect.eigenvalues[2]).toBeGreaterThan(1);
      expect(now.error).toBeLessThan(before[2].error / 10);
    },
  ],
  resonance: [
    (now) => {
      // From the node at the middle: along an edge, and through the middle of a cell.
      const layer = now.stage("layer");
      const height = (y) => largest(Array.from({ length: 20 }, (_, k) => layer(0.54 + k / 500, y)));
      expect(height(0.501)).toBeGreaterThan(4 * height(0.5625));
    },
    async (now, before) => {
      expect([now.scene.mesh.coarse[0], before[0].scene.mesh.coarse[0]]).toEqual([24, 8]);
      expect(now.error).toBeGreaterThan(1.3 * before[0].error);
      expect((await now.changed(["coarse", 4])).error).toBeGreaterThan(before[0].error);
    },
    async (now, before) => {
      expect(now.error).toBeLessThan(before[1].error / 4);
      expectNear((await now.changed(["method.margin", 0])).error, before[1].error, 1e-8);
    },
    (now, before) => {
      const [first, second] = now.inspection.trace.sides.map(({ values }) => values);
      for (const end of [0, -1]) expectNear(first.at(end), second.at(end), 1e-9);
      expect(now.inspect.jump.largest).toBeGreaterThan(1e-4 * first[0]);
      expect(now.jumps.rms).toBeLessThan((before[0].error - now.error) / 5);
    },
  ],
  bubbles: [
    (now) => expect(now.solution(0.627, 0.627)).toBeLessThan(0.05 * now.fine(0.627, 0.627)),
    (now, before) => {
      expect(now.dofs.coarse - before[0].dofs.coarse).toBe(16);
      expectNear(now.solution(0.627, 0.627), now.fine(0.627, 0.627), 0.1);
      expect(edgeShare(now)).toBeGreaterThan(2);
    },
    (now, before) => expect(now.error).toBeLessThan(before[1].error / 2),
    async (now, before) => {
      expectNear(now.error, before[0].error, 0.1);
      expect((await now.changed(["coarse", 12])).error).toBeLessThan(0.85 * now.error);
    },
  ],
  preconditioning: [
    async (now) => {
      expect([now.history.condition < 10, now.history.steps.at(-1).residual < 1e-10]).toEqual([true, true]);
      expect((await now.changed(["method.overlap", 0])).history.count).toBeGreaterThan(now.history.count);
    },
    async (now, before) => {
      expect(now.history.condition).toBeGreaterThan(1e4 * before[0].history.condition);
      expectNear((await now.changed(["contrast", 1e4])).history.condition, now.history.condition / 100, 0.05);
      const { model, stepHistory, reference } = now.solved;
      const { field } = stepHistory.kept.find(({ index }) => index === 20);
      const [error, medium] = [
        fieldRaster(
          model,
          field.map((u, k) => u - reference.field[k]),
        ),
        mediumRaster(model),
      ];
      const [left, right, beside] = [
        [0.2, 0.23],
        [0.8, 0.23],
        [0.2, 0.37],
      ].map((at) => sampleRaster(error, medium, at));
      expect(Math.abs(left - right)).toBeLessThan(0.01 * Math.abs(left - beside));
    },
    ({ inspect }) => expect(inspect.eigenvalues[2] / inspect.eigenvalues[1]).toBeGreaterThan(1e5),
    async (now, before) => {
      expect([before[1].dofs.coarse, now.history.condition < 20]).toEqual([121, true]);
      expectNear((await now.changed(["contrast", 1e4])).history.condition, now.history.condition, 0.05);
    },
  ],
  advection: [
    async (now) => {
      const rises = ({ solution }) => [1, 2, 3, 4, 5].every((k) => solution((k + 1) / 8) > solution(k / 8));
      expect([rises(now), rises(await now.changed(["alpha", 0.07]))]).toEqual([false, true]);
    },
    (now, before) => {
      expect(now.errors.h1Inner).toBeLessThan(before[0].errors.h1Inner / 5);
      expect(now.errors.h1Full).toBeGreaterThan(0.8);
    },
    (now, before) => {
      expect(now.errors.h1Full).toBeLessThan(0.6 * before[1].errors.h1Full);
      expect(now.errors.h1Inner).toBeGreaterThan(3 * before[1].errors.h1Inner);
    },
    async (now, before) => {
      expect(now.errors.h1Inner).toBeLessThan(before[2].errors.h1Inner / 3);
      expect(now.errors.h1Full).toBeLessThan((await now.changed(["method.edges", "linear"])).errors.h1Full / 2);
    },
  ],
};

describe.each(Object.entries(LESSONS))("the lesson %s", (id, input) => {
  const screens = [];
  test.each(loadWork({ mesoscope: 1, lesson: input }).lesson.steps.map((step, k) => [step.title, step, k]))(
    "%s: its claim holds, and its numbers exist",
    async (_, step, k) => {
      screens[k] = await screen(step);
      const names = partsOfText(step.text + step.ask).filter(({ kind }) => kind === "live");
      const numbers = { ...screens[k], basis: screens[k].solved.summary().basis };
      expect(partsOfText(step.text).filter(({ kind, source }) => kind === "text" && /\{\w/.test(source))).toEqual([]);
      expect(names.filter(({ source }) => liveText(numbers, source) === undefined)).toEqual([]);
      expect(forecast(step.scene, true).seconds).toBeLessThan(4);
      await CLAIMS[id][k](screens[k], screens);
    },
  );
});

/** An invitation to change the scene, after which the step's live numbers are others. */
const ASKS_FOR_A_CHANGE =
  /(^|\. |Then )(add|change|choose|divide|double|drag (it|the cut)|draw|go back|keep|loosen|lower|make|raise|shrink|switch|take|try|type)\b/i;
/** Words that judge a live number, or fix the plural after one, and are false of some other value. */
const JUDGES_A_LIVE_NUMBER =
  /(still|indeed|(falls|risen) to|back at) \{|\}(, (nearly|shorter)| mode\b| \w+ are enough)/;

test("a step that asks for a change passes no verdict on the numbers that will change", () => {
  const steps = Object.values(LESSONS).flatMap((lesson) => lesson.steps);
  const inviting = steps.filter(({ ask }) => ASKS_FOR_A_CHANGE.test(ask));
  expect(inviting.length).toBeGreaterThan(steps.length / 2);
  expect(inviting.filter(({ text }) => JUDGES_A_LIVE_NUMBER.test(text)).map(({ title }) => title)).toEqual([]);
});

test("the gallery's course lists every lesson once", () =>
  expect(Object.values(LESSON_PARTS).flat()).toEqual(Object.keys(LESSONS)));

const NOTES = {
  "twin-channels": (now) =>
    expect(now.scene).toEqual(loadScene({ ...readCase("twin-channels"), problem: now.scene.problem })),
  "twin-channels-one-mode": (now) =>
    expect([now.diagnosis.verdict, now.inspect.rate.amplitude > 0.8]).toEqual(["mode-left-out", true]),
  "twin-channels-two-layers": (now) => expect(now.diagnosis.verdict).toBe("too-few-layers"),
  oscillating: (now) => expect(edgeShare(now)).toBeGreaterThan(2),
  sieve: (now) => expect(now.error).toBeLessThan(0.15),
  "heated-holes": async (now) => expect((await now.changed(["method.layers", "all"])).error).toBeLessThan(1e-9),
  "random-channels": (now) => expect([now.diagnosis.verdict, now.dofs.coarse > 100]).toEqual(["healthy", true]),
  "fitted-mesh": ({ solved: { model } }) => {
    const { points } = model.mesh;
    const away = Array.from({ length: points.length / 2 }, (_, k) =>
      Math.hypot(points[2 * k] - 0.151, points[2 * k + 1] - 0.348),
    );
    expect(away.filter((radius) => Math.abs(radius - 0.0313) < 1e-9).length).toBeGreaterThan(12);
  },
  "unstructured-cells": (now) => expect([now.solved.model.lattice.followed, now.error < 0.3]).toEqual([false, true]),
  anisotropic: ({ stage }) => {
    const height = (turn) =>
      largest([0.2, 0.22, 0.24].map((away) => stage("unlocalised")(0.35 + away, 0.55 + turn * away)));
    expect(height(1)).toBeGreaterThan(3 * height(-1));
  },
  "log-normal": (now) => expect(now.error).toBeLessThan(0.2),
};

test.each(BASICS)("the example $id shows what its note says, with no stray warning", async ({ id, scene, view }) => {
  const now = await screen(loadWork({ mesoscope: 1, scene, view }));
  expect(now.warnings.filter(({ code }) => code !== now.diagnosis?.verdict && code !== "large-error")).toEqual([]);
  expect(forecast(now.scene, true).seconds).toBeLessThan(4);
  await NOTES[id](now);
});

test("the voxels of Rayleigh's spheres conduct a little more than his series says", async () => {
  const { conductivity } = (await study(EXAMPLES.find(({ id }) => id === "sphere-array").scene)).summary();
  expectNear(conductivity, 1.801455, 1e-6);
});

test("every example opens under an id of its own, and is light enough to solve without asking", () => {
  expect(new Set(EXAMPLES.map(({ id }) => id)).size).toBe(EXAMPLES.length);
  const isHeavy = ({ scene, view }) => forecast(loadWork({ mesoscope: 1, scene, view }).scene, true).seconds >= 4;
  expect(EXAMPLES.filter(isHeavy).map(({ id }) => id)).toEqual([]);
});
