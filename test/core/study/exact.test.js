import { expect, test } from "vitest";
import { loadScene } from "../../../src/core/study/scene/load";
import { resultColumns, resultValue } from "../../../src/core/study/sweep";
import { diffusion, expectNear, onAllSides, rectangle, solve } from "../../support";

/** u = x², which both meshes interpolate at their nodes. */
const parabola = (cells, rest) => ({
  mesh: { cells, coarse: [4, 4], refine: 3 },
  medium: { background: 4 },
  problem: {
    ...diffusion(-8, { left: { dirichlet: 0 }, right: { dirichlet: 1 }, top: { neumann: 0 }, bottom: { neumann: 0 } }),
    exact: "x^2",
  },
  method: { type: "fem" },
  ...rest,
});

function expectInterpolation({ l2, h1, energy }, h) {
  expectNear(l2, h ** 2 / Math.sqrt(30), 1e-9);
  expectNear(h1, h / Math.sqrt(3), 1e-5);
  expectNear(energy, 2 * h1, 1e-12);
}

test("the errors are absolute, and those of interpolation", async () => {
  const { exact } = await solve(parabola("quads"));
  expectInterpolation(exact.errors, 1 / 4);
  expectInterpolation(exact.fineErrors, 1 / 12);
  expectNear(exact.norms.l2, Math.sqrt(1 / 5), 1e-12);
  expectNear(exact.norms.h1, Math.sqrt(4 / 3), 1e-5);
  expectInterpolation((await solve(parabola("quads", { method: { type: "fine" } }))).exact.errors, 1 / 12);
});

test("they need no fine solution, and a sweep has columns for them", async () => {
  const summary = await solve(parabola("quads"), { reference: false });
  const columns = resultColumns([loadScene(parabola("quads"))], false).filter((column) => column.startsWith("exact."));
  expect(columns.map((column) => resultValue(summary, column))).toEqual(Object.values(summary.exact.errors));
  expect([summary.exact.fineErrors, (await solve(parabola("quads", { problem: undefined }))).exact]).toEqual([
    undefined,
    undefined,
  ]);
});

test("a feature's own formula holds inside it, and a tensor weights the energy", async () => {
  const { exact } = await solve({
    mesh: { cells: "triangles", coarse: [2, 2], refine: 2 },
    medium: {
      anisotropy: { xx: 3, yy: 2, xy: 1 },
      features: [{ shape: rectangle(0, 0, 0.5, 1), value: 1, exact: "2*x - y" }],
    },
    problem: { ...diffusion(0, onAllSides({ dirichlet: 0 })), exact: 0 },
    method: { type: "fem" },
  });
  expectNear(exact.errors.h1, Math.sqrt(5 / 2), 1e-8);
  expectNear(exact.errors.energy, Math.sqrt(10 / 2), 1e-8);
});

test("a formula that is misspelt or undefined is refused by name", async () => {
  expect(() => loadScene({ problem: { type: "diffusion", exact: "sinn(x)" } })).toThrow(/problem.exact/);
  const scene = parabola("quads", { problem: { type: "diffusion", exact: "sqrt(x - 0.5)" } });
  await expect(solve(scene)).rejects.toThrow(/problem.exact: the exact solution is undefined at/);
});
