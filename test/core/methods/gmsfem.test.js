// The exact checks for Efendiev, Galvis and Hou (2013).
import { expect, test } from "vitest";
import { column } from "../../../src/core/linalg/matrix";
import { linearHats, multiscaleHats } from "../../../src/core/multiscale/vertex-functions";
import { energy } from "../../../src/core/physics/operator";
import { residualOf } from "../../../src/core/physics/residual";
import { channel, diffusion, expectNear, gap, inspect, largest, onAllSides, solve, study } from "../../support";

const sceneAt = (value, method, rest) => ({
  mesh: { coarse: [5, 5], refine: 10 },
  medium: {
    features: [channel(0.03, [0.1, 0.29], [0.9, 0.33]), channel(0.03, [0.1, 0.47], [0.9, 0.51])].map((shape) => ({
      shape,
      value,
    })),
  },
  method: { type: "gmsfem", ...method },
  ...rest,
});

test("the multiscale hats sum to one, and have less energy than the linear ones", async () => {
  const { model, run } = await study(sceneAt(1e6, { modes: 1 }));
  const [chi, linear] = [await multiscaleHats(model, run), linearHats(model)];
  const sums = chi.flatMap((values) =>
    Array.from(column(values, 0), (_, i) => values.data.subarray(4 * i, 4 * i + 4).reduce((a, b) => a + b)),
  );
  expect(largest(sums.map((sum) => sum - 1))).toBeLessThan(1e-9);
  const total = (hats) =>
    hats
      .flatMap((values, id) => [0, 1, 2, 3].map((k) => energy(model.cells[id].operator, column(values, k))))
      .reduce((a, b) => a + b);
  expect(total(chi)).toBeLessThan(total(linear));
});

test("in a uniform medium MsFEM is the coarse FEM", async () => {
  const [multiscale, plain] = await Promise.all(
    ["msfem", "fem"].map((type) => study({ mesh: { coarse: [4, 3], refine: 5 }, method: { type } })),
  );
  expect(gap(multiscale.outcome.field, plain.outcome.field)).toBeLessThan(1e-14);
});

test("one mode per node is MsFEM", async () => {
  // With Dirichlet sides GMsFEM also keeps the boundary nodes, so Robin sides make the spaces equal.
  const rest = { problem: diffusion(1, onAllSides({ robin: { alpha: 5 } })) };
  const [one, msfem] = [
    await study(sceneAt(1e4, { modes: 1 }, rest)),
    await study({ ...sceneAt(1e4, {}, rest), method: { type: "msfem" } }),
  ];
  expect(gap(one.outcome.field, msfem.outcome.field)).toBeLessThan(1e-9 * largest(msfem.outcome.field));
});

test("with κ = κ̃ = 1 the spectrum is that of the square", async () => {
  const { spectrum } = await inspect({ ...sceneAt(1, { weight: "kappa" }), medium: {} }, "node", [2, 2]);
  // Q1 on 20 × 20 cells separates into two intervals, with (k π / 2H)² (1 + O(h²)) on each.
  const line = (k) => (6 * 50 ** 2 * (1 - Math.cos((k * Math.PI) / 20))) / (2 + Math.cos((k * Math.PI) / 20));
  for (const [k, [a, b]] of [
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
    [2, 0],
    [0, 2],
  ].entries())
    expectNear(spectrum.values[k], line(a) + line(b), 1e-9, 1e-9);
  expectNear(spectrum.values[1] / (Math.PI / 0.4) ** 2, 1.00205, 1e-5);
});

test("the residual is orthogonal to the basis", async () => {
  const { model, loads, outcome } = await study(sceneAt(1e4));
  const residual = residualOf(model, loads.source, outcome.field);
  for (const { field } of (await inspect(sceneAt(1e4), "node", [2, 2])).construction[2].functions) {
    const against = (load) =>
      field.cells
        .flatMap((id) => Array.from(model.cells[id].nodes, (_, i) => load[model.cells[id].offset + i]))
        .map((value, k) => value * field.values[k]);
    expect(Math.abs(against(residual).reduce((a, b) => a + b))).toBeLessThan(1e-10 * largest(against(residual)));
  }
});

test("the energy error never rises with more modes", async () => {
  const errors = [];
  for (const modes of [1, 2, 3, 4, 6, 9, 18])
    errors.push((await solve(sceneAt(1e4, { modes }), { diagnose: false })).errors.energy);
  expect(errors).toEqual(errors.toSorted((a, b) => b - a));
  expect(errors.at(-1)).toBeLessThan(errors[0] / 5);
});

test("all modes at all nodes give the fine solution", async () => {
  const { errors, dofs } = await solve({
    mesh: { coarse: [3, 3], refine: 3 },
    medium: { background: "2 + sin(9*x*y)" },
    method: { type: "gmsfem", modes: 49 },
  });
  expect(errors.energy).toBeLessThan(1e-10);
  expect(dofs.coarse).toBe(dofs.fine);
});

test("a channel's eigenvalue falls like 1/contrast, and the next hardly moves", async () => {
  const [low, high] = await Promise.all(
    [1e4, 1e6].map(
      async (value) => (await inspect(sceneAt(value, { weight: "hats" }), "node", [2, 2])).spectrum.values,
    ),
  );
  expectNear(low[1] / high[1], 100, 0.01);
  expectNear(low[2] / high[2], 1, 0.01);
});
