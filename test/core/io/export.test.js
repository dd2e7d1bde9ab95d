import { describe, expect, test } from "vitest";
import { exportSite } from "../../../src/core/io/export/site";
import { exportStudy } from "../../../src/core/io/export/study";
import { vectorsIn } from "../../../src/core/io/import/vectors";
import { readData } from "../../../src/core/io/read";
import { meshFacts } from "../../../src/core/io/read/mesh";
import { ordersOfBasis, ordersOfSolution } from "../../../src/core/study/imported/likely-orders";
import { compareBasis, compareSolution } from "../../../src/core/study/imported/vectors";
import { denseSolve, diffusion, expectNear, gap, largest, rectangle, study, times, transposed } from "../../support";
import { matricesOf, minus } from "./matrices";

const SCENE = {
  domain: { size: [4, 3], origin: [-1, 2] },
  mesh: { coarse: [4, 3], refine: 4 },
  medium: { background: "2 + sin(3*x + y)", features: [{ shape: rectangle(-0.75, 3.25, 2.5, 3.5), value: 100 }] },
  perforations: [rectangle(1.25, 4, 2, 4.5)],
  problem: diffusion("1 + x", {
    left: { dirichlet: "y" },
    top: { robin: { alpha: 2, value: 1 } },
    perforations: { neumann: 1 },
  }),
  method: { type: "cem", modes: 2, layers: 1 },
};

describe.each([
  ["quads", { type: "cem", modes: 2, layers: 1 }],
  ["triangles", { type: "gmsfem", modes: 2 }],
  ["fitted", { type: "lod", layers: 1, test: "petrov-galerkin" }],
])("on %s with %j", (cells, method) => {
  const solving = study({ ...SCENE, mesh: { ...SCENE.mesh, cells }, method });

  test("the exported system gives the exported solutions", async () => {
    const {
      stiffness,
      load,
      fixed,
      lift,
      basis,
      test: tests = basis,
      solution,
      reference,
      nodes,
    } = matricesOf(exportStudy(await solving, "mtx"));
    const residual = minus(load, times(stiffness, lift));
    const x = denseSolve(times(transposed(tests), times(stiffness, basis)), times(transposed(tests), residual));
    expect(gap(times(basis, x).flat(), minus(solution, lift).flat())).toBeLessThan(1e-8);
    expect(
      largest(
        minus(load, times(stiffness, reference))
          .flat()
          .filter((_, i) => !fixed[i][0]),
      ),
    ).toBeLessThan(1e-10);
    for (const [i, [x0, y0]] of nodes.entries()) if (x0 === -1 && y0 > 2) expectNear(reference[i][0], y0, 1e-14);
  });

  test("the mesh comes back from Gmsh with its area, its hole and its groups", async () => {
    const facts = meshFacts((await readData(exportStudy(await solving, "msh").files.msh)).mesh);
    expectNear(facts.area, 12 - 0.75 * 0.5, 1e-12);
    expect([facts.holes, facts.box]).toEqual([1, [-1, 2, 3, 5]]);
    expectNear(facts.cellGroups.find(({ name }) => name === "feature 1").area, 3.25 * 0.25, 1e-12);
    expect(facts.lineGroups.map(({ name }) => name).sort()).toEqual(["bottom", "left", "perforations", "right", "top"]);
  });

  test("an exported solution, brought back, has the error that was reported", async () => {
    const solved = await solving;
    for (const format of ["npz", "npy"]) {
      const { arrays } = await readData(Object.values(exportStudy(solved, format).files)[0]);
      const { vectors, orders } = vectorsIn(arrays, undefined, solved.scene, solved.model);
      const [order] = (await ordersOfSolution(solved, vectors, orders)).orders;
      expect(order.id === "coordinates").toBe(format === "npz");
      expectNear(
        (await compareSolution(solved, { vectors, order })).errors.energy,
        solved.summary().errors.energy,
        1e-9,
      );
    }
  });
});

test("the matrix's header names the terms that the energy norm leaves out", async () => {
  const header = (solved) =>
    new TextDecoder().decode(exportStudy(solved, "mtx").files.stiffness).split("\n").slice(1, 3);
  expect(header(await study(SCENE))).toEqual([
    expect.stringMatching(/Robin term, which the reported energy/),
    expect.stringMatching(/^\d/),
  ]);
  expect(header(await study({ mesh: SCENE.mesh }))[0]).not.toMatch(/Robin/);
});

test("with advection, the exported matrix is the one that the fine solution solves", async () => {
  const problem = { type: "advection-diffusion", velocity: [3, 1] };
  const solved = await study({ mesh: SCENE.mesh, problem, method: { type: "fine" } });
  const { stiffness, load, fixed, reference } = matricesOf(exportStudy(solved, "mtx"));
  expect(
    largest(
      minus(load, times(stiffness, reference))
        .flat()
        .filter((_, i) => !fixed[i][0]),
    ),
  ).toBeLessThan(1e-12);
});

