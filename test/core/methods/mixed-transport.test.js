// Mixed elements and the mixed Petrov-Galerkin method (Wang 2018, chapter 5).
import { expect, test } from "vitest";
import { sitesOf } from "../../../src/core/display/sites";
import { wholeSide } from "../../../src/core/equations/stokes/fluid";
import { dominantVectors } from "../../../src/core/linalg/dominant";
import { dot, sum } from "../../../src/core/linalg/matrix";
import { basisOf, piecesOf } from "../../../src/core/methods/mixed/basis";
import { createEngine } from "../../../src/core/runtime/engine";
import { settingOf } from "../../../src/core/solvers/transport/mixed/marching";
import { choicesFor, methodOf } from "../../../src/core/study/catalogue/choices";
import { targetNear } from "../../../src/core/study/inspect";
import { loadScene } from "../../../src/core/study/scene/load";
import { Study } from "../../../src/core/study/solve";
import { circle, codesOf, expectNear, gap, inspect, inspectAt, largest, rectangle, solve, study } from "../../support";
import { EVERY, MESHES } from "../mesh/kinds";

const engine = createEngine();
const FORMS = ["diffusive", "total"];
const TRACER = { type: "transport", flow: "stokes", diffusivity: 0.2, endTime: 0.1, steps: 2, inflow: 0 };
const sceneOf = (problem, method, others) => ({
  mesh: { coarse: [3, 3], refine: 3 },
  // The second cuts a cell in two.
  perforations: [circle(0.5, 0.33, 0.1), rectangle(0.45, 0.6, 0.6, 1)],
  problem: { ...TRACER, initial: "2 + x*y", ...problem },
  method: { type: "mixed-transport", ...method },
  ...others,
});
const summaryOf = (...given) => solve(sceneOf(...given), {}, engine);
const STRIP = { domain: { size: [1, 0.05] }, mesh: { coarse: [20, 1], refine: 2 }, perforations: [] };
const onStrip = (form, problem) =>
  summaryOf({ flow: "expression", ...problem }, { type: "fine", scheme: `mixed-${form}` }, STRIP);

test.each(FORMS)("with the %s flux a cosine decays as backward Euler says", async (form) => {
  const { reference } = await onStrip(form, { velocity: [0, 0], initial: "cos(pi*x)" });
  expectNear(reference.l2, Math.sqrt(0.025) / (1 + 0.05 * 0.2 * Math.PI ** 2) ** 2, 1e-3);
});

test("the total flux piles the tracer up as exp(vx/D), and the diffusive one leaves a constant alone", async () => {
  const settled = { diffusivity: 0.5, endTime: 1e3, initial: 1 };
  const [total, diffusive] = [await onStrip("total", settled), await onStrip("diffusive", settled)];
  expectNear(total.reference.l2, Math.sqrt(0.05 / Math.tanh(1)), 1e-3);
  expectNear(total.outlet.mean, 1, 1e-9);
  expect(largest([diffusive.outlet.min - 1, diffusive.outlet.max - 1])).toBeLessThan(1e-8);
});

test.each([{}, { enrich: "uniform", builtFor: "candidates" }, { interiorModes: 2 }])(
  "with the total flux and %o, each piece gains what its source and its edges bring",
  async (method) => {
    const scene = sceneOf({ initial: 0, source: "3*(x < 1/3)", steps: 1 }, { form: "total", modes: 2, ...method });
    const { model, run, outcome } = await study(scene, { reference: false }, engine);
    const { fluid, elements, centres } = await settingOf(model, run);
    const through = (side) => outcome.flux[side + Math.floor(side / 3)];
    for (const piece of fluid.pieces) {
      const gains = Array.from(
        piece.triangles,
        (t) => elements.areas[t] * (outcome.flux[4 * t + 3] / 0.1 - 3 * (centres[2 * t] < 1 / 3)),
      );
      const sides = Array.from(piece.patch.outline, (side) => wholeSide(piece, side));
      expect(Math.abs(sum(gains) + sum(sides.map(through)))).toBeLessThan(1e-13);
      const leaks = sides.map((side) => through(side) + (fluid.facing[side] < 0 ? 0 : through(fluid.facing[side])));
      expect(largest(leaks)).toBeLessThan(1e-13);
    }
  },
);

test.each(FORMS)("with the %s flux, test and trial fluxes are equal just when nothing flows", async (form) => {
  const gapAt = async (speed) => {
    const { model, run, scene } = await study(sceneOf({ velocity: [speed, 0] }, { form }), {}, engine);
    const setting = await settingOf(model, run);
    const [{ fluid }, pieces] = [setting, piecesOf(setting, setting.middles)];
    const { trial, test } = await basisOf(fluid, pieces, [pieces], scene.method, run);
    return largest(trial.flat().map(({ data }, k) => gap(data, test.flat()[k].data)));
  };
  expect([(await gapAt(0)) < 1e-12, (await gapAt(1)) > 1e-3]).toEqual([true, true]);
});

test.each(["uniform", "spectral"])("all modes, from a %s first, give the fine solution", async (firstMode) => {
  const { errors } = await summaryOf({ source: "x" }, { modes: 4, interiorModes: 17, firstMode });
  expect(largest([errors.l2, errors.flux, errors.means])).toBeLessThan(1e-9);
});

