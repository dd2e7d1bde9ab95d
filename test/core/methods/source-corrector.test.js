import { expect, test } from "vitest";
import { circle, diffusion, onAllSides, solve, withMethod } from "../../support";

const grains = [circle(0.3, 0.35, 0.09), circle(0.7, 0.6, 0.11)].map((shape) => ({ shape, value: 1e-3 }));
const scene = { mesh: { coarse: [4, 4], refine: 5 }, medium: { features: grains } };
const quietly = (input) => solve(input, { diagnose: false });

// With patches that fill the domain, u less the correctors lies in the span of the basis, so no error remains.
test.each([
  ["relaxed CEM", diffusion(1), { type: "cem", modes: 3 }],
  ["constrained CEM", diffusion(1), { type: "cem-constrained", modes: 3 }],
  ["CEM with DG coupling", diffusion(1), { type: "cem", modes: 3, coupling: "dg" }],
  ["CEM between insulated sides", diffusion("x - 0.5", onAllSides({ neumann: 0 })), { type: "cem", modes: 3 }],
  ["elastic CEM", { type: "elasticity" }, { type: "cem", modes: 3 }],
  ["CEM for two continua", { type: "dual-continuum" }, { type: "cem", modes: 3 }],
  ["CEM for waves", { type: "helmholtz", wavenumber: 0.5, source: "sin(20*x)" }, { type: "cem", modes: 3 }],
  ["LOD", diffusion(1), { type: "lod" }],
])("the source corrector makes global %s exact, with no further unknown", async (_, problem, method) => {
  const plain = { ...scene, problem, method: { ...method, layers: "all" } };
  const [without, corrected] = [await quietly(plain), await quietly(withMethod(plain, { sourceCorrector: "on" }))];
  expect(without.errors.energy).toBeGreaterThan(0.01);
  expect(corrected.errors.energy).toBeLessThan(1e-9);
  expect(corrected.dofs).toEqual(without.dofs);
});

const inTime = { transient: true, steps: 3, initial: "sin(9*x)" };

test.each([
  ["CEM", { ...diffusion("t", { left: { dirichlet: "1 + 50*t" } }), ...inTime }, "cem"],
  ["LOD between insulated sides", { ...diffusion(1, onAllSides({ neumann: 0 })), ...inTime }, "lod"],
  ["thermoelastic CEM", { type: "thermoelasticity", steps: 2 }, "cem"],
])("in time it corrects every step, and makes global %s exact", async (_, problem, type) => {
  const { errors } = await quietly({ ...scene, problem, method: { type, layers: "all", sourceCorrector: "on" } });
  expect(errors.energy).toBeLessThan(1e-6);
});

test("corrected steps follow a medium that moves", async () => {
  const method = { type: "cem", layers: "all", sourceCorrector: "on" };
  const medium = { background: "exp(3*sin(9*x - 100*t))" };
  const { errors, warnings } = await quietly({ ...scene, medium, problem: { ...diffusion(1), ...inTime }, method });
  expect(errors.energy).toBeLessThan(1e-9);
  expect(warnings).toEqual([]);
});
