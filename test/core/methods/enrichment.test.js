// The exact checks of online enrichment and randomized snapshots (Wang 2018, sections 3.1.1 and 3.1.3).
import { describe, expect, test } from "vitest";
import { variant } from "../../../src/content/scenes/methods";
import { dot, sum } from "../../../src/core/linalg/matrix";
import { totalLoad } from "../../../src/core/physics/loads";
import { residualOf } from "../../../src/core/physics/residual";
import { createEngine } from "../../../src/core/runtime/engine";
import {
  channel,
  circle,
  codesOf,
  diffusion,
  expectNear,
  gap,
  inspect,
  largest,
  onAllSides,
  rectangle,
  solve,
  study,
  withMethod,
} from "../../support";
import { rayMesh } from "./ray-mesh";

const SMALL = { coarse: [4, 4], refine: 6 };
const HOLED = { mesh: SMALL, perforations: [circle(0.4, 0.45, 0.08), circle(0.75, 0.75, 0.1)] };
const NO_FLUX = diffusion("1 + x", { perforations: { neumann: 0 } });
const PROBLEMS = {
  Laplace: diffusion("1 + 3*x*y"),
  elasticity: { type: "elasticity", boundary: { perforations: { dirichlet: [0, 0] } } },
};

const known = ({ indicator }) => indicator.filter((value) => !Number.isNaN(value));
const squaredErrors = ({ history, reference }) =>
  history.steps.map(({ errors }) => (errors.energy * reference.energy) ** 2);

describe.each(Object.entries(PROBLEMS))("%s", (name, problem) => {
  const scene = (id, changes) => ({ ...HOLED, problem, method: variant(id, changes) });

  test("the enriched solution is Galerkin's", async () => {
    const solved = await study(scene("online-adaptive-residual", { iterations: 2 }));
    const { model, loads, outcome } = solved;
    const [load, { trial }] = [totalLoad(loads), outcome.expansion.system];
    const projected = trial.project(residualOf(model, load, outcome.field));
    expect(largest(projected)).toBeLessThan(1e-9 * largest(trial.project(load)));
    const summary = solved.summary();
    expectNear(squaredErrors(summary)[2], summary.reference.energy ** 2 - dot(load, outcome.field), 1e-6);
  });

  test("no rᵢ exceeds the error, and one function gains at least its own rᵢ²", async () => {
    const solved = await study(scene("online-adaptive-residual", { fraction: 1e-6, iterations: 4 }));
    const errors = squaredErrors(solved.summary());
    for (const [k, { enrichment }] of solved.stepHistory.kept.slice(0, -1).entries()) {
      expect(enrichment.marked).toEqual([enrichment.indicator.indexOf(largest(known(enrichment)))]);
      expect(largest(known(enrichment))).toBeLessThan(errors[k]);
      expect(errors[k] - errors[k + 1]).toBeGreaterThan(largest(known(enrichment)));
    }
  });

  test("a uniform iteration gains at least Σrᵢ² of its first class, and adds a function per node and component", async () => {
    const solved = await study(scene("online-uniform", { iterations: 1 }));
    const [[first, second], errors] = [solved.stepHistory.kept, squaredErrors(solved.summary())];
    const even = (_, id) => solved.model.partition.coarse.vertexPlaces[id].every((index) => index % 2 === 0);
    expect(errors[0] - errors[1]).toBeGreaterThan(sum(first.enrichment.indicator.filter(even)));
    expect(second.dofs - first.dofs).toBe(name === "Laplace" ? 25 : 50);
  });

  test.each(["online-adaptive-residual", "online-adaptive-eigen"])(
    "%s marks the fewest nodes that hold θ",
    async (id) => {
      for (const { enrichment } of (await study(scene(id, { iterations: 3 }))).stepHistory.kept.slice(0, -1)) {
        const sorted = known(enrichment).sort().reverse();
        const marked = enrichment.marked.map((node) => enrichment.indicator[node]);
        expect(marked).toEqual([...sorted.subarray(0, marked.length)]);
        expect(sum(marked)).toBeGreaterThanOrEqual(0.7 * sum(sorted));
        expect(sum(marked.slice(0, -1))).toBeLessThan(0.7 * sum(sorted));
      }
    },
  );

  test("indicator 2 is indicator 1 over the first eigenvalue left out", async () => {
    const atCentre = async (id) =>
      (await study(scene(id, { iterations: 0 }))).stepHistory.kept[0].enrichment.indicator[12];
    const { values, kept } = (await inspect(scene("gmsfem-perf", { modes: 1 }), "node", [2, 2])).spectrum;
    expectNear(
      await atCentre("online-adaptive-eigen"),
      (await atCentre("online-adaptive-residual")) / values[kept],
      1e-9,
    );
  });

  test("random snapshots depend on the seed alone, and not on what was solved before", async () => {
    const random = (seed) => scene("randomized-snapshots", { seed, margin: 2 });
    const engine = createEngine();
    await study(withMethod(random(3), { modes: 2 }), {}, engine);
    const other = await study(random(4), {}, engine);
    await inspect(random(3), "node", [3, 1], engine);
    const [warm, fresh] = [await study(random(3), {}, engine), await study(random(3))];
    expect(warm.outcome.field).toEqual(fresh.outcome.field);
    expect(gap(other.outcome.field, fresh.outcome.field)).toBeGreaterThan(1e-4 * largest(fresh.outcome.field));
  });
});

