import { describe, expect, test } from "vitest";
import { resonant } from "../../../src/content/papers/efendiev/media";
import { squares } from "../../../src/content/scenes/shapes";
import { cellMatrices, meanMatrices } from "../../../src/core/methods/msfem/averaging";
import { plainOf, trialOf } from "../../../src/core/multiscale/cellwise-basis";
import { cellEnergies } from "../../../src/core/physics/fields";
import {
  circle,
  diffusion,
  expectNear,
  gap,
  largest,
  nested,
  onAllSides,
  rectangle,
  solve,
  study,
} from "../../support";
import { basisOf, fieldOf, MESHES, orders, rough, variant } from "./msfem-support";

const VARIANTS = [
  ["msfem-os", {}],
  ["msfem-os", { margin: 0.4 }],
  ["msfem-os", { outside: "periodic" }],
  ["msfem-os-homogenized", {}],
  ["msfem-os-pg", {}],
  ["msfem-os-averaged", {}],
];
const ROBIN = diffusion("1 + x", { left: { robin: { alpha: 20, value: 1 } }, top: { neumann: 1 } });
const SEALED = diffusion(1, { perforations: { neumann: 0 } });
const rowSums = (matrix) => nested(matrix).map((row) => row.reduce((a, b) => a + b));
const offUnity = ({ cells }) => largest(cells.flatMap(({ trial }) => rowSums(trial).map((total) => total - 1)));

/** How far the functions are from 1 and 0 at the corners. */
const offNodal = ({ basis, model }) =>
  largest(
    model.cells.flatMap(({ shape }, id) =>
      shape.peaks.flatMap(([node], i) =>
        nested(basis.cells[id].trial)[node].map((value, j) => value - Number(i === j)),
      ),
    ),
  );

describe.each(Object.keys(MESHES))("on %s", (mesh) => {
  test.each(VARIANTS)("the functions of %s %j sum to 1, and their matrices' rows to 0", async (id, options) => {
    const scene = rough(mesh, variant(id, options), { perforations: [circle(0.4, 0.3, 0.05)], problem: SEALED });
    const { basis, model } = await basisOf(scene);
    expect(offUnity(basis)).toBeLessThan(1e-11);
    const own = cellMatrices(model, basis, id.endsWith("pg") ? plainOf : trialOf);
    expect(largest([...own, ...meanMatrices(model, own)].flatMap(rowSums))).toBeLessThan(1e-10);
  });

  test.each(VARIANTS)("%s %j is coarse FEM for a constant κ", async (id, options) => {
    const [ours, plain] = [variant(id, options), variant("coarse-fem")].map((method) =>
      fieldOf(rough(mesh, method, { medium: { background: 3 }, problem: ROBIN })),
    );
    expect(gap(await ours, await plain)).toBeLessThan(1e-12);
  });

  test("nodal functions are 1 and 0 at the corners, and the solution jumps between them", async () => {
    const scene = rough(mesh, variant("msfem-os"));
    expect(offNodal(await basisOf(scene))).toBeLessThan(1e-12);
    expect((await solve(scene)).jumps.largest).toBeGreaterThan(0.01);
  });

  test.each(VARIANTS)("%s %j reproduces a constant that holes hold too", async (id, options) => {
    const problem = diffusion(0, { ...onAllSides({ dirichlet: 2 }), perforations: { dirichlet: 2 } });
    const perforations = [circle(0.37, 0.3, 0.05), circle(0.75, 0.4, 0.05)];
    const field = await fieldOf(rough(mesh, variant(id, options), { perforations, problem }));
    expect(largest(field.map((value) => value - 2))).toBeLessThan(1e-10);
  });

  test.each(["galerkin", "petrov-galerkin"])("averaged %s matrices reproduce a constant", async (kind) => {
    const problem = diffusion(0, onAllSides({ dirichlet: 2 }));
    const field = await fieldOf(rough(mesh, variant("msfem-os-averaged", { test: kind }), { problem }));
    expect(largest(field.map((value) => value - 2))).toBeLessThan(1e-10);
  });
});

test("with no margin, oversampling is MsFEM with linear edge data", async () => {
  const [ours, linear] = [variant("msfem-os", { margin: 0 }), variant("msfem-linear")].map((method) =>
    fieldOf(rough("rectangles", method)),
  );
  expect(gap(await ours, await linear)).toBeLessThan(1e-13);
});

test("averaging keeps cells apart that have one area and other sides", async () => {
  const scene = { mesh: { coarse: [4, 4], fine: [18, 18] }, medium: { background: 3 } };
  const [ours, plain] = ["msfem-os-averaged", "coarse-fem"].map((id) => fieldOf({ ...scene, method: variant(id) }));
  expect(gap(await ours, await plain)).toBeLessThan(1e-13);
});

