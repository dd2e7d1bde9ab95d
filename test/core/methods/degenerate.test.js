import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { energyNorm } from "../../../src/core/physics/fields";
import {
  channel,
  circle,
  codesOf,
  diffusion,
  expectNear,
  inspect,
  onAllSides,
  rectangle,
  solve,
  study,
} from "../../support";

const METHODS = [
  { type: "fem" },
  { type: "msfem" },
  { type: "gmsfem" },
  { type: "cem", layers: 2 },
  { type: "cem", layers: 2, form: "constrained" },
  { type: "lod" },
];
const mesh = { coarse: [4, 4], refine: 6 };
const RING = channel(0.06, [0.3, 0.3], [0.7, 0.3], [0.7, 0.7], [0.3, 0.7], [0.3, 0.3]);
const featured = (value) => ({ features: [{ shape: channel(0.06, [0.15, 0.4], [0.85, 0.45]), value }] });

/** With zero Dirichlet data a Galerkin solution is the best in its space, which ties its norm to its error. */
function expectGalerkin(solved, tolerance) {
  const [fine, coarse, error] = [solved.reference.field, solved.outcome.field, solved.error()].map((field) =>
    energyNorm(solved.model, field),
  );
  expectNear(error ** 2 + coarse ** 2, fine ** 2, tolerance);
  expect(JSON.stringify(solved.summary())).not.toMatch(/null|NaN/);
}

const HOLES = {
  "over a vertex": [circle(0.5, 0.5, 0.1)],
  "over an edge": [rectangle(0.2, 0.45, 0.55, 0.55)],
  "over a whole cell": [rectangle(0.25, 0.25, 0.5, 0.5)],
  "over all cells at a vertex": [rectangle(0.2, 0.2, 0.8, 0.8)],
  "tangent to an edge": [circle(0.375, 0.375, 0.125)],
  "across the domain": [rectangle(0.35, -1, 0.4, 2)],
  "touching at a corner": [rectangle(0.25, 0.25, 0.375, 0.375), rectangle(0.375, 0.375, 0.5, 0.5)],
  "around an island": [RING],
};

describe.each(METHODS.map((method) => [Object.values(method).join(" "), method]))("%s", (_, method) => {
  test.each(
    Object.entries(HOLES).flatMap(([name, holes]) => ["dirichlet", "neumann"].map((kind) => [kind, name, holes])),
  )("is Galerkin with a %s hole %s", async (kind, _name, perforations) => {
    const solved = await study(
      { mesh, method, perforations, problem: diffusion(1, { perforations: { [kind]: 0 } }) },
      { diagnose: true },
    );
    expectGalerkin(solved, 1e-9);
  });

  test.each([1e10, 1e-10])("is Galerkin at a contrast of %d, and warns of rounding", async (value) => {
    const solved = await study({ mesh, method, medium: featured(value) });
    expectGalerkin(solved, 1e-4);
    expect(codesOf(solved.summary())).toContain("extreme-contrast");
  });

  test("is Galerkin on a single coarse cell", async () =>
    expectGalerkin(await study({ mesh: { coarse: [1, 1], refine: 8 }, method }), 1e-10));

  test("reports a zero solution with absolute errors", async () => {
    const summary = await solve({ mesh, method, problem: diffusion(0) });
    expect(summary.errors).toEqual({ l2: 0, energy: 0, h1: 0 });
    expect(codesOf(summary)).toContain("zero-reference");
  });

  test("is exact at refinement 1, or says why it cannot be", async () => {
    const solving = solve({
      mesh: { coarse: [5, 5], refine: 1 },
      medium: { background: "1 + x" },
      method: method.type === "cem" ? { ...method, modes: 4 } : method,
    });
    if (method.form) await expect(solving).rejects.toThrow(/needs fine nodes inside/);
    else expect((await solving).errors.energy).toBeLessThan(1e-8);
  });
});

test("an island is removed with a warning that shows it, as if it were a hole", async () => {
  const problem = diffusion(1, { perforations: { neumann: 0 } });
  const [ringed, filled] = [
    await solve({ mesh, problem, perforations: [RING] }),
    await solve({ mesh, problem, perforations: [RING, rectangle(0.3, 0.3, 0.7, 0.7)] }),
  ];
  expect(ringed.warnings[0]).toMatchObject({
    code: "island-removed",
    cells: [
      [1, 1],
      [2, 1],
      [1, 2],
      [2, 2],
    ],
  });
  expect(ringed.reference).toEqual(filled.reference);
});

