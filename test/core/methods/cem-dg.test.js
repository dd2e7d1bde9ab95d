// CEM with DG coupling, and the discontinuous reference (Wang, Fu and Chung).
import { describe, expect, test } from "vitest";
import { composite, dgCem } from "../../../src/content/scenes/elastic";
import { fieldRaster } from "../../../src/core/display/raster";
import { apply } from "../../../src/core/linalg/elements";
import { asColumn, column, dot } from "../../../src/core/linalg/matrix";
import { partOf } from "../../../src/core/mesh/partition";
import { cemProblem } from "../../../src/core/methods/cem/auxiliary";
import { galerkinSystem, solveCoarse } from "../../../src/core/multiscale/coarse-system";
import { onAllCells } from "../../../src/core/multiscale/decay";
import { CoarseSpace, expanded, nodalBasis } from "../../../src/core/multiscale/space";
import { weightedMass } from "../../../src/core/multiscale/spectral/spectrum";
import { jumpField, jumpsOf } from "../../../src/core/physics/dg/jumps";
import { dgNorm } from "../../../src/core/physics/dg/norm";
import { energyNorm } from "../../../src/core/physics/fields";
import { stiffness } from "../../../src/core/physics/operator";
import { residualOf } from "../../../src/core/physics/residual";
import {
  assembled,
  circle,
  codesOf,
  denseSolve,
  expectNear,
  gap,
  inspect,
  judged,
  largest,
  onAllSides,
  rectangle,
  solve,
  study,
  withMethod,
} from "../../support";

const BLOCKS = [
  [2, 22, 7, 8],
  [2, 22, 10, 11],
  [14, 16, 14, 22],
];
const bars = (options, contrast = 1e4) => composite(BLOCKS, 4, contrast, dgCem(options));
const tiny = (options) => ({
  ...bars(options),
  mesh: { coarse: [3, 3], refine: 3 },
  medium: { background: "1 + 999*(x > 0.4)*(y < 0.6)" },
});
const FINE = { type: "fine", elements: "broken", penalty: 4 };
const quiet = { diagnose: false };

/** A displacement at the nodes of every cell. It is told the cell too, and so may jump. */
function sampled({ mesh, partition }, u) {
  return Float64Array.from(
    partition.coarseCells.flatMap(({ nodes, place }) =>
      [...nodes].flatMap((n) => u(mesh.points[2 * n], mesh.points[2 * n + 1], place)),
    ),
  );
}
const product = (model, u) => residualOf(model, new Float64Array(u.length), u).map((value) => -value);

/** Q: a column for each mode of each cell, as fields. */
async function constraintsOf({ model, scene, run }) {
  const { modes } = (await cemProblem(model, undefined, scene.method, run)).auxiliary;
  return modes.flatMap(({ id, spectrum, weights, kept }) => {
    const q = apply(weightedMass(model.cells[id].operator, weights[0]), spectrum.vectors);
    return Array.from({ length: kept }, (_, k) => {
      const field = new Float64Array(model.fixedBy.length);
      field.set(column(q, k), model.cells[id].offset);
      return { id, k, field };
    });
  });
}

