// A large slab is solved level by level, and must give what its whole matrix gives.
import { expect, test } from "vitest";
import { solveGeneral } from "../../../src/core/linalg/lu";
import { asColumn } from "../../../src/core/linalg/matrix";
import { seededRandom } from "../../../src/core/linalg/random";
import { runPausing } from "../../../src/core/linalg/workspace";
import { orderingCentres } from "../../../src/core/mesh/mesh";
import { planFor, stiffness, storage } from "../../../src/core/physics/operator";
import { heatForm } from "../../../src/core/solvers/stepping/heat-slabs";
import { largeSlabSolver } from "../../../src/core/solvers/stepping/large-slabs";
import { slabMatrix, slabPlan } from "../../../src/core/solvers/stepping/slab";
import { gap, largest, study } from "../../support";

test.each([
  { steps: 8, tau: 1e-3, contrast: 1, most: 25 },
  { steps: 1, tau: 1e-3, contrast: 1e3, most: 25 },
  { steps: 8, tau: 0.1, contrast: 1e6, most: 25 },
  { steps: 5, tau: 1e-9, contrast: 1e2, most: 25 },
  // The first of these restarts, and the second ends with the whole factor.
  { steps: 16, tau: 1e-5, contrast: 1e4, most: 120 },
  { steps: 16, tau: 1e-7, contrast: 1e8, most: 300 },
])("a slab in which a bar moves with every step, with %o", async ({ steps, tau, contrast, most }) => {
  const { model } = await study({ mesh: { coarse: [2, 2], refine: 6 }, method: { type: "fine" } });
  const { whole } = model;
  const barAt = (row) =>
    whole.kappa.map((_, c) => (Math.floor(c / 12) === row && c % 12 > 1 && c % 12 < 10 ? contrast : 1));
  const stiffnesses = Array.from({ length: steps }, (_, k) => stiffness({ ...whole, kappa: barAt(2 + (k % 8)) }));
  const mass = storage(whole);
  const [form, random] = [heatForm(mass, stiffnesses, tau), seededRandom(steps)];
  const load = new Float64Array((steps + 1) * whole.fixed.length).map(() => random());
  const matrix = slabMatrix(form);
  const system = [slabPlan(matrix, steps, orderingCentres(whole.mesh), whole.fixed), matrix];
  const exact = solveGeneral(...system, asColumn(load)).data;

  const slab = { form, mass, stiffnesses, tau, plan: planFor(whole, mass, whole.fixed), whole: () => system };
  const solver = await largeSlabSolver(slab, async () => {});
  let pauses = 0;
  const found = await runPausing(solver.solving(load), async () => void pauses++);
  expect(gap(found, exact)).toBeLessThan((1e-11 + 1e-14 * contrast) * largest(exact));
  expect(pauses).toBeLessThan(most);
  solver.release();
});
