import { expect, test } from "vitest";
import { expectNear, gap, inspect, largest, readCase, solve, study, withMethod } from "../../support";

const scene = readCase("oscillatory-lod");

// From an independent implementation, whose Petrov-Galerkin values equal gridlod's.
test.each([
  ["galerkin", 1, 0.01965949, 0.1211746],
  ["galerkin", 3, 0.01720275, 0.1007895],
  ["petrov-galerkin", 1, 0.02528557, 0.1226473],
  ["petrov-galerkin", 3, 0.02090519, 0.1015634],
])("%s with %i layers has the checked errors", async (kind, layers, l2, energy) => {
  const { errors } = await solve(withMethod(scene, { test: kind, layers }));
  expectNear(errors.l2, l2, 1e-5);
  expectNear(errors.energy, energy, 1e-5);
});

test("on channels it has the checked errors", async () => {
  const { errors, dofs } = await solve({ ...readCase("channels-cem"), method: { type: "lod", layers: 3 } });
  expect(dofs.coarse).toBe(81);
  expectNear(errors.l2, 0.04266842, 1e-5);
  expectNear(errors.energy, 0.1597088, 1e-5);
});

test("a basis function is its hat minus its corrector, whose tails fall with every layer", async () => {
  const { construction, decay } = await inspect(scene, "node", [4, 4]);
  const { model } = await study({ ...scene, method: { type: "fem" } }, { reference: false });
  const [hat, corrector, basis] = ["hat", "corrector", "basis"].map(
    (id) => construction.find((stage) => stage.id === id).functions[0].field,
  );
  const sum = hat.cells.flatMap((id) =>
    Array.from(
      model.cells[id].nodes,
      (_, i) => basis.values[model.cells[id].offset + i] + corrector.values[model.cells[id].offset + i],
    ),
  );
  expect(gap(hat.values, sum)).toBeLessThan(1e-12);
  expect(largest(corrector.values)).toBeGreaterThan(0.05);
  expect(decay.tailEnergy).toEqual(decay.tailEnergy.toSorted((a, b) => b - a));
  expect(decay.rate.energy).toBeLessThan(0.2);
});
