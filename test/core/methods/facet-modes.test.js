// DG-GMsFEM with outer and perforation modes (Alekseev, Vasilyeva, Kalachikova and Chung 2021).
import { describe, expect, test } from "vitest";
import { solve as solveFactored } from "../../../src/core/linalg/cholesky";
import { dot, sideBySide, zeros } from "../../../src/core/linalg/matrix";
import { independentPart } from "../../../src/core/linalg/ritz";
import { facetCells, facetFunctions } from "../../../src/core/methods/gmsfem/broken";
import { facetProblem } from "../../../src/core/methods/gmsfem/facet-modes";
import { solveOnline, systemOf } from "../../../src/core/multiscale/coarse-system";
import { facetUnknowns } from "../../../src/core/physics/dg/penalty";
import { totalLoad } from "../../../src/core/physics/loads";
import { residualOf } from "../../../src/core/physics/residual";
import {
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
import { ROLLERS } from "./discontinuous-support";

const HEATED = diffusion(0, { perforations: { robin: { alpha: 100, value: 100 } } });
const PRESSED = {
  ...ROLLERS,
  boundary: { left: { roller: 0 }, bottom: { roller: 0 }, perforations: { normalTraction: -0.01 } },
};

const scene = (problem, change, mesh) => ({
  mesh: { cells: "triangles", coarse: [3, 3], refine: 5, ...mesh },
  perforations: [circle(0.37, 0.52, 0.09), circle(0.8, 0.2, 0.07)],
  problem,
  method: { type: "gmsfem", snapshots: "facets", coupling: "dg", modes: 12, perforationBasis: true },
  ...change,
});
const everything = (posed) => withMethod(posed, { modes: 100, traces: "linear" });

describe.each([HEATED, PRESSED])("$type with data on the holes", (problem) => {
  test("is a Galerkin projection, whose error in a(·,·) falls as modes are added", async () => {
    let last = 1;
    for (const modes of [1, 3, 6, 12]) {
      const solved = await study(withMethod(scene(problem), { modes }));
      const { model, loads, outcome, reference } = solved;
      const load = totalLoad(loads);
      const { trial } = outcome.expansion.system;
      expect(largest(trial.project(residualOf(model, load, outcome.field)))).toBeLessThan(1e-10 * largest(load));
      const square = (u) => -dot(u, residualOf(model, new Float64Array(u.length), u));
      const share = square(solved.error()) / square(reference.field);
      expect(share).toBeLessThan(last);
      last = share;
    }
  });

  test.each(["grid", "quasi-structured", "unstructured"])(
    "is exact on the %s partition once every load next to the outline is a snapshot",
    async (partition) => {
      const { model, loads, run, reference, scene: loaded } = await study(scene(problem, {}, { partition }));
      const cells = await facetCells(model, { ...loaded.method, modes: 200 }, run);
      const families = cells.map((cell) => {
        const { operator } = model.cells[cell.id];
        const { outline, factor } = facetProblem(operator);
        const unknowns = [...new Set(outline.flatMap((facet) => facetUnknowns(operator, facet)))];
        const units = zeros(operator.fixed.length, unknowns.length);
        for (const [k, unknown] of unknowns.entries()) units.data[unknown * units.columns + k] = 1;
        const functions = sideBySide([
          solveFactored(factor, units),
          facetFunctions({ ...cell, kept: [0, cell.kept[1]] }),
        ]);
        return { cells: [cell.id], values: independentPart(functions).basis };
      });
      const { field, dofs } = solveOnline(await systemOf(model, families, run), loads, loads.dirichlet, run);
      expect(dofs).toBeLessThan(0.6 * model.freeCount);
      expect(gap(field, reference.field)).toBeLessThan(1e-10 * largest(reference.field));
    },
  );

  test("needs the perforation modes, the first above all, and says so", async () => {
    const [both, outer, skipped] = await Promise.all(
      [{}, { perforationBasis: false }, { skipFirst: true }].map((change) =>
        solve(withMethod(scene(problem, { perforations: [circle(0.5, 0.5, 0.09)] }), { modes: 20, ...change })),
      ),
    );
    expect([codesOf(both), codesOf(outer)]).toEqual([[], ["no-perforation-modes"]]);
    expect(outer.errors.energy).toBeGreaterThan(3 * both.errors.energy);
    expect(both.dofs.coarse - skipped.dofs.coarse).toBe(problem === HEATED ? 1 : 2);
    if (problem === HEATED) expect(skipped.errors.energy).toBeGreaterThan(3 * both.errors.energy);
  });

  test("warns that two modes lock", async () => {
    const locked = await solve(withMethod(scene(problem), { modes: 2 }));
    expect([codesOf(locked), locked.errors.energy > 0.6]).toEqual([["locking"], true]);
  });

  test.each([
    ["a hole over a vertex", { perforations: [circle(1 / 3, 1 / 3, 0.12)] }],
    ["a hole over a whole cell", { perforations: [rectangle(0.27, 0.27, 0.73, 0.73)] }],
    ["a slit across a cell", { perforations: [rectangle(7 / 15, 0.2, 8 / 15, 0.8)] }],
    ["a hinge", { perforations: [rectangle(0.4, 0.4, 7 / 15, 7 / 15), rectangle(7 / 15, 7 / 15, 0.6, 0.6)] }],
    ["a hole in a side", { perforations: [circle(0, 0.5, 0.2)] }],
    ["one coarse cell", { perforations: [rectangle(0.3, 0.4, 0.5, 0.6)] }, { coarse: [1, 1], refine: 10 }],
    ["one fine square to a cell", { perforations: [rectangle(0.25, 0.5, 0.5, 0.75)] }, { coarse: [8, 8], refine: 1 }],
    ["quadrilaterals", {}, { cells: "quads" }],
    ["a fitted mesh", {}, { cells: "fitted" }],
    ["a contrast of 1e8", { medium: { features: [{ shape: rectangle(0.13, 0.73, 0.87, 0.87), value: 1e8 }] } }],
  ])("comes close with all linear data, on %s", async (_, change, mesh) => {
    const summary = await solve(everything(scene(problem, change, mesh)));
    expect([codesOf(summary), summary.errors.energy < 0.05]).toEqual([[], true]);
  });
});

test("the outer modes alone serve holes without data, with no warning", async () => {
  const problem = diffusion(0, { ...onAllSides({ dirichlet: 1 }), perforations: { robin: { alpha: 100, value: 0 } } });
  const summary = await solve(withMethod(everything(scene(problem)), { perforationBasis: false }));
  expect([codesOf(summary), summary.errors.energy < 0.05]).toEqual([[], true]);
});

test.each([
  ["values", { perforations: { dirichlet: "1 + x" } }],
  ["fluxes", { perforations: { neumann: 1 } }],
  [
    "nothing that holds it",
    { ...onAllSides({ neumann: 0 }), left: { neumann: 1 }, right: { neumann: -1 }, perforations: { neumann: 0 } },
  ],
])("a problem with %s on the holes comes close too", async (_, boundary) => {
  expect((await solve(everything(scene(diffusion(0, boundary))))).errors.energy).toBeLessThan(0.05);
});

test("a single cell that holes bound all round, and nothing holds, still has modes", async () => {
  const perforations = [
    rectangle(0, 0, 1, 0.1),
    rectangle(0, 0.9, 1, 1),
    rectangle(0, 0, 0.1, 1),
    rectangle(0.9, 0, 1, 1),
  ];
  const problem = diffusion(0, { perforations: { neumann: "x - 0.5" } });
  const posed = scene(problem, { perforations }, { coarse: [1, 1], refine: 10 });
  expect((await solve(everything(posed))).errors.energy).toBeLessThan(1e-8);
});

test("the errors do not depend on the units", async () => {
  const inUnits = (length, kappa) => {
    const alpha = (100 * kappa) / length;
    return solve(
      scene(diffusion(0, { perforations: { robin: { alpha, value: alpha } } }), {
        domain: { size: [length, length] },
        medium: { background: kappa },
        perforations: [circle(0.37 * length, 0.52 * length, 0.09 * length)],
      }),
    );
  };
  expectNear((await inUnits(1e-6, 1e9)).errors.energy, (await inUnits(1, 1)).errors.energy, 1e-6);
});

test("a cell without holes has a zero mode for each rigid motion that its data can follow", async () => {
  const zeroModes = async (problem, traces) => {
    const { spectrum } = await inspect(withMethod(scene(problem, { perforations: [] }), { traces }), "cell", [1, 1]);
    return spectrum.values.filter((value) => Math.abs(value) < 1e-9).length;
  };
  expect(await zeroModes(HEATED, "constant")).toBe(1);
  expect(await zeroModes(ROLLERS, "constant")).toBe(2);
  expect(await zeroModes(ROLLERS, "linear")).toBe(3);
});

test("a cell in two pieces has two constants, and is named if they use up its modes", async () => {
  const slit = scene(diffusion(1, { perforations: { neumann: 0 } }), {
    perforations: [rectangle(7 / 15, 0.2, 8 / 15, 0.8)],
  });
  const { spectrum } = await inspect(slit, "cell", [1, 1]);
  expect(spectrum.values.filter((value) => value < 1e-9)).toHaveLength(2);
  expect(codesOf(await solve(slit))).toEqual([]);
  const { warnings } = await solve(withMethod(slit, { modes: 4 }));
  expect(warnings).toMatchObject([{ code: "cell-in-pieces", cells: [[1, 1]] }]);
});

test("an imported mesh of skewed quadrilaterals passes the patch test", async () => {
  const steps = Array.from({ length: 49 }, (_, k) => [k % 7, Math.floor(k / 7)]);
  const moved = (at, by) => (at + (at % 6 ? 0.25 * by : 0)) / 6;
  const data = {
    points: steps.flatMap(([i, j]) => [moved(i, Math.sin(3 * i + 5 * j)), moved(j, Math.cos(7 * i + 2 * j))]),
    cells: steps.flatMap(([i, j], k) => (i < 6 && j < 6 ? [k, k + 1, k + 8, k + 7] : [])),
  };
  const posed = scene(ROLLERS, { perforations: [] }, { cells: "imported", coarse: [2, 2], data });
  const { reference, errors } = await solve(everything(posed));
  expectNear(reference.l2, Math.sqrt(1 / 24), 1e-10);
  expect(errors.energy).toBeLessThan(1e-9);
});

test("linear data pass the patch test, and constant data leave 10.9% in H¹", async () => {
  const patch = everything(scene(ROLLERS, { perforations: [] }, { refine: 8 }));
  expect((await solve(patch)).errors.energy).toBeLessThan(1e-10);
  expectNear((await solve(withMethod(patch, { traces: "constant" }))).errors.energy, 0.109, 0, 5e-4);
});

test("a stiff beam that has to turn locks with constant facet data, and the warning's advice mends it", async () => {
  const beam = { perforations: [], medium: { features: [{ shape: rectangle(0.2, 0.4, 0.8, 0.6), value: 1e4 }] } };
  const all = withMethod(scene({ type: "elasticity" }, beam), { modes: 100 });
  const [constant, linear] = [await solve(all), await solve(withMethod(all, { traces: "linear" }))];
  expect([codesOf(constant), codesOf(linear)]).toEqual([["locking"], []]);
  expect(constant.errors.energy).toBeGreaterThan(5 * linear.errors.energy);
});