describe("the discontinuous form", () => {
  test("has 2N²(n + 1)² unknowns, is symmetric, and is the sum of its cells and seams", async () => {
    const { model } = await study({ ...tiny(), method: FINE });
    const a = assembled(stiffness(model.whole));
    expect(a.length).toBe(2 * 9 * 16);
    expect(largest(a.flatMap((row, i) => row.map((value, j) => value - a[j][i])))).toBeLessThan(1e-10);
    const u = Float64Array.from(a, (_, k) => Math.sin(k * k));
    expect(gap(product(model, u), apply(stiffness(model.whole), asColumn(u)).data)).toBeLessThan(1e-9);
    expectNear(dgNorm(model, u) ** 2, dot(u, product(model, u)), 1e-12);
  });

  test("is the plain energy of a continuous field that vanishes on the boundary", async () => {
    const { model } = await study({ ...bars(), method: FINE });
    const u = sampled(model, (x, y) => [1, x].map((factor) => factor * x * (1 - x) * y * (1 - y)));
    expectNear(dot(u, product(model, u)), energyNorm(model, u) ** 2, 1e-10);
  });

  test("passes the patch test", async () => {
    const { model } = await study(composite([], 4, 1, FINE));
    const forces = product(
      model,
      sampled(model, (x, y) => [1 + 2 * x - y, 3 * x + y]),
    );
    for (const cell of model.cells) {
      const inner = cell.place.every((index) => index === 1 || index === 2);
      expect(largest(partOf(forces, cell)) < 1e-12).toBe(inner);
    }
  });

  test("charges γ/h (2λ + 4μ) for a normal jump, and γ/h (λ + 3μ) for a tangential one", async () => {
    const { model } = await study(composite([], 3, 1, FINE));
    // The middle cell alone moves along x: two edges of each kind, each 1/3 long, with h = 1/18 and λ = μ = 0.4.
    const u = sampled(model, (_, __, place) => [Number(String(place) === "1,1"), 0]);
    expectNear(dgNorm(model, u) ** 2, 4 * 18 * (2 / 3) * (2.4 + 1.6), 1e-12);
  });

  test("does not count boundary data as a jump", async () => {
    const boundary = onAllSides({ dirichlet: ["100 + x", 0] });
    const scene = composite([], 3, 1, FINE);
    const { reference } = await solve({ ...scene, problem: { ...scene.problem, force: [0, 0], boundary } });
    expectNear(reference.energy ** 2, 1.2, 1e-8);
  });
});

test("a connected cell has three zero eigenvalues, on the boundary too, whatever the scale of E", async () => {
  const scene = bars({ layers: 0 });
  const stiffer = { ...scene, problem: { ...scene.problem, young: 2e11 } };
  for (const at of [
    [0, 0],
    [1, 1],
  ]) {
    const [values, scaled] = await Promise.all(
      [scene, stiffer].map(async (each) => (await inspect(each, "cell", at)).spectrum.values),
    );
    expect(values.filter((value) => value < 1e-9).length).toBe(3);
    expect(gap(values, scaled)).toBeLessThan(1e-8);
  }
});

describe.each([
  ["relaxed", 1],
  ["constrained", 0],
])("the %s basis", (form, theta) => {
  test("solves the uncondensed problem on the principal submatrix of its patch", async () => {
    const solved = await study(tiny({ form, layers: 1, modes: 4 }), quiet);
    const { model } = solved;
    const { functionSets, localBases } = solved.outcome.expansion.system.trial;
    const { cells } = functionSets[1];
    const rows = cells.flatMap((id) => [...model.cells[id].nodes]);
    const a = assembled(stiffness(model.whole));
    const q = (await constraintsOf(solved)).filter(({ id }) => cells.includes(id));
    const matrix = [
      ...rows.map((i) => [...rows.map((j) => a[i][j]), ...q.map(({ field }) => field[i])]),
      ...q.map(({ field }, m) => [...rows.map((j) => field[j]), ...q.map((_, n) => (m === n ? -theta : 0))]),
    ];
    const units = [
      ...rows.map(() => [0, 0, 0, 0]),
      ...q.map(({ id, k }) => [0, 1, 2, 3].map((j) => Number(id === 1 && k === j))),
    ];
    const expected = denseSolve(matrix, units).slice(0, rows.length).flat();
    expect(cells.length).toBe(6);
    expect(gap(expanded(functionSets[1], localBases).data, expected)).toBeLessThan(1e-9 * largest(expected));
    if (theta) return;
    const psi = column(onAllCells(model, functionSets[1], localBases), 2);
    for (const { id, k, field } of q) expectNear(dot(field, psi), Number(id === 1 && k === 2), 0, 1e-10);
  });

  test("obeys Galerkin's identity in a_DG", async () => {
    const solved = await study(bars({ form, layers: 1 }), quiet);
    const [error, fine, coarse] = [solved.error(), solved.reference.field, solved.outcome.field].map(
      (u) => dgNorm(solved.model, u) ** 2,
    );
    expectNear(error, fine - coarse, 1e-8);
    expectNear(solved.summary().errors.energy ** 2, error / fine, 1e-10);
  });
});

