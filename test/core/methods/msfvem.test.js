import { describe, expect, test } from "vitest";
import { CORNERS, windingChannels } from "../../../src/content/papers/chu/channels";
import { sum } from "../../../src/core/linalg/matrix";
import { prepare } from "../../../src/core/methods/msfvem/prepare";
import { createEngine } from "../../../src/core/runtime/engine";
import { netOutflows } from "../../../src/core/solvers/transport/volumes";
import { loadScene } from "../../../src/core/study/scene/load";
import { Study } from "../../../src/core/study/solve";
import {
  circle,
  codesOf,
  countingEngine,
  expectNear,
  gap,
  inspect,
  largest,
  nested,
  rectangle,
  solve,
} from "../../support";

const oversampled = (options) => ({ edges: "oversampled", ...options });
const FLOW = oversampled({ span: "flow" });
const BASES = {
  linear: {},
  oscillatory: { edges: "oscillatory" },
  "oversampled locally": oversampled({ margin: 1 }),
  oversampled: oversampled(),
  "flow-based": FLOW,
  "flow-based locally": { ...FLOW, margin: 1 },
  product: oversampled({ span: "product" }),
};
const MESH = { coarse: [4, 4], refine: 6 };

const sceneOf = (method, { problem, ...rest } = {}) => ({
  mesh: MESH,
  medium: { background: "10^(sin(9*x + 3*y)*cos(13*y))" },
  ...rest,
  problem: { type: "two-phase", endTime: 0.2, steps: 2, ...problem },
  method: { type: "msfvem", limiter: "none", ...method },
});

async function prepared(scene, engine = createEngine()) {
  const { model, run, scene: loaded } = await Study.begin(loadScene(scene), engine, {}, false);
  return { model, ...(await prepare(model, loaded.method, run)) };
}

const firstRates = ({ history }) => [history.steps[0].outlet.rate, history.steps[0].fineOutlet.rate];

describe.each(Object.entries(BASES))("the %s basis", (_, method) => {
  test("sums to one, and is 1 at its own corner and 0 at the others", async () => {
    const { model, basis } = await prepared(sceneOf(method));
    for (const [id, { values }] of basis.entries()) {
      const rows = nested(values);
      expect(largest(rows.map((row) => sum(row) - 1))).toBeLessThan(1e-10);
      for (const [j, [node]] of model.cells[id].shape.peaks.entries())
        expect(largest(rows[node].map((value, i) => value - Number(i === j)))).toBeLessThan(1e-10);
    }
  });

  test("gives fluxes that balance around every fine node, which Darcy's law alone does not", async () => {
    const { model, volumes, openings, dual, raw, solve: pressureFor } = await prepared(sceneOf(method));
    const mobility = model.whole.kappa.map((_, c) => 0.6 + 0.4 * Math.sin(c));
    const { pressure, fluxes } = await pressureFor(mobility);
    const inner = (faces) => netOutflows(volumes, faces).filter((_, node) => !openings[node]);
    const darcy = raw(pressure, mobility).map((flux) => flux / fluxes.rate);
    expect(largest(inner(fluxes.faces))).toBeLessThan(1e-11);
    expect(largest(inner(darcy))).toBeGreaterThan(1e-3);
    const between = (_, face) => dual.owners[volumes.from[face]] !== dual.owners[volumes.to[face]];
    expect(gap(fluxes.faces.filter(between), darcy.filter(between))).toBeLessThan(1e-12);
  });

  test("keeps the water that is injected and not produced, with S between 0 and 1", async () => {
    const { outlet } = await solve(sceneOf(method, { problem: { endTime: 0.1 } }), { reference: false });
    expect(outlet.fraction).toBeLessThan(1e-12);
    expectNear(outlet.mean, 0.1, 1e-10);
    expect([outlet.min >= 0, outlet.max <= 1]).toEqual([true, true]);
  });

  test("is the fine scheme if coarse and fine cells are the same", async () => {
    const { errors } = await solve(sceneOf(method, { mesh: { coarse: [6, 6], refine: 1 } }));
    expect(errors.l2).toBeLessThan(1e-9);
  });
});

test("bounds and balance hold past breakthrough, with the limiter", async () => {
  const { outlet } = await solve(sceneOf({ ...FLOW, limiter: "minmod" }, { problem: { endTime: 1 } }));
  expect([outlet.fraction > 0.5, outlet.min >= 0, outlet.max <= 1]).toEqual([true, true, true]);
  expect(Math.abs(outlet.massDefect)).toBeLessThan(1e-12);
});

test("oscillatory data give the harmonic mean across layers, and linear data do not", async () => {
  const layers = { medium: { background: "1 + 9*(sin(24*pi*x) > 0)" } };
  const rate = async (method) => firstRates(await solve(sceneOf(method, layers)))[0];
  // Only oil moves at first, with the mobility 1/5.
  expectNear(await rate(BASES.oscillatory), 20 / 11 / 5, 1e-10);
  expect(Math.abs((await rate(BASES.linear)) / (20 / 11 / 5) - 1)).toBeGreaterThan(0.05);
});

test("a margin that covers the domain is oversampling on the whole", async () => {
  const [local, whole] = await Promise.all([3, "all"].map((margin) => prepared(sceneOf({ ...FLOW, margin }))));
  for (const [id, { values }] of whole.basis.entries())
    expect(gap(values.data, local.basis[id].values.data)).toBeLessThan(1e-8);
});

