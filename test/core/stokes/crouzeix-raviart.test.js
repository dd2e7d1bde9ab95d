// The exact checks of Jankowiak and Lozinski (2023) and of Feng, Allaire and Omnes (2022).

import { expect, test } from "vitest";
import { sidesOf } from "../../../src/core/equations/stokes/fluid";
import { cellShears } from "../../../src/core/equations/stokes/measures";
import { pressureAreas, saddleMatrix, velocitySize } from "../../../src/core/equations/stokes/patch";
import { degreesOf, momentSpaces, weightsInUse } from "../../../src/core/methods/stokes/crouzeix-raviart";
import { cellRows, edgeRows, edgeWeights, pressureWeights } from "../../../src/core/methods/stokes/weights";
import {
  assembled,
  circle,
  countingEngine,
  expectNear,
  gap,
  inspect,
  largest,
  nested,
  onAllSides,
  solve,
  study,
  times,
  transposed,
} from "../../support";
import { AMONG_DISCS, box, CHANNEL, method, stokes } from "./flows";

const ALL = ["stokes-cr2", "stokes-cr2-bubble", "stokes-cr3", "stokes-cr4", "stokes-cr4-high", "stokes-cr-high-n"];
const TRIANGLES = { ...CHANNEL, mesh: { ...CHANNEL.mesh, partition: "triangles" } };
const errorsOf = async (scene, id) => (await solve({ ...scene, method: method(id) })).errors;

test.each(ALL)(
  "%s: each function has one unit moment, its energy is minus its multipliers, and its pressure has zero mean",
  async (id) => {
    const { model, run } = await study({
      mesh: { coarse: [1, 1], refine: 7 },
      perforations: [circle(0.4, 0.55, 0.15)],
      problem: stokes({}),
      method: { type: "fine" },
    });
    const [{ fluid }, degrees] = [model, degreesOf(method(id))];
    const [used, { patch, interfaces }] = [weightsInUse(fluid, degrees), fluid.pieces[0]];
    const [{ functions, matrix, pressures, conditions }] = await momentSpaces(fluid, [0], degrees, used, run);
    const weights = edgeWeights(degrees);
    const onEdges = interfaces.flatMap((k) =>
      nested(
        edgeRows(
          patch,
          { sides: sidesOf(fluid.interfaces[k], 0), second: false },
          used[k].map((j) => weights[j]),
        ),
      ),
    );
    const rows = [...onEdges, ...nested(cellRows(patch, degrees.cell))];
    const [all, first] = [nested(functions).map((row) => row.slice(0, -pressures)), velocitySize(patch)];
    expect(conditions.rows).toBe(0);
    expect(onEdges.length).toBe(4 * (degrees.normal + degrees.tangential + 2));
    expect(
      largest(times(rows, all.slice(0, first)).flatMap((row, i) => row.map((entry, j) => entry - (i === j)))),
    ).toBeLessThan(1e-10);
    expect(largest(times([Array.from(pressureAreas(patch))], all.slice(first))[0])).toBeLessThan(1e-9);
    // AΦ + Bᵀπ = −CᵀΛ at the free nodes, with −Λ the cell's matrix.
    const energies = nested(matrix)
      .slice(0, -pressures)
      .map((row) => row.slice(0, -pressures));
    const [forces, tractions] = [times(assembled(saddleMatrix(patch)), all), times(transposed(rows), energies)];
    expect(largest(tractions.map((row, k) => (patch.wall[k >> 1] ? 0 : gap(row, forces[k]))))).toBeLessThan(1e-8);
    expect(pressureWeights(patch, degrees.pressure).columns).toBe(
      ((degrees.pressure + 1) * (degrees.pressure + 2)) / 2,
    );
  },
);

test("CR2 on an empty triangle is the classical element", async () => {
  const scene = { ...TRIANGLES, method: method("stokes-cr2") };
  const [{ model }, { construction }] = [await study(scene), await inspect(scene, "cell", [1, 0])];
  const { hats } = model.cells[1].shape;
  const classical = [0, 1, 2].map((v) => nested(hats).map((row) => Math.abs(1 - 2 * row[v])));
  const { functions } = construction.find(({ id }) => id === "basis");
  expect(functions.length).toBe(6);
  for (const { field } of functions) {
    const speeds = classical[0].map((_, i) => Math.hypot(field.values[2 * i], field.values[2 * i + 1]));
    expect(Math.min(...classical.map((values) => gap(values, speeds)))).toBeLessThan(1e-11);
    expect(largest(field.pressure)).toBeLessThan(1e-9);
  }
});