test("more modes than a cell has unknowns keeps them all, which is exact", async () => {
  const summary = await solve({ mesh: { coarse: [3, 3], refine: 2 }, method: { type: "cem", modes: 50 } });
  expect(codesOf(summary)).toContain("modes-capped");
  expect(summary.errors.energy).toBeLessThan(1e-9);
});

test("a constant solution has absolute energy errors, although rounding at high contrast gives it some energy", async () => {
  const boundary = { ...onAllSides({ neumann: 0 }), bottom: { robin: { alpha: 2, value: 1 } } };
  const summary = await solve({
    mesh,
    medium: featured(1e7),
    problem: diffusion(0, boundary),
    method: { type: "cem", layers: "all" },
  });
  expectNear(summary.reference.l2, 0.5, 1e-6);
  expect(codesOf(summary)).toContain("zero-reference");
  expect(summary.errors.energy).toBeLessThan(1e-6);
});

test("more layers than the grid is the unlocalised basis", async () => {
  const [many, all] = await Promise.all(
    [1e9, "all"].map((layers) => solve({ mesh, medium: featured(1e4), method: { type: "cem", layers } })),
  );
  expect(many.errors).toEqual(all.errors);
});

test("a fine grid with no free node has a zero solution", async () => {
  for (const type of ["fine", "fem", "msfem", "gmsfem", "cem", "lod"]) {
    const summary = await solve({ mesh: { coarse: [1, 1], refine: 1 }, method: { type } });
    expect(summary).toMatchObject({ dofs: { fine: 0 }, reference: { energy: 0 } });
  }
});

test("inspecting what is not there is refused by name", async () => {
  const scene = { mesh, perforations: HOLES["over a whole cell"] };
  await expect(inspect(scene, "cell", [1, 1])).rejects.toThrow(/Holes leave nothing at cell \(1, 1\)/);
  await expect(inspect(scene, "cell", [4, 0])).rejects.toThrow(/no cell \(4, 0\)/);
  await expect(inspect(scene, "node", [1, 1])).rejects.toThrow(/per coarse cell/);
});

test("random drawn media give Galerkin solutions with every method, and can be inspected", async () => {
  const share = fc.integer({ min: 0, max: 100 }).map((k) => k / 100);
  const size = fc.integer({ min: 2, max: 22 }).map((k) => k / 100);
  const shape = fc.oneof(
    fc.tuple(share, share, size).map((numbers) => circle(...numbers)),
    fc.tuple(share, share, size, size).map(([x, y, width, height]) => rectangle(x, y, x + width, y + height)),
    fc.tuple(size, fc.tuple(share, share), fc.tuple(share, share)).map(([width, a, b]) => channel(width / 2, a, b)),
  );
  const count = fc.integer({ min: 1, max: 5 });
  const scene = fc.record({
    mesh: fc.record({ coarse: fc.tuple(count, count), refine: fc.integer({ min: 4, max: 7 }) }),
    medium: fc.record({
      features: fc.array(fc.record({ shape, value: fc.constantFrom(1e-4, 1e2, 1e5) }), { maxLength: 4 }),
    }),
    perforations: fc.array(shape, { maxLength: 5 }),
    problem: fc
      .tuple(fc.constantFrom("dirichlet", "neumann"), fc.constantFrom("dirichlet", "neumann"))
      .map(([rims, top]) => diffusion("1 + x", { perforations: { [rims]: 0 }, top: { [top]: 0 } })),
    method: fc.constantFrom(
      ...METHODS,
      { type: "cem", modes: "auto", layers: "auto" },
      { type: "gmsfem", modes: "auto" },
    ),
  });
  const holds = async (input) => {
    const solved = await study(input, { diagnose: true });
    expectGalerkin(solved, 1e-5);
    const { place } = solved.model.cells.find(({ nodes }) => nodes.length);
    const { construction } = await inspect(input, input.method.type === "cem" ? "cell" : "node", place);
    expect(
      construction.every(({ functions }) => functions.every(({ field }) => field.values.every(Number.isFinite))),
    ).toBe(true);
  };
  await fc.assert(fc.asyncProperty(scene, holds), { seed: 11, numRuns: 300 });
});
