// Exports of displacements, time steps, κ(x, u) and discontinuous elements, read back and solved again.
import { describe, expect, test } from "vitest";
import { exportSite } from "../../../src/core/io/export/site";
import { exportStudy } from "../../../src/core/io/export/study";
import { vectorsIn } from "../../../src/core/io/import/vectors";
import { readData } from "../../../src/core/io/read";
import { meshFacts } from "../../../src/core/io/read/mesh";
import { compareSolution } from "../../../src/core/study/imported/vectors";
import { denseSolve, expectNear, gap, largest, rectangle, study, times, transposed } from "../../support";
import { matricesOf, minus } from "./matrices";

const BASE = {
  mesh: { cells: "triangles", coarse: [2, 2], refine: 3 },
  medium: { background: "2 + sin(3*x + y)" },
  perforations: [rectangle(1 / 6, 1 / 6, 2 / 6, 2 / 6)],
};
const SCALAR = { type: "diffusion", boundary: { left: { dirichlet: "y" }, perforations: { neumann: 1 } } };
const BODY = { boundary: { left: { dirichlet: ["y/10", 0] }, bottom: { roller: 0 }, top: { normalTraction: 1 } } };
const ELASTIC = { type: "elasticity", ...BODY };
const TIME = { endTime: 0.06, steps: 3, initial: "x*y" };
const COUPLED = { type: "thermoelasticity", ...BODY, ...TIME, expansion: 0.3, heatBoundary: SCALAR.boundary };
const METHODS = {
  conforming: { type: "gmsfem", modes: 1 },
  "joined by a penalty": { type: "gmsfem", coupling: "dg", modes: 3 },
  "from facets": { type: "gmsfem", coupling: "dg", snapshots: "facets", modes: 3, perforationModes: 1 },
};
const DISCONTINUOUS = { type: "fine", elements: "discontinuous" };

const scaled = (factor, a) => a.map((row) => row.map((value) => factor * value));
const plus = (a, b) => minus(a, scaled(-1, b));
const expectSame = (a, b, tolerance = 1e-8) =>
  expect(gap(a.flat(), b.flat())).toBeLessThan(tolerance * largest(b.flat()));

/** The lift plus the Galerkin solution in the span of the columns. */
const galerkin = (matrix, load, lift, columns) => {
  const tests = transposed(columns);
  return plus(
    lift,
    times(columns, denseSolve(times(tests, times(matrix, columns)), times(tests, minus(load, times(matrix, lift))))),
  );
};
const freeUnits = (fixed) => {
  const free = [...fixed.keys()].filter((i) => !fixed[i][0]);
  return fixed.map((_, i) => free.map((k) => Number(i === k)));
};
const exported = async (scene) => matricesOf(exportStudy(await study({ ...BASE, ...scene }), "mtx"));

describe.each([SCALAR, ELASTIC])("$type", (problem) => {
  test.each(Object.entries(METHODS))("the exported system gives the solution: %s", async (_, method) => {
    const { stiffness, load, lift, basis, solution } = await exported({ problem, method });
    expectSame(galerkin(stiffness, load, lift, basis), solution);
  });

  test.each([METHODS.conforming, METHODS["from facets"], DISCONTINUOUS])("and the reference: %j", async (method) => {
    const { stiffness, load, lift, fixed, reference } = await exported({ problem, method });
    expectSame(galerkin(stiffness, load, lift, freeUnits(fixed)), reference);
  });

  test.each(Object.entries(METHODS))("a site's matrix and basis are parts of the whole: %s", async (name, method) => {
    const solved = await study({ ...BASE, problem, method, mesh: { ...BASE.mesh, coarse: [1, 1], refine: 6 } });
    const whole = matricesOf(exportStudy(solved, "mtx"));
    const own = matricesOf(await exportSite(solved, { site: name === "conforming" ? "node" : "cell", at: [0, 0] }));
    const rows = own["patch-nodes"].map(([, , row]) => row - 1);
    expect(new Set(rows).size).toBe(whole.stiffness.length);
    const components = problem === ELASTIC ? 2 : 1;
    expect(own["patch-nodes"].map(([x, y]) => [x, y])).toEqual(
      rows.map((row) => whole.nodes[Math.floor(row / components)]),
    );
    // With this coupling the whole matrix has the penalty on the domain's sides as well.
    if (name !== "joined by a penalty")
      expectSame(
        own["patch-stiffness"],
        rows.map((i) => rows.map((j) => whole.stiffness[i][j])),
      );
    const basis = rows.map((row) => whole.basis[row]);
    const nearest = times(
      basis,
      denseSolve(times(transposed(basis), basis), times(transposed(basis), own["patch-basis"])),
    );
    expectSame(nearest, own["patch-basis"]);
  });
});

