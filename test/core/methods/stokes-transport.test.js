// A tracer in a Stokes flow.
import { expect, test } from "vitest";
import { cellVelocities } from "../../../src/core/solvers/transport/flow";
import { circle, codesOf, expectNear, largest, rectangle, solve, study } from "../../support";
import { MESHES } from "../mesh/kinds";

const sceneOf = (problem, others) => ({
  mesh: { coarse: [4, 3], refine: 4 },
  problem: { type: "transport", flow: "stokes", endTime: 0.05, steps: 2, ...problem },
  method: { type: "fine" },
  ...others,
});

test.each(Object.keys(MESHES))("on %s it balances in every cell, with a hole on the inlet too", async (name) => {
  const mesh = { coarse: [4, 3], refine: 4, ...MESHES[name] };
  const perforations = [circle(0.5, 0.36, 0.1), circle(0, 0.5, 0.1)];
  const summary = await solve(sceneOf({ initial: 1 }, { mesh, perforations }));
  expect(largest([summary.outlet.min - 1, summary.outlet.max - 1])).toBeLessThan(1e-11);
  expect(codesOf(summary)).toContain("velocity-changed");
});

test("a shear on the sides is a shear throughout", async () => {
  const { model, flow } = await study(sceneOf({ velocity: ["y", 0] }));
  const [along, across] = cellVelocities(model.mesh, flow.sides);
  for (const [cell, speed] of along.entries()) expectNear(speed, (Math.floor(cell / 16) + 0.5) / 12, 1e-10);
  expect([largest(across) < 1e-12, flow.warnings]).toEqual([true, []]);
});

test("a flow that has no way out is refused", async () => {
  const perforations = [rectangle(0.4, -1, 0.6, 2)];
  await expect(solve(sceneOf({}, { perforations }))).rejects.toThrow(/obstacles close the way near \(0\.5/);
  await expect(solve(sceneOf({ velocity: ["x", 0] }))).rejects.toThrow("1 more leaves than enters");
});