test("a cell's exported eigenpairs solve its exported matrices, and its basis vanishes on the patch's edge", async () => {
  const solved = await study(SCENE);
  const found = matricesOf(await exportSite(solved, { site: "cell", at: [0, 1] }));
  const { stiffness, mass, fixed, eigenvalues, eigenvectors } = found;
  const weighted = times(mass, eigenvectors);
  const residuals = minus(
    times(stiffness, eigenvectors),
    weighted.map((row) => row.map((value, k) => value * eigenvalues[k][0])),
  );
  expect(largest(residuals.filter((_, i) => !fixed[i][0]).flat())).toBeLessThan(
    1e-5 * largest(weighted.flat()) * eigenvalues.at(-1)[0],
  );
  expect(
    gap(
      times(transposed(eigenvectors), weighted).flat(),
      eigenvalues.flatMap((_, i) => eigenvalues.map((_, j) => Number(i === j))),
    ),
  ).toBeLessThan(1e-6);
  expect(found["patch-nodes"]).toHaveLength(9 * 13);
  expect(
    found["patch-basis"]
      .filter((_, i) => found["patch-fixed"][i][0])
      .flat()
      .every((value) => value === 0),
  ).toBe(true);
  const { basis } = matricesOf(exportStudy(solved, "mtx"));
  expect(
    gap(
      found["patch-basis"].flat(),
      found["patch-nodes"].flatMap(([, , row]) => basis[row - 1].slice(8, 10)),
    ),
  ).toBeLessThan(1e-12);
});