test.each([METHODS.conforming, { type: "fine" }])(
  "with κ(x, u) the matrix is that of the solution: %j",
  async (method) => {
    const scene = { medium: { background: "1 + 3*u^2" }, problem: { ...SCALAR, tolerance: 1e-11 }, method };
    const { stiffness, load, lift, fixed, basis = freeUnits(fixed), solution } = await exported(scene);
    expectSame(galerkin(stiffness, load, lift, basis), solution);
  },
);

describe.each([...Object.values(METHODS), { type: "fine" }, DISCONTINUOUS])(
  "stepping the exported matrices of %j",
  (method) => {
    const rate = TIME.steps / TIME.endTime;

    test("gives the final state of a time-dependent scene", async () => {
      const found = await exported({ problem: { ...SCALAR, ...TIME, transient: true }, method });
      const { stiffness, mass, load, lift, fixed, basis = freeUnits(fixed) } = found;
      let u = found.initial;
      for (let step = 0; step < TIME.steps; step++)
        u = galerkin(plus(stiffness, scaled(rate, mass)), plus(load, scaled(rate, times(mass, u))), lift, basis);
      expectSame(u, found.solution);
    });

    test("gives the displacement and the temperature of a thermoelastic one", async () => {
      const found = await exported({ problem: COUPLED, method });
      const heat = (name) => found[`heat-${name}`];
      const beside = (a, b) => a.map((row, i) => [...row, ...b[i]]);
      const nothing = (rows, columns) => rows.map(() => columns[0].map(() => 0));
      const [moves, warms] = [found.basis ?? freeUnits(found.fixed), heat("basis") ?? freeUnits(heat("fixed"))];
      const columns = [...beside(moves, nothing(moves, warms)), ...beside(nothing(warms, moves), warms)];
      const stock = scaled(rate, beside(found.divergence, heat("mass")));
      const matrix = [
        ...beside(found.stiffness, found.gradient),
        ...plus(stock, beside(scaled(0, found.divergence), heat("stiffness"))),
      ];
      let state = [...scaled(0, found.load), ...heat("initial")];
      for (let step = 0; step < TIME.steps; step++)
        state = galerkin(
          matrix,
          [...found.load, ...plus(heat("load"), times(stock, state))],
          [...found.lift, ...heat("lift")],
          columns,
        );
      // The solver's two problems take turns until they change by 1e-8.
      expectSame(state, [...found.solution, ...found.temperature], 1e-6);
    });
  },
);

/** The arrays of a VTU file, by VTK's definition of its inline binary data. */
function vtuArrays(bytes) {
  const arrays = new TextDecoder()
    .decode(bytes)
    .matchAll(/<DataArray type="Float64" Name="(\w+)"(?: NumberOfComponents="(\d)")?[^>]*>\s*(\S+)/g);
  return Object.fromEntries(
    Array.from(arrays, ([, name, width = 1, text]) => {
      const values = new Float64Array(Uint8Array.from(Buffer.from(text, "base64")).slice(4).buffer);
      return [
        name,
        Array.from({ length: values.length / width }, (_, k) => [...values.subarray(k * width, (k + 1) * width)]),
      ];
    }),
  );
}

describe.each([{ type: "fine" }, DISCONTINUOUS])("a bar pulled by a unit traction, with %j", (method) => {
  const [young, nu] = [2, 0.25];
  const boundary = { left: { roller: 0 }, bottom: { roller: 0 }, right: { traction: [1, 0] } };
  const solving = study({
    mesh: BASE.mesh,
    problem: { type: "elasticity", young, poisson: nu, force: [0, 0], boundary },
    method,
  });
  // Plane strain with σₓₓ = 1, σᵧᵧ = 0 and σ_zz = ν.
  const exact = ([x, y]) => [((1 - nu * nu) * x) / young, (-nu * (1 + nu) * y) / young];

  test("has a vector and its von Mises stress in VTU", async () => {
    const { vtu } = exportStudy(await solving, "vtu").files;
    const { Points, solution, von_mises } = vtuArrays(vtu);
    expect(new TextDecoder().decode(vtu)).toContain('<PointData Vectors="solution">');
    expectSame(
      solution,
      Points.map((point) => [...exact(point), 0]),
    );
    expectSame(von_mises, Array(72).fill([Math.sqrt(1 - nu + nu * nu)]));
  });

  test("has two columns in CSV and in NumPy", async () => {
    const [header, ...lines] = new TextDecoder()
      .decode(exportStudy(await solving, "csv").files.csv)
      .trim()
      .split("\n");
    const rows = lines.map((line) => line.split(",").map(Number));
    expect(header).toBe("x,y,solution_x,solution_y,reference_x,reference_y");
    expectSame(
      rows.map((row) => row.slice(2, 4)),
      rows.map(exact),
    );
    const { arrays } = await readData(exportStudy(await solving, "npz").files.npz);
    const { shape, values } = arrays.find(({ name }) => name === "solution");
    expect(shape).toEqual([rows.length, 2]);
    expectSame([...values], rows.map(exact));
  });
});