test("on a fitted mesh, all halves of one kind share a mean", async () => {
  const mesh = { cells: "fitted", partition: "triangles", coarse: [7, 3], refine: 3 };
  const { basis, model } = await basisOf({ ...resonant(5), mesh, method: variant("msfem-os-averaged") });
  expect(new Set(meanMatrices(model, cellMatrices(model, basis, trialOf))).size).toBe(2);
});

test("a wrapped margin is what a larger domain would give", async () => {
  const method = variant("msfem-os", { outside: "periodic" });
  const small = await basisOf({ ...resonant(3), mesh: squares(2, 9), method });
  const domain = { origin: [-1, -1], size: [3, 3] };
  const large = await basisOf({ ...resonant(3), domain, mesh: squares(6, 9), method: variant("msfem-os") });
  for (const [own, other] of [14, 15, 20, 21].entries())
    expect(gap(small.basis.cells[own].trial.data, large.basis.cells[other].trial.data)).toBeLessThan(1e-12);
});

describe.each(["rectangles", "triangles"])("rates on %s", (mesh) => {
  const sceneOf = (periods, id, rest) => ({
    ...resonant(periods),
    mesh: { ...squares(3, (8 * periods) / 3), ...MESHES[mesh] },
    method: variant(id, { outside: "periodic" }),
    ...rest,
  });

  test("homogenized functions miss 1 and 0 at the corners by O(ε/H)", async () => {
    const misses = [];
    for (const periods of [6, 12]) misses.push(offNodal(await basisOf(sceneOf(periods, "msfem-os-homogenized"))));
    expectNear(orders(misses)[0], 1, 0, 0.2);
  });

  test("away from the sides, the energy error falls like ε/H or faster", async () => {
    const problem = diffusion(0, onAllSides({ dirichlet: "x" }));
    const errors = [];
    for (const periods of [9, 18]) {
      const solved = await study(sceneOf(periods, "msfem-os", { problem }));
      const energies = cellEnergies(solved.model, solved.error());
      errors.push(Math.sqrt(energies[energies.length >> 1]));
    }
    expect(orders(errors)[0]).toBeGreaterThan(0.8);
  });
});

describe("a singular local problem gets a remedy and a warning", () => {
  const around = (change, options) =>
    basisOf({ mesh: squares(4, 8), method: variant("msfem-os", options), problem: SEALED, ...change });
  const MIDDLE = [
    [1, 1],
    [2, 1],
    [1, 2],
    [2, 2],
  ];
  const warning = (remedy, cells) => ({
    code: "singular-local-problem",
    message: expect.stringContaining(remedy),
    ...(cells && { cells }),
  });

  test("a vertex in a sealed hole gets the homogenized normalization", async () => {
    const perforations = [circle(0.5, 0.5, 0.1)];
    const [nodal, homogenized] = [
      await around({ perforations }),
      await around({ perforations }, { normalization: "homogenized" }),
    ];
    expect(nodal.outcome.warnings).toMatchObject([warning("homogenized", MIDDLE)]);
    expect(nodal.basis.cells[5].trial).toEqual(homogenized.basis.cells[5].trial);
    expect(homogenized.outcome.warnings).toEqual([]);
    expect(nodal.outcome.field.every(Number.isFinite)).toBe(true);
  });

  test("a vertex in a hole at zero gets linear edge data", async () => {
    const { outcome } = await around({ perforations: [circle(0.5, 0.5, 0.1)], problem: diffusion(1, {}) });
    expect(outcome.warnings).toMatchObject([warning("linear", MIDDLE)]);
    expect(outcome.field.every(Number.isFinite)).toBe(true);
  });

  test("two corners on one channel get the homogenized normalization only once rounding joins them", async () => {
    const medium = (value) => ({ features: [{ shape: rectangle(0.22, 0.47, 0.53, 0.53), value }] });
    expect((await around({ medium: medium(1e6) })).outcome.warnings).toEqual([]);
    const { outcome } = await around({ medium: medium(1e12) });
    expect(outcome.warnings).toContainEqual(expect.objectContaining(warning("homogenized")));
    expect(outcome.field.every(Number.isFinite)).toBe(true);
  });

  test("a pocket that a wrapped margin seals gets linear edge data", async () => {
    const walls = [rectangle(0, 0.28, 0.12, 0.35), rectangle(0, 0.4, 0.12, 0.47), rectangle(0.06, 0.3, 0.12, 0.45)];
    const perforations = [...walls, rectangle(0.9, 0.28, 1, 0.47)];
    const { basis, outcome } = await around({ perforations }, { outside: "periodic" });
    expect(outcome.warnings).toMatchObject([warning("linear", [[0, 1]])]);
    expect(offUnity(basis)).toBeLessThan(1e-11);
  });
});