test("away from Dirichlet boundaries, the first basis function is the hat", async () => {
  for (const id of ["gmsfem-perf", "randomized-snapshots"]) {
    const scene = { ...HOLED, problem: NO_FLUX, method: variant(id, { margin: 2 }) };
    const { construction, spectrum } = await inspect(scene, "node", [2, 2]);
    const [hat, basis] = ["partition", "basis"].map(
      (name) => construction.find(({ id }) => id === name).functions[0].field.values,
    );
    expect(
      gap(
        hat,
        basis.map((value) => value / largest(basis)),
      ),
    ).toBeLessThan(1e-8);
    expect(spectrum.values.filter((value) => Math.abs(value) < 1e-8).length).toBe(1);
  }
});

const stiff = (y) => ({ shape: channel(0.05, [0.1, y], [0.9, y]), value: 1e8 });
const AWKWARD = {
  "a hole over four cells": { perforations: [rectangle(0.24, 0.24, 0.76, 0.76)] },
  "holes that touch at a corner": { perforations: [rectangle(0.25, 0.25, 0.5, 0.5), rectangle(0.5, 0.5, 0.7, 0.7)] },
  "one coarse cell": { mesh: { coarse: [1, 1], refine: 8 } },
  "coarse triangles": { mesh: { ...SMALL, cells: "triangles", partition: "triangles" } },
  "a fitted mesh": { mesh: { ...SMALL, cells: "fitted" } },
  "an imported mesh": { mesh: { cells: "imported", coarse: [3, 3], data: rayMesh(2, 16, 3) }, perforations: [] },
  "a contrast of 1e8": { medium: { features: [stiff(0.15), stiff(0.6)] } },
  micrometres: { domain: { size: [1e-6, 2e-6] }, medium: { background: 1e-12 }, perforations: [] },
};
const DATA = {
  "fluxes alone": { perforations: [], problem: diffusion("x - 0.5", onAllSides({ neumann: 0 })) },
  "Robin data": {
    problem: diffusion(1, { ...onAllSides({ robin: { alpha: 3, value: "x" } }), perforations: { dirichlet: 2 } }),
  },
  "moving rollers": {
    problem: {
      type: "elasticity",
      boundary: { left: { roller: 0.1 }, bottom: { roller: "x^2" }, perforations: { normalTraction: 1 } },
    },
  },
};

test.each([
  ...Object.entries(AWKWARD).flatMap(([name, scene]) =>
    [NO_FLUX, { type: "elasticity" }].map((problem) => [`${name}, ${problem.type}`, { ...scene, problem }]),
  ),
  ...Object.entries(DATA),
])("enrichment reaches the fine solution with %s", async (name, scene) => {
  const method = { type: "gmsfem", modes: "auto", enrich: "uniform", iterations: 12, tolerance: 1e-6 };
  const summary = await solve({ ...HOLED, ...scene, method });
  expect(summary.errors.energy).toBeLessThan(1e-4);
  expect(summary.history.count).toBeLessThan(12);
  expect(codesOf(summary)).toEqual(name === "fluxes alone" ? ["zero-mean"] : []);
});

test("nothing is added to a solution of zero, or once the coarse space is the fine one", async () => {
  const method = variant("online-uniform", { tolerance: 1e-15 });
  expect((await solve({ ...HOLED, problem: diffusion(0), method })).history.count).toBe(0);
  const full = await solve({ mesh: { coarse: [4, 4], refine: 1 }, problem: diffusion("exp(x)"), method });
  expect([full.dofs.coarse, full.errors.energy < 1e-10]).toEqual([9, true]);
  expect(codesOf(full)).toContain("enrichment-stopped");
});
