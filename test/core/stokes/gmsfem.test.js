// The exact checks for chapters 3 and 4 of Wang (2018).

import { expect, test } from "vitest";
import { cellShears } from "../../../src/core/equations/stokes/measures";
import { flagged } from "../../../src/core/equations/stokes/patch";
import { chiOn, neighbourhoodsOf } from "../../../src/core/multiscale/stokes/conforming";
import { circle, codesOf, expectNear, inspect, largest, onAllSides, solve, study } from "../../support";
import { AMONG_DISCS, method, OPEN, stokes } from "./flows";

const SMALL = { ...AMONG_DISCS, mesh: { coarse: [3, 3], refine: 4 } };
const PUSHED = { ...SMALL, problem: stokes(onAllSides(OPEN), { force: [1, 1] }) };

test.each(["grid", "triangles", "unstructured"])(
  "the quadratic functions add up to 1 along the edges of the partition %s",
  async (partition) => {
    const { model } = await study({
      mesh: { cells: "triangles", coarse: [3, 3], refine: 4, partition },
      problem: stokes({}),
      method: { type: "fine" },
    });
    const sums = model.fluid.pieces.map(({ nodes }) => new Float64Array(nodes.length));
    for (const { vertices, pieces } of neighbourhoodsOf(model.fluid))
      for (const piece of pieces)
        for (const [node, chi] of chiOn(model.fluid, piece, vertices).entries()) sums[piece][node] += chi;
    for (const [id, { patch }] of model.fluid.pieces.entries())
      expect(largest(Array.from(flagged(patch, patch.outline), (on, node) => on * (sums[id][node] - 1)))).toBeLessThan(
        1e-8,
      );
  },
);

test("a free neighbourhood has two zero eigenvalues, and an obstacle lifts them", async () => {
  const valuesWith = async (perforations) =>
    (
      await inspect(
        { ...SMALL, mesh: { coarse: [4, 4], refine: 3 }, perforations, method: method("gmsfem-perf-stokes") },
        "node",
        [2, 2],
      )
    ).spectrum.values;
  const free = await valuesWith([]);
  expect(free.filter((value) => value < 1e-9).length).toBe(2);
  expect((await valuesWith([circle(0.45, 0.45, 0.1)]))[0]).toBeGreaterThan(0.1);
});

test.each(["gmsfem-perf-stokes", "stokes-randomized", "stokes-online-residual"])(
  "%s is free of divergence on every fine cell, and a Galerkin projection",
  async (id) => {
    const solved = await study({ ...PUSHED, method: method(id, { iterations: 1 }) });
    const { reference, errors } = solved.summary();
    expect(largest(solved.model.fieldsOf(solved.outcome.flow).divergence)).toBeLessThan(1e-11);
    const own = cellShears(solved.model.fluid, solved.outcome.flow).reduce((a, b) => a + b);
    expectNear(errors.energy ** 2, 1 - own / reference.energy ** 2, 0, 1e-8);
  },
);

test("online iterations reach the fine solution, with boundary data too", async () => {
  const { history, errors } = await solve({ ...SMALL, method: method("stokes-online-uniform", { iterations: 5 }) });
  const energies = history.steps.map((step) => step.errors.energy);
  expect(energies).toEqual(energies.toSorted((a, b) => b - a));
  expect(errors.energy).toBeLessThan(1e-5);
});

test("all the snapshots give the fine flow when there is no force", async () => {
  const { errors } = await solve({
    ...SMALL,
    mesh: { coarse: [2, 2], refine: 4 },
    method: method("gmsfem-perf-stokes", { modes: 200 }),
  });
  expect(errors.energy).toBeLessThan(1e-5);
});

test.each(["dg-gmsfem-stokes", "dg-oversampled-restrict", "dg-oversampled-spectral"])(
  "%s conserves mass on cells and edges, even when asked for too few modes",
  async (id) => {
    for (const modes of [1, 12]) {
      const scene = { ...SMALL, method: method(id, { modes, margin: 2 }) };
      const summary = await solve(scene);
      expect(summary.flow.imbalance).toBeLessThan(1e-10);
      expectNear(summary.flow.rate, 2 / 3, 1e-10);
      expect(codesOf(summary)).not.toContain("mass-not-conserved");
      const [flux] = (await inspect(scene, "edge", [2, 1, 1])).flowTrace.moments;
      expect(flux).toMatchObject({ label: "n", imposed: true, value: expect.closeTo(0, 10) });
    }
  },
);

test("the discontinuous method is consistent: it has a shear flow exactly", async () => {
  const problem = stokes(onAllSides({ dirichlet: ["y", "2*x"] }));
  const { errors } = await solve({
    mesh: { coarse: [2, 2], refine: 3 },
    problem,
    method: method("dg-gmsfem-stokes", { modes: 100 }),
  });
  expect(Math.max(errors.l2, errors.energy)).toBeLessThan(1e-9);
});

test("a seed fixes random snapshots", async () => {
  const errorWith = async (seed) =>
    (await solve({ ...PUSHED, method: method("stokes-randomized", { seed, margin: 1 }) })).errors.energy;
  expect(await errorWith(3)).toBe(await errorWith(3));
  expect(await errorWith(3)).not.toBe(await errorWith(4));
});