test("the two global bases give one solution, whose error has no part in the modes", async () => {
  const [relaxed, constrained] = await Promise.all(
    ["relaxed", "constrained"].map((form) => study(bars({ form, layers: "all" }), quiet)),
  );
  expect(gap(relaxed.outcome.field, constrained.outcome.field)).toBeLessThan(1e-8 * largest(relaxed.outcome.field));
  const q = await constraintsOf(relaxed);
  const [error, fine] = [relaxed.error(), relaxed.reference.field].map((u) =>
    largest(q.map(({ field }) => dot(field, u))),
  );
  expect(error).toBeLessThan(1e-8 * fine);
});

test.each([
  ["no layers", { mesh: { coarse: [4, 4], refine: 3 } }, 0],
  [
    "an emptied cell and a hole over a vertex",
    { perforations: [rectangle(0.25, 0.5, 0.5, 0.75), circle(0.75, 0.25, 0.1)] },
    1,
  ],
  ["coarse triangles", { mesh: { cells: "triangles", partition: "triangles", coarse: [3, 3], refine: 4 } }, 1],
  [
    "an unstructured partition",
    { mesh: { cells: "triangles", partition: "unstructured", coarse: [4, 4], refine: 4 } },
    1,
  ],
])("with %s, the condensed coarse matrix is that of the expanded functions", async (_, change, layers) => {
  const { model, outcome, run } = await study(
    { ...tiny({ layers }), mesh: { coarse: [4, 4], refine: 4 }, ...change },
    quiet,
  );
  const { system } = outcome.expansion;
  const { functionSets, localBases, size } = system.trial;
  const nodal = functionSets.map((set) => ({ cells: set.cells, values: expanded(set, localBases) }));
  const plain = await galerkinSystem(new CoarseSpace(model, model.cells.map(nodalBasis), nodal), run);
  const load = system.trial.project(Float64Array.from(outcome.field, (_, k) => Math.sin(k)));
  const [ours, theirs] = [system, plain].map((each) => each.trial.reconstruct(solveCoarse(each, load)));
  expect(size).toBeGreaterThan(50);
  expect(gap(ours, theirs)).toBeLessThan(1e-8 * largest(theirs));
});

describe.each(["conforming", "dg"])("with %s coupling", (coupling) => {
  test("global functions carry tractions, rollers and displacements exactly", async () => {
    const boundary = { left: { roller: 0.1 }, bottom: { dirichlet: ["0.1 - x/5", 0] }, right: { traction: [1, "y"] } };
    const scene = { ...bars({ coupling, layers: "all" }), problem: { type: "elasticity", force: [0, 0], boundary } };
    expect((await solve(scene, quiet)).errors.energy).toBeLessThan(1e-6);
  });

  test("a space of all fine functions steps a thermoelastic body as the reference does", async () => {
    const { errors } = await solve({
      mesh: { coarse: [2, 2], refine: 2 },
      problem: { type: "thermoelasticity", steps: 2 },
      method: dgCem({ coupling, modes: 18, layers: "all" }),
    });
    expect(Math.max(errors.energy, errors.temperature.energy)).toBeLessThan(1e-6);
  });

  test("three modes are blamed where two bars share a cell, and the fix mends it", async () => {
    const scene = composite(
      [
        [2, 34, 13, 14],
        [2, 34, 16, 17],
      ],
      6,
      1e4,
      dgCem({ coupling, modes: 3, layers: 3 }),
    );
    const sick = await solve(scene, { fix: true });
    expect(sick.diagnosis).toMatchObject({ verdict: "mode-left-out", fix: { method: { modes: 6 } } });
    expect(sick.diagnosis.message).toContain("three rigid motions");
    expect(sick.diagnosis.cells.every(([, j]) => j === 2)).toBe(true);
    expectNear((await judged(scene, { reference: false })).diagnosis.expectedError, sick.errors.energy, 0.2);
    const mended = await judged(withMethod(scene, sick.diagnosis.fix.method));
    expect(codesOf(mended)).toEqual([]);
    expect(mended.errors.energy).toBeLessThan(sick.errors.energy / 2);
  });

  test("one layer is blamed, and automatic layers come near the global basis", async () => {
    const [one, auto, all] = await Promise.all([1, "auto", "all"].map((layers) => judged(bars({ coupling, layers }))));
    expect(one.diagnosis.verdict).toBe("too-few-layers");
    expect(one.errors.energy).toBeGreaterThan(3 * all.errors.energy);
    expect(auto.errors.energy).toBeLessThan(1.5 * all.errors.energy);
    const { expectedError } = (await judged(bars({ coupling, layers: "all" }), { reference: false })).diagnosis;
    expect(Math.abs(Math.log2(expectedError / all.errors.energy))).toBeLessThan(1);
  });
});

