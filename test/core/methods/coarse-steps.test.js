// Steps in coarse coordinates are those of backward Euler with residuals on the fine grid.
import { expect, test } from "vitest";
import { circle, gap, largest, study } from "../../support";

// Data that name t are stepped through the fine grid, even if they never change.
const heat = (source, steps) => ({
  type: "diffusion",
  transient: true,
  steps,
  source,
  initial: "sin(9*x)*y",
  boundary: { left: { dirichlet: "y" }, top: { robin: { alpha: 3 } } },
});

test.each([
  [{ type: "cem", modes: 2, layers: 2 }, 70],
  [{ type: "gmsfem", modes: 3 }, 5],
  [{ type: "gmsfem", modes: 3, coupling: "dg" }, 5],
  [{ type: "msfem", test: "petrov-galerkin" }, 5],
])("%o gives the same %i time levels either way", async (method, steps) => {
  const scene = {
    mesh: { coarse: [4, 3], refine: 5 },
    medium: { background: "exp(3*sin(11*x)*cos(7*y))" },
    perforations: [circle(0.6, 0.45, 0.1)],
    method,
  };
  const levelsOf = async (source) =>
    (await study({ ...scene, problem: heat(source, steps) }, { reference: false })).stepHistory.kept;
  const [coarse, fine] = [await levelsOf("1 + x"), await levelsOf("1 + x + (t < -1)")];
  expect(coarse.length).toBe(steps + 1);
  for (const [k, { field }] of fine.entries()) expect(gap(coarse[k].field, field)).toBeLessThan(1e-10 * largest(field));
});