test("with the total flux they leave out what circles within a cell, and online fluxes find most of it", async () => {
  const errorWith = async (enrich) => (await summaryOf({}, { form: "total", interiorModes: 17, enrich })).errors.flux;
  const [offline, online] = [await errorWith("none"), await errorWith("uniform")];
  expect([offline > 0.01, online < offline / 2]).toEqual([true, true]);
});

test("a square cell's interior modes have the eigenvalues Dπ²(m² + n²)/H²", async () => {
  const square = { mesh: { coarse: [1, 1], refine: 12 }, perforations: [] };
  const { spectrum } = await inspect(sceneOf({ velocity: [0, 0] }, { interiorModes: 3 }, square), "cell", [0, 0]);
  for (const [k, waves] of [1, 1, 2].entries()) expectNear(spectrum.values[k], 0.2 * Math.PI ** 2 * waves, 0.01);
});

test("a complex pair of eigenvalues gives its real plane", () => {
  const data = Float64Array.of(1, 0, 0, 7, 3, -4, 5, 4, 3);
  const { vectors, inverses } = dominantVectors({ rows: 3, columns: 3, data }, 1);
  const outside = vectors.data.subarray(0, 2);
  expect([vectors.columns, dot(outside, outside) < 1e-24]).toEqual([2, true]);
  for (const inverse of inverses) expectNear(inverse, 3 / 25, 1e-12);
});

test("the error that a multiscale velocity adds falls with its modes", async () => {
  const errorWith = async (flowModes) =>
    (await summaryOf({}, { interiorModes: 17, velocity: "multiscale", flowModes })).errors.flux;
  const [rough, better] = [await errorWith(1), await errorWith(4)];
  expect([rough > 1e-3, better < rough / 4]).toEqual([true, true]);
});

const VARIANTS = choicesFor("transport").filter(
  ({ type, options }) => type === "mixed-transport" && options.velocity !== "multiscale",
);

// Half of the pairs, as on a chessboard.
const SETTINGS = EVERY.filter((_, k) => (k + Math.floor(k / 4)) % 2);

test.each(SETTINGS.map((setting, k) => [VARIANTS[k % VARIANTS.length].id, ...setting, k]))(
  "%s solves and is inspected on %s with the partition %s",
  async (_, name, partition, k) => {
    const mesh = { coarse: [3, 3], refine: 3, ...MESHES[name], partition };
    const problem = { flow: ["darcy", "expression"][k % 2], steps: 1, diffusivity: 0.5 };
    const others = { mesh, perforations: [circle(0.5, 0.36, 0.1)] };
    const solved = await study(sceneOf(problem, methodOf(VARIANTS[k % VARIANTS.length]), others), {}, engine);
    expect(solved.summary().errors.means).toBeLessThan(0.05);
    const target = targetNear(solved.scene, sitesOf(solved.model, true), [0.6, 0.6], k % 4 ? "edge" : "cell");
    const { construction } = await inspectAt(solved, target);
    for (const { functions } of construction) expect(sum(functions[0].field.values.map(Math.abs))).toBeGreaterThan(0);
  },
);

test("what it cannot solve is refused by name", async () => {
  expect(() => loadScene(sceneOf({ diffusivity: 0 }))).toThrow("needs a diffusivity above 0");
  expect(() => loadScene(sceneOf({ flow: "darcy" }, { velocity: "multiscale" }))).toThrow("needs a Stokes flow");
  expect(() => loadScene(sceneOf({}, {}, { problem: { type: "two-phase" } }))).toThrow("not for two phases");
  await expect(summaryOf({ endTime: 1e20 })).rejects.toThrow("rounding would lose the tracer's mean");
  await expect(inspect(sceneOf(), "edge", [0, 0, 0], engine)).rejects.toThrow("No flux passes this edge");
});

test("it warns of an inflow value, of too little diffusion and of a source that it cannot hold", async () => {
  const codesFor = async (problem) => codesOf(await summaryOf({ diffusivity: 0.5, ...problem }));
  expect(await codesFor({ source: "x < 1/3" })).toEqual([]);
  await expect(codesFor({ inflow: 1 })).rejects.toThrow("problem.inflow: the mixed schemes let no tracer in");
  expect(await codesFor({ diffusivity: 0.02 })).toEqual(["fine-peclet"]);
  expect(await codesFor({ source: "x < 1/9" })).toEqual(["source-unresolved"]);
});

test("an enriched run shows its steps again when repeated, and the inspector does not repeat it", async () => {
  const [scene, own] = [sceneOf({}, { form: "total", enrich: "uniform" }), createEngine()];
  const [first, second] = [await solve(scene, {}, own), await solve(scene, {}, own)];
  expect(first.history.steps.length).toBeGreaterThan(1);
  expect(second.history).toEqual(first.history);
  const stagesOfInspecting = async (where) => {
    const stages = [];
    const begun = await Study.begin(loadScene(scene), where, { onProgress: ({ stage }) => stages.push(stage) }, false);
    await inspectAt(begun, { site: "edge", at: [1, 1, 0] });
    return stages;
  };
  expect(await stagesOfInspecting(createEngine())).toContain("Coarse system");
  expect(await stagesOfInspecting(own)).not.toContain("Coarse system");
});