test("automatic modes are three at least, in clamped cells too", async () => {
  expect((await solve(composite([], 3, 1, { type: "cem", modes: "auto" }), quiet)).dofs.coarse).toBeGreaterThanOrEqual(
    27,
  );
});

test("coarse hats hold a linear displacement, and no more", async () => {
  const errorOf = async (dirichlet) => {
    const problem = { type: "elasticity", force: [0, 0], boundary: onAllSides({ dirichlet }) };
    return (await solve({ mesh: { coarse: [3, 3], refine: 3 }, problem, method: { type: "fem" } })).errors.energy;
  };
  expect(await errorOf(["x + 2*y", "1 - y"])).toBeLessThan(1e-12);
  expect(await errorOf(["x^2", 0])).toBeGreaterThan(0.01);
});

describe("jumps", () => {
  test("have the size of a cell's shift, along its edges alone", async () => {
    const { model } = await study(composite([], 3, 1, FINE));
    const u = sampled(model, (_, __, place) => (String(place) === "1,1" ? [3, 4] : [0, 0]));
    const { rms, largest: most } = jumpsOf(model, u);
    // Four of the twelve inner edges.
    expectNear(rms, Math.sqrt(4 / 12), 1e-12);
    expectNear(most, 1, 1e-12);
    const field = jumpField(model, u);
    expect(field.filter((value) => value === 5).length).toBe(4 * 6 + 4 * 7);
    expect(field.every((value) => value === 0 || value === 5)).toBe(true);
    expect(fieldRaster(model, field)).toMatchObject({ min: 0, max: 5 });
    expect(fieldRaster(model, field).parts).toBeUndefined();
  });

  test("close like 1/γ, and are not reported of continuous functions", async () => {
    const [loose, tight, none] = await Promise.all(
      [{ penalty: 100 }, { penalty: 1000 }, { coupling: "conforming" }].map((options) => solve(tiny(options), quiet)),
    );
    expectNear(loose.jumps.rms / tight.jumps.rms, 10, 0.05);
    expect(none.jumps).toBeUndefined();
  });
});

describe("messages", () => {
  test.each([dgCem({ layers: 0 }), dgCem(), FINE])("a penalty that is too small is named: %j", async (method) => {
    await expect(solve({ ...tiny(), method: { ...method, penalty: 0.3 } })).rejects.toThrow(
      /the penalty 0.3 is too small/,
    );
  });

  test("fewer than three modes get a warning, and the rigid motions all the same", async () => {
    const [two, three] = await Promise.all([2, 3].map((modes) => solve(tiny({ modes }), quiet)));
    expect([codesOf(two), codesOf(three)]).toEqual([["too-few-modes"], []]);
    expect(two.dofs.coarse).toBe(27);
  });

  test("a nearly incompressible body gets a warning", async () => {
    const codesAt = async (poisson) =>
      codesOf(await solve({ ...tiny(), problem: { type: "elasticity", poisson }, method: FINE }));
    expect([await codesAt(0.45), await codesAt(0.49)]).toEqual([[], ["locking"]]);
  });
});