test("Poiseuille flow is exact for CR3 on rectangles and for CR4 on triangles, and not with fewer weights", async () => {
  const mesh = { refine: 8 };
  const [squares, triangles] = [CHANNEL, TRIANGLES].map((scene) => ({ ...scene, mesh: { ...scene.mesh, ...mesh } }));
  for (const [scene, id] of [
    [CHANNEL, "stokes-cr3"],
    [TRIANGLES, "stokes-cr4"],
    [TRIANGLES, "stokes-cr4-high"],
  ]) {
    const { l2, energy, pressure, coarsePressure } = await errorsOf(scene, id);
    expect(Math.max(l2, energy, pressure)).toBeLessThan(1e-9);
    expect(coarsePressure < 1e-9).toBe(id === "stokes-cr4-high");
  }
  expectNear((await errorsOf(squares, "stokes-cr2")).l2, 0.1139, 0.01);
  expectNear((await errorsOf(triangles, "stokes-cr2")).l2, 0.3804, 0.01);
  expectNear((await errorsOf(triangles, "stokes-cr3")).l2, 0.0545, 0.01);
});

test.each(["grid", "unstructured"])(
  "a uniform force in a closed box moves nothing, except with CR2, on the partition %s",
  async (partition) => {
    const scene = { ...AMONG_DISCS, mesh: { ...AMONG_DISCS.mesh, partition }, problem: box([1, 2]) };
    for (const id of ALL) {
      const { l2, pressure, coarsePressure } = await errorsOf(scene, id);
      if (id.includes("cr2")) expect(l2).toBeGreaterThan(1e-4);
      else expect(l2).toBeLessThan(1e-9);
      if (id === "stokes-cr4-high") expect(Math.max(pressure, coarsePressure)).toBeLessThan(1e-9);
    }
  },
);

test("without a force, more weights never lower the energy", async () => {
  const energies = [];
  for (const id of ["stokes-cr2", "stokes-cr3", "stokes-cr4", "stokes-cr-high-n"]) {
    const solved = await study({ ...AMONG_DISCS, method: method(id) }, { reference: false });
    energies.push(cellShears(solved.model.fluid, solved.outcome.flow).reduce((a, b) => a + b));
  }
  expect(energies).toEqual(energies.toSorted((a, b) => a - b));
});

test("CR4_high has the velocity of CR4 for any force, and its pressure for none", async () => {
  const both = async (problem) => [
    await errorsOf({ ...AMONG_DISCS, problem }, "stokes-cr4"),
    await errorsOf({ ...AMONG_DISCS, problem }, "stokes-cr4-high"),
  ];
  const [[plain, high], [unforced, unforcedHigh]] = [await both(box(["0.5 - y", "x*x"])), await both(stokes({}))];
  expectNear(high.l2, plain.l2, 1e-8);
  expectNear(high.energy, plain.energy, 1e-8);
  expect(high.pressure).toBeLessThan(plain.pressure);
  expectNear(unforcedHigh.pressure, unforced.pressure, 1e-8);
});

test.each(ALL)("%s: the jump's imposed moments vanish, and the next ones do not", async (id) => {
  const { flowTrace } = await inspect({ ...AMONG_DISCS, method: method(id) }, "edge", [2, 1, 1]);
  const sizes = (wanted) => flowTrace.moments.filter(({ imposed }) => imposed === wanted).map(({ value }) => value);
  const { normal, tangential } = degreesOf(method(id));
  expect(sizes(true).length).toBe(normal + tangential + 2);
  expect(largest(sizes(true))).toBeLessThan(1e-11);
  expect(largest(sizes(false))).toBeGreaterThan(1e-4);
});

test("with as many weights as an edge has nodes, nothing can jump", async () => {
  const { jumps } = await solve({
    mesh: { coarse: [3, 3], refine: 2 },
    problem: stokes({ top: { dirichlet: [1, 0] } }),
    method: method("stokes-cr-high-n", { order: 4 }),
  });
  expect(jumps.largest).toBeLessThan(1e-8);
});

test.each([
  ["stokes-cr3", "quads", { "flow-moments": 1 }],
  ["stokes-cr3", "fitted", { "flow-moments": 1 }],
  ["dg-gmsfem-stokes", "quads", { "flow-modes": 1 }, { modes: 16 }],
  // Automatic modes come from a wider domain, so the obstacle lies in those of the eight neighbours too.
  ["dg-gmsfem-stokes", "quads", { "flow-modes": 9 }],
  // Four nodes and four edges, and the nine cells that their functions reach.
  ["gmsfem-perf-stokes", "quads", { "flow-modes": 8, "flow-extension": 9 }],
])("%s on %s: moving an obstacle redoes only the local problems that hold it", async (id, cells, redone, options) => {
  const { engine, take } = countingEngine();
  const at = (x, problem = stokes(onAllSides({ pressure: 0 }), { force: [1, 0] })) =>
    solve(
      {
        mesh: { cells, coarse: [5, 5], refine: cells === "fitted" ? 8 : 4 },
        perforations: [circle(0.12, 0.9, 0.04), circle(x, 0.49, 0.035)],
        problem,
        method: method(id, options),
      },
      { reference: false },
      engine,
    );
  await at(0.48);
  take();
  await at(0.52);
  expect(take()).toEqual(redone);
  await at(0.52, stokes(onAllSides({ pressure: "x" }), { force: [0, "y"] }));
  expect(take()).toEqual({});
});
