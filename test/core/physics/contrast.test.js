// Past a contrast of 10¹⁰ a channel is a perfect conductor, or a rigid body, so more of it must change nothing.
import { expect, test } from "vitest";
import { expectNear, readCase, rectangle, solve } from "../../support";
import { ordinary } from "../study/ordinary";

test("channels-cem at 10¹² has the energy of its limit", async () => {
  const scene = readCase("channels-cem");
  const features = scene.medium.features.map((feature) => ({ ...feature, value: 1e12 }));
  const { reference } = await solve({ ...scene, medium: { ...scene.medium, features }, method: { type: "fine" } });
  expectNear(reference.energy, 1.17391794, 1e-8);
});

test.each([
  ["quads", "continuous"],
  ["triangles", "continuous"],
  ["quads", "discontinuous"],
])("layers in series conduct as their harmonic mean says, on %s with %s elements", async (cells, elements) => {
  const sealed = { neumann: 0 };
  const { reference } = await solve({
    mesh: { cells, coarse: [4, 4], refine: 12 },
    medium: { features: [{ shape: rectangle(0.25, 0, 0.75, 1), value: 1e12 }] },
    problem: { type: "diffusion", source: 0, boundary: { left: { dirichlet: 1 }, top: sealed, bottom: sealed } },
    method: { type: "fine", elements },
  });
  expectNear(reference.energy ** 2, 2, 1e-9);
  // u falls to ½ across the first layer, stays there, and falls to 0 across the last.
  expectNear(reference.l2 ** 2, 7 / 48 + 1 / 8 + 1 / 48, 1e-9);
});

test.each([
  ["diffusion", { type: "gmsfem" }],
  ["diffusion", { type: "msfem" }],
  ["diffusion in time", { type: "cem" }],
  ["diffusion in time", { type: "spacetime", slabSteps: 2 }],
  ["advection-diffusion", { type: "msfem", operator: "full" }],
  ["dual-continuum", { type: "cem", modes: 6 }],
  ["elasticity", { type: "gmsfem", modes: 6 }],
  ["elasticity", { type: "cem", modes: 6, coupling: "dg" }],
  ["helmholtz", { type: "cem" }],
])("%s, by %j", async (kind, method) => {
  const at = (contrast) => solve({ ...ordinary(kind, 1, { contrast }), method }, { diagnose: false });
  const [high, extreme] = [await at(1e10), await at(1e12)];
  for (const norm of ["l2", "energy"]) expectNear(extreme.reference[norm], high.reference[norm], 1e-7);
  expect(high.errors.energy).toBeGreaterThan(1e-4);
  expectNear(extreme.errors.energy, high.errors.energy, 0.01);
});

test("a layer that touches a Dirichlet side costs no digits", async () => {
  const sealed = { neumann: 0 };
  const { reference } = await solve({
    mesh: { coarse: [4, 4], refine: 24 },
    medium: { features: [0, 0.5].map((left) => ({ shape: rectangle(left, 0, left + 0.25, 1), value: 1e12 })) },
    problem: { type: "diffusion", source: 0, boundary: { left: { dirichlet: 1 }, top: sealed, bottom: sealed } },
    method: { type: "fine" },
  });
  expectNear(reference.energy ** 2, 2, 1e-9);
  // u is 1, falls to ½, stays there, and falls to 0.
  expectNear(reference.l2 ** 2, 1 / 4 + 7 / 48 + 1 / 16 + 1 / 48, 1e-9);
});