test.each(Object.values(METHODS))("a thermoelastic scene's fields agree between formats: %j", async (method) => {
  const solved = await study({ ...BASE, problem: COUPLED, method });
  const [fields, matrices] = [vtuArrays(exportStudy(solved, "vtu").files.vtu), matricesOf(exportStudy(solved, "mtx"))];
  expectSame(fields.temperature, matrices.temperature);
  expectSame(fields.temperature_error, minus(fields.temperature, fields.temperature_reference));
  expectSame(
    fields.error.map(([x, y]) => [x, y]),
    minus(matrices.solution, matrices.reference),
  );
});

test.each(["triangles", "quads", "fitted"])(
  "discontinuous elements on %s export the mesh that continuous ones do",
  async (cells) => {
    const meshOf = async (method) =>
      exportStudy(await study({ ...BASE, mesh: { ...BASE.mesh, cells }, problem: ELASTIC, method }), "msh").files.msh;
    const bytes = await meshOf(DISCONTINUOUS);
    expect(bytes).toEqual(await meshOf({ type: "fine" }));
    const facts = meshFacts((await readData(bytes)).mesh);
    expect(facts.holes).toBe(1);
    expectNear(facts.area, 35 / 36, 1e-12);
  },
);

describe("brought vectors", () => {
  async function broughtBack(scene) {
    const solved = await study({ ...BASE, method: METHODS.conforming, ...scene });
    const { arrays } = await readData(exportStudy(solved, "npz").files.npz);
    const { vectors, orders } = vectorsIn(arrays, "solution", solved.scene, solved.model);
    return [
      (await compareSolution(solved, { vectors, order: orders[0] })).errors.energy,
      solved.summary().errors.energy,
    ];
  }

  test("are measured at the end time, and with the κ of the fine solution", async () => {
    expectNear(...(await broughtBack({ problem: { ...SCALAR, ...TIME, transient: true } })), 1e-9);
    expectNear(...(await broughtBack({ problem: SCALAR, medium: { background: "1 + 3*u^2" } })), 1e-9);
  });

  test("are refused where a node has several values", async () => {
    await expect(broughtBack({ problem: ELASTIC })).rejects.toThrow(/this scene has two/);
    await expect(broughtBack({ method: DISCONTINUOUS })).rejects.toThrow(/fine elements are discontinuous/);
  });
});

test("two continua are exported by name, and their steps can be taken again with capacities and fractures", async () => {
  const shape = {
    type: "channel",
    points: [
      [0.1, 0.6],
      [0.9, 0.9],
    ],
    width: 0.01,
  };
  const solved = await study({
    ...BASE,
    medium: { features: [{ shape, value: 500, capacity: 70, continuum: 2, fracture: true }] },
    problem: { type: "dual-continuum", transient: true, ...TIME, steps: 1, capacities: [2, 5], sources: [1, "x"] },
    method: { type: "fine" },
  });
  const { stiffness, mass, initial, load, lift, fixed, solution } = matricesOf(exportStudy(solved, "mtx"));
  const stored = scaled(1 / TIME.endTime, mass);
  expectSame(galerkin(plus(stiffness, stored), plus(load, times(stored, initial)), lift, freeUnits(fixed)), solution);
  const names = new TextDecoder().decode(exportStudy(solved, "vtu").files.vtu);
  for (const name of ["solution_first", "solution_second", "kappa_second", "exchange"])
    expect(names).toContain(`"${name}"`);
  expect(names).not.toContain("von_mises");
});

test.each(["msfem-os", "msfem-cr"])("a site of %s names the rows that its nodes have in the whole", async (type) => {
  const solved = await study({ ...BASE, method: { type } });
  const whole = matricesOf(exportStudy(solved, "mtx"));
  const { nodes } = matricesOf(await exportSite(solved, { site: "edge", at: [1, 1, 0] }));
  expect(nodes.map(([, , row]) => whole.nodes[row - 1])).toEqual(nodes.map(([x, y]) => [x, y]));
});