describe("another program's vectors", () => {
  const plain = { mesh: { coarse: [4, 3], refine: 4 }, method: { type: "msfem" } };
  const [across, up] = [17, 13];
  const brought = async (solved, shape, fastest, values, target) => {
    const { vectors, orders } = vectorsIn(
      [{ name: "", shape, fastest, values: Float64Array.from(values) }],
      undefined,
      solved.scene,
      solved.model,
    );
    const ranking = await (target ? ordersOfBasis : ordersOfSolution)(solved, vectors, orders, target);
    return { vectors, order: ranking.orders[0], ranking };
  };
  const grid = (value) => Array.from({ length: across * up }, (_, k) => value(k % across, Math.floor(k / across)));
  const hat = (I, J) => grid((i, j) => Math.max(0, 1 - Math.abs(i / 4 - I)) * Math.max(0, 1 - Math.abs(j / 4 - J)));

  test("a scrambled order is not the one suggested, and missing Dirichlet values are filled in", async () => {
    const solved = await study({
      ...plain,
      problem: diffusion(
        0,
        Object.fromEntries(["left", "right", "bottom", "top"].map((side) => [side, { dirichlet: "x" }])),
      ),
    });
    const inner = Array.from({ length: 15 * 11 }, (_, k) => (1 + Math.floor(k / 11)) / 16);
    const imported = await brought(solved, [inner.length], "last", inner);
    expect(imported.order.id).toBe("columns-free");
    expect((await compareSolution(solved, imported)).errors.energy).toBeLessThan(1e-10);
    await expect(brought(solved, [7], "last", Array(7).fill(1))).rejects.toThrow(
      /221 \(all nodes\), 165 \(nodes without Dirichlet data\)/,
    );
  });

  const square = { mesh: { coarse: [4, 4], refine: 4 } };
  const ORDERS = {
    rows: (a, b) => [a, b],
    columns: (a, b) => [b, a],
    "rows-down": (a, b) => [a, 16 - b],
    "columns-down": (a, b) => [b, 16 - a],
  };
  const listed = (values, id) =>
    values.map((_, k) => {
      const [i, j] = ORDERS[id](k % 17, Math.floor(k / 17));
      return values[17 * j + i];
    });
  const offCentre = diffusion("exp(-40*((x-.3)^2+(y-.6)^2))");

  test.each(Object.keys(ORDERS))("a solution saved by %s is told from its mirror images", async (id) => {
    const solved = await study({ ...square, problem: offCentre });
    const values = listed(matricesOf(exportStudy(solved, "mtx")).reference.flat(), id);
    const imported = await brought(solved, [289], "last", values);
    expect([imported.order.id, imported.ranking.tied, imported.ranking.by]).toEqual([id, 1, "solution"]);
    expect((await compareSolution(solved, imported)).errors.energy).toBeLessThan(1e-12);
    const { order, ranking } = await brought(
      solved,
      [289],
      "last",
      values.map((value) => -1000 * value),
    );
    expect([order.id, ranking.by]).toEqual([id, "smoothness"]);
  });

  test.each(Object.keys(ORDERS))("a basis function saved by %s is found on its cell", async (id) => {
    const target = { site: "cell", at: [1, 0] };
    const medium = { features: [{ shape: rectangle(0.1, 0.2, 0.8, 0.3), value: 1000 }] };
    // In a uniform medium every mirror image is in our space, and only the cell decides. Otherwise the medium does.
    for (const [scene, asked] of [
      [square, target],
      [{ ...square, medium }, undefined],
    ]) {
      const solved = await study(scene);
      const values = listed(transposed(matricesOf(exportStudy(solved, "mtx")).basis)[3], id);
      const { vectors, orders } = vectorsIn(
        [{ name: "", shape: [289], values }],
        undefined,
        solved.scene,
        solved.model,
      );
      const { orders: ranked, tied } = await ordersOfBasis(solved, vectors, orders, asked);
      expect([ranked[0].id, tied]).toEqual([id, 1]);
    }
  });

  test("a symmetric solution is a tie", async () => {
    const solved = await study(square);
    const { order, ranking } = await brought(
      solved,
      [289],
      "last",
      matricesOf(exportStudy(solved, "mtx")).solution.flat(),
    );
    expect([order.id, ranking.tied]).toEqual(["rows", 4]);
  });

  test("columns of x and y before the values give the order", async () => {
    const solved = await study({ ...square, problem: offCentre });
    const { nodes, reference } = matricesOf(exportStudy(solved, "mtx"));
    const table = nodes.map((_, k) => [...nodes[(100 * k) % 289], ...reference[(100 * k) % 289]]);
    for (const [shape, rows] of [
      [[289, 3], table],
      [[3, 289], transposed(table)],
      [[289, 4], table.map((row) => row.toSpliced(2, 0, 0))],
    ]) {
      const imported = await brought(solved, shape, "last", rows.flat());
      expect([imported.vectors.columns, imported.order.id]).toEqual([1, "coordinates"]);
      expect((await compareSolution(solved, imported)).errors.energy).toBeLessThan(1e-12);
    }
    const lists = transposed(table).map((values, k) => ({ name: "xyu"[k], shape: [289], values }));
    expect(vectorsIn(lists, undefined, solved.scene, solved.model)).toMatchObject({
      name: "u",
      orders: [{ id: "coordinates" }],
    });
  });

  test("angles are those of the energy inner product, whichever way the matrix lies", async () => {
    const solved = await study(plain);
    // In a uniform medium our functions are the hats. On cells of sides a and b, a hat has the energy
    // 4(b/a + a/b)/3, and (−2b/a + a/b)/3 with the next along x.
    const [own, shared] = [(4 * (4 / 3 + 3 / 4)) / 3, ((-2 * 4) / 3 + 3 / 4) / 3];
    const cosine = (own + 0.3 * shared) / Math.sqrt(own * (1.09 * own + 0.6 * shared));
    const functions = [hat(3, 2), hat(1, 1).map((value, k) => -5 * (value + 0.3 * hat(2, 1)[k]))];
    for (const [shape, fastest, values] of [
      [[2, across * up], "last", functions.flat()],
      [[across * up, 2], "first", functions.flat()],
      [[across * up, 2], "last", transposed(functions).flat()],
    ]) {
      const target = { site: "node", at: [1, 1] };
      const found = await compareBasis(solved, await brought(solved, shape, fastest, values, target), target);
      expect(found.columns).toEqual([1]);
      expectNear(found.angleToSite[0], (180 / Math.PI) * Math.acos(cosine), 1e-9);
      expectNear(found.largestAngle, found.angleToSite[0], 1e-9);
      expect(found.angleToSpace[0]).toBeLessThan(1e-6);
      // Beyond the node's own cells lies the far half of the second hat.
      expectNear(found.decay.tailEnergy[0], (0.09 * own) / 2 / (1.09 * own + 0.6 * shared), 1e-9);
      expectNear(found.decay.tailAmplitude[0], 0.3, 1e-9);
    }
  });
});

test.each([
  [{ edges: "crouzeix-raviart", bubbles: true, operator: "full" }, 12 * 25],
  [{ edges: "oversampled", test: "petrov-galerkin" }, 12 * 25],
  [{ stabilization: "supg" }, 17 * 13],
])("with advection, the system exported for %j gives its solution, jumps and all", async (options, count) => {
  const problem = { ...SCENE.problem, type: "advection-diffusion", velocity: [9, 4] };
  const solved = await study({ ...SCENE, perforations: [], problem, method: { type: "msfem", ...options } });
  const { stiffness, load, lift, basis, test: tests = basis, solution } = matricesOf(exportStudy(solved, "mtx"));
  const left = transposed(tests);
  const weights = denseSolve(times(left, times(stiffness, basis)), times(left, minus(load, times(stiffness, lift))));
  expect(solution).toHaveLength(count);
  expect(gap(minus(solution, lift).flat(), times(basis, weights).flat())).toBeLessThan(1e-10);
});
