import { expect, test } from "vitest";
import * as z from "zod";
import { defineEquation } from "../../../src/core/equations/equation";
import { boundary, exact, scalarData, source } from "../../../src/core/equations/options";
import { assembleMatrix } from "../../../src/core/fem/assembly";
import { mass } from "../../../src/core/fem/forms";
import { diffusionPlus } from "../../../src/core/physics/diffusion-forms";
import { sampleMaterial } from "../../../src/core/physics/medium/continua";
import { createEngine } from "../../../src/core/runtime/engine";
import { loadScene } from "../../../src/core/study/scene/load";
import { solveScene } from "../../../src/core/study/solve";
import { codesOf, expectNear, onAllSides } from "../../support";

const SIGMA = 30;

const reaction = defineEquation({
  label: "Reaction",
  tex: () => "",
  options: z.strictObject({ type: z.literal("reaction"), source, boundary, exact }),
  data: ["source", "boundary", "exact"],
  pose: (options) => scalarData(options),
  forms: diffusionPlus("reaction", ({ mesh, sigma }) => assembleMatrix(mesh, mass, sigma)),
  sample: (scene, domain) => ({
    ...sampleMaterial(scene, domain),
    sigma: new Float64Array(domain.kept.length).fill(SIGMA),
  }),
});

async function solved(options, method, refine = 6) {
  const problem = reaction.options.parse({ type: "reaction", ...options });
  return (
    await solveScene({ ...loadScene({ mesh: { coarse: [4, 4], refine }, method }), problem }, createEngine())
  ).summary();
}

// The solution has a mean, which no boundary condition fixes.
const INSULATED = {
  exact: "2 + cos(pi*x)*cos(pi*y)",
  source: `${2 * SIGMA} + (2*pi^2 + ${SIGMA})*cos(pi*x)*cos(pi*y)`,
  boundary: onAllSides({ neumann: 0 }),
};

test("a reaction term determines the solution between insulated sides, at second order", async () => {
  const [coarse, fine] = [await solved(INSULATED, { type: "fine" }, 4), await solved(INSULATED, { type: "fine" }, 8)];
  expectNear(coarse.exact.errors.l2 / fine.exact.errors.l2, 4, 0.02);
  expect(codesOf(fine)).toEqual([]);
  // ∫|∇u|² + σ∫u²
  expectNear(fine.reference.energy ** 2, Math.PI ** 2 / 2 + SIGMA * 4.25, 1e-3);
});

test("a constant on the boundary is not taken for the solution's level", async () => {
  const wall = { dirichlet: 1 };
  const { exact } = await solved(
    {
      source: 0,
      exact: `(exp(sqrt(${SIGMA})*(x - 0.5)) + exp(sqrt(${SIGMA})*(0.5 - x))) / ${2 * Math.cosh(Math.sqrt(SIGMA) / 2)}`,
      boundary: { ...onAllSides({ neumann: 0 }), left: wall, right: wall },
    },
    { type: "fine" },
  );
  expect(exact.errors.l2).toBeLessThan(0.01 * exact.norms.l2);
});

test.each(["fem", "gmsfem", "cem"])("%s solves the new equation", async (type) => {
  const { errors } = await solved(INSULATED, { type });
  expect(errors.energy).toBeGreaterThan(0);
  expect(errors.energy).toBeLessThan(0.1);
});