test.each(
  Object.entries({
    "from corner to corner": { problem: { inletPart: [0, 0.25], outletPart: [0.75, 1] } },
    "round a corner": { problem: { inletPart: [0.5, 1], outlet: "bottom", outletPart: [0.5, 1] } },
    "back to its own side": { problem: { inlet: "top", inletPart: [0, 0.25], outlet: "top", outletPart: [0.75, 1] } },
    "from part of a coarse edge": { problem: { inletPart: [0, 0.1] } },
    "on one coarse cell": { mesh: { coarse: [1, 1], refine: 8 } },
    "on coarse triangles": { mesh: { ...MESH, cells: "triangles", partition: "triangles" } },
    "on a fitted mesh": { mesh: { ...MESH, cells: "fitted" }, perforations: [circle(0.5, 0.5, 0.1)] },
    "round a hole over whole cells": { perforations: [circle(0.5, 0.5, 0.37)] },
    "round a wall that cuts control volumes": { perforations: [rectangle(0.29, 0, 0.34, 0.8)] },
    "past a dead end around a coarse node": {
      perforations: [
        rectangle(0.42, 0.38, 0.46, 0.7),
        rectangle(0.58, 0.38, 0.625, 0.7),
        rectangle(0.42, 0.375, 0.625, 0.42),
        rectangle(0.42, 0.55, 0.54, 0.7),
      ],
    },
    "past a closed pocket": { perforations: [rectangle(0, 0.3, 0.4, 0.34), rectangle(0.36, 0, 0.4, 0.34)] },
  }),
)("the flow-based basis is exact for one phase %s", async (_, change) => {
  const summary = await solve(sceneOf(FLOW, { ...change, problem: { ...change.problem, type: "transport" } }));
  expectNear(...firstRates(summary), 1e-9);
  expect(summary.errors.l2).toBeLessThan(1e-8);
});

test("water that leaves through the inlet is not counted as produced", async () => {
  const scene = sceneOf(oversampled(), { ...windingChannels(20, 5), problem: { ...CORNERS, endTime: 0.02, steps: 1 } });
  const { volumes, openings, solve: pressureFor } = await prepared(scene);
  const { boundary } = (await pressureFor()).fluxes;
  expect(boundary.some((flux, k) => flux > 0 && openings[volumes.boundary[k]] === 1)).toBe(true);
  expect((await solve(scene, { reference: false })).outlet.oilCut).toBe(1);
});

test("the span with both X and Q is nearly singular, and its negative rate stops the run", async () => {
  const [rock, engine] = [{ ...windingChannels(5), problem: { ...CORNERS, endTime: 0.05 } }, createEngine()];
  // An independent implementation finds 2.5 and 98.
  expectNear((await prepared(sceneOf(FLOW, rock), engine)).largest, 2.5, 0.02);
  await expect(solve(sceneOf(oversampled({ span: "parallel" }), rock), { reference: false }, engine)).rejects.toThrow(
    /total rate -.*max \|φ\| = 9[89]/,
  );
});

test("a new viscosity or inlet solves no local problem again", async () => {
  const { engine, take } = countingEngine();
  await solve(sceneOf(BASES["flow-based locally"]), { reference: false }, engine);
  expect(take()).toEqual({ "volume-box": 16 });
  const changed = sceneOf(BASES["flow-based locally"], { problem: { viscosityRatio: 2, inletPart: [0, 0.5] } });
  expectNear(...firstRates(await solve(changed, {}, engine)), 1e-9);
  expect(take()).toEqual({});
});

test("the inspector goes from the auxiliary functions to the fluxes", async () => {
  const { construction } = await inspect(sceneOf(BASES["flow-based locally"]), "cell", [0, 0]);
  expect(construction.map(({ id }) => id)).toEqual([
    "auxiliary",
    "basis",
    "volumes",
    "pressure",
    "imbalance",
    "fluxes",
  ]);
  expect(construction[0].functions.map(({ label, field }) => label + field.cells)).toEqual(
    ["Q", "Z", "W"].map((name) => `${name}0,1,4,5`),
  );
  expect(
    gap(construction[0].functions[0].field.values.slice(0, 49), construction[3].functions[0].field.values),
  ).toBeLessThan(1e-9);
});

test("what costs accuracy is warned of", async () => {
  const codes = async (...given) => codesOf(await solve(sceneOf(...given), { reference: false }));
  expect(await codes({}, { problem: { inletPart: [0, 0.1] } })).toEqual(["opening-off-grid"]);
  expect(await codes({}, { problem: { inletPart: [0, 0.25] } })).toEqual([]);
  const channel = { medium: { features: [{ shape: rectangle(0.1, 0.4, 0.9, 0.55), value: 1e6 }] } };
  expect(await codes(FLOW, channel)).toContain("tall-basis");
  const bent = { problem: { inletPart: [0.5, 1], outlet: "bottom", outletPart: [0.5, 1] } };
  expect(await codes(BASES.product, bent)).toContain("singular-local-problem");
});

test.each([
  [{}, { problem: { drive: "flux" } }, "a pressure drop"],
  [{}, { problem: { type: "transport", flow: "expression" } }, "a Darcy flow"],
  [FLOW, { mesh: { ...MESH, partition: "unstructured" } }, "follows the coarse edges"],
  [{}, { problem: { inletPart: [0, 0.45], outlet: "left", outletPart: [0.55, 1] } }, "node (0, 2) touches both"],
  [{}, { perforations: [rectangle(0.4, 0, 0.45, 1)] }, "no path"],
  [{}, { medium: { features: [{ shape: rectangle(0.1, 0.4, 0.9, 0.55), value: 1e12 }] } }, "rounding at this contrast"],
])("%j with %j is refused", (method, change, cause) => expect(solve(sceneOf(method, change))).rejects.toThrow(cause));
