import { describe, expect, test } from "vitest";
import { rings } from "../../../src/content/scenes/bound";
import { jumpsOf } from "../../../src/core/physics/dg/jumps";
import { onOtherCells } from "../../../src/core/physics/fields";
import { loadScene } from "../../../src/core/study/scene/load";
import {
  circle,
  codesOf,
  countingEngine,
  diffusion,
  expectNear,
  gap,
  largest,
  onAllSides,
  rectangle,
  solve,
  study,
} from "../../support";

const WAVY = {
  mesh: { coarse: [3, 3], refine: 8 },
  medium: { background: "1 / (2 + 1.8*sin(40*x + 1)) / (2 + 1.8*cos(33*y))" },
  problem: diffusion(1, { left: { dirichlet: "y" }, top: { neumann: 0.3 } }),
};
const TRIANGLES = { ...WAVY.mesh, cells: "triangles", partition: "triangles" };
const fieldOf = async (scene, method) => (await study({ ...scene, method }, { reference: false })).outcome.field;
const errorOf = async (scene, method) => (await solve({ ...scene, method })).errors.energy;

describe("the local mesh", () => {
  test("as wide as its cell gives the plain hats", async () => {
    const scene = { ...WAVY, problem: diffusion(1, { top: { neumann: 0.3 } }) };
    expect(
      gap(await fieldOf(scene, { type: "msfem", localStep: 8 }), await fieldOf(scene, { type: "fem" })),
    ).toBeLessThan(1e-13);
  });

  test.each([2, 3])("with a step of %i leaves functions that are linear between its nodes", async (localStep) => {
    const { model, outcome } = await study({ ...WAVY, method: { type: "msfem", localStep } });
    const { offset, shape } = model.cells[4];
    const { points } = shape.mesh;
    const at = (i, j) =>
      outcome.field[
        offset + shape.rim.findIndex((_, n) => Math.hypot(24 * points[2 * n] - i, 24 * points[2 * n + 1] - j) < 0.1)
      ];
    const bends = [1, 2, 3, 4, 5, 6, 7].map((i) => Math.abs(at(i - 1, 4) - 2 * at(i, 4) + at(i + 1, 4)) > 1e-12);
    expect(bends).toEqual([1, 2, 3, 4, 5, 6, 7].map((i) => i % localStep === 0));
  });

  test("is refused where the fine mesh is no grid", () =>
    expect(() => loadScene({ mesh: { cells: "fitted" }, method: { type: "msfem", localStep: 2 } })).toThrow(
      "regular fine grid",
    ));
});

describe("Allaire and Brizzi's basis", () => {
  const composed = (order) => ({ type: "msfem", composed: true, order });

  test("of order 1 is linear MsFEM on triangles, and not on squares", async () => {
    const apart = async (scene) => gap(await fieldOf(scene, composed(1)), await fieldOf(scene, { type: "msfem" }));
    expect(await apart({ ...WAVY, mesh: TRIANGLES, perforations: [circle(0.45, 0.55, 0.05)] })).toBeLessThan(1e-12);
    expect(await apart(WAVY)).toBeGreaterThan(1e-4);
  });

  test.each([
    [WAVY.mesh, 2, "2*(x*(1 - x) + y*(1 - y))", 25],
    [TRIANGLES, 4, "2*(x*(1 - x) + y*(1 - y))", 121],
  ])("is the Lagrange element in a uniform medium (%#)", async (mesh, order, source, dofs) => {
    // u = x(1 − x)y(1 − y) lies in Q₂ and in P₄, and its interpolant is within O(h²) of the fine solution.
    const found = await solve({ mesh, problem: diffusion(source), method: composed(order) });
    expect([found.dofs.coarse, found.errors.energy < 24 ** -2]).toEqual([dofs, true]);
  });

  test("is continuous, and gains with each order", async () => {
    const { model, outcome } = await study({ ...WAVY, method: composed(3) });
    expect(jumpsOf(model, outcome.field).largest).toBeLessThan(1e-12);
    const errors = await Promise.all([1, 2, 3].map((order) => errorOf(WAVY, composed(order))));
    expect(errors).toEqual([...errors].sort((a, b) => b - a));
  });
});

test.each([{ type: "msfem", composed: true, order: 2 }, { type: "msfem", localStep: 3 }, { type: "adaptive" }])(
  "%j reproduces a constant, with a hole over a vertex",
  async (method) => {
    const problem = diffusion(0, { ...onAllSides({ dirichlet: 2 }), perforations: { dirichlet: 2 } });
    const field = await fieldOf({ ...WAVY, problem, perforations: [circle(1 / 3, 1 / 3, 0.1)] }, method);
    expect(largest(field.map((value) => value - 2))).toBeLessThan(1e-10);
  },
);

describe("the adaptive loop", () => {
  const adaptive = (scene, options, engine) =>
    study({ ...scene, method: { type: "adaptive", ...options } }, {}, engine);

  test("only splits cells in a uniform medium, and stays continuous at hanging vertices", async () => {
    const scene = { mesh: { coarse: [2, 2], refine: 16 }, problem: diffusion("exp(-200*((x - 0.2)^2 + (y - 0.3)^2))") };
    const solved = await adaptive(scene, { tolerance: 0.3 });
    const [{ history, bound, errors }, jumps] = [solved.summary(), jumpsOf(solved.model, solved.outcome.field)];
    for (const { indicators } of history.steps) expect(indicators.micro + indicators.over).toBeLessThan(1e-10);
    const { cells } = history.steps.at(-1);
    expect([cells > 10, cells < 64, jumps.largest < 1e-12]).toEqual([true, true, true]);
    expect([errors.energy <= bound.energy, bound.energy <= 0.3]).toEqual([true, true]);
  });

  test("starts from coarse FEM", async () => {
    const scene = { ...WAVY, problem: diffusion(1) };
    const [first, plain] = [
      await adaptive(scene, { iterations: 0 }),
      await study({ ...scene, method: { type: "fem" } }),
    ];
    expect(gap(first.outcome.field, onOtherCells(plain.model, plain.outcome.field, first.model))).toBeLessThan(1e-13);
    expect(first.summary().warnings[0].message).toContain("Allow more steps");
  });

  test("bounds every step, ends on its best, and redoes nothing for a looser tolerance", async () => {
    const { engine, take } = countingEngine();
    const found = (await adaptive(rings(40, 4), { tolerance: 0.01, iterations: 14, splits: 1 }, engine)).summary();
    const { steps } = found.history;
    expect(steps.filter(({ residual, errors }) => !(residual >= errors.energy))).toEqual([]);
    expect(new Set(steps.map(({ next }) => next)).size).toBe(4);
    expect(found.bound.energy).toBe(Math.min(...steps.map(({ residual }) => residual)));
    expectNear(steps.at(-1).errors.energy, found.errors.energy, 1e-12);
    expect(codesOf(found)).toEqual(["tolerance-not-met"]);
    take();
    await adaptive(rings(40, 4), { tolerance: 0.5, splits: 1 }, engine);
    expect(Object.keys(take())).toEqual([]);
  });

  test.each([
    ["one coarse cell", { mesh: { coarse: [1, 1], refine: 16 } }],
    ["a refinement of 1", { mesh: { coarse: [4, 4], refine: 1 } }],
    ["uneven cells", { mesh: { coarse: [3, 2], fine: [20, 17] } }],
    ["fine triangles in a long domain", { mesh: { ...WAVY.mesh, cells: "triangles" }, domain: { size: [30, 2] } }],
    ["a cell in a hole", { perforations: [rectangle(0.3, 0.3, 0.7, 0.7)] }],
    [
      "a wall",
      { perforations: [rectangle(0.45, 0.1, 0.55, 1)], problem: diffusion(1, { perforations: { neumann: 0 } }) },
    ],
    ["nothing to hold u", { problem: diffusion("x - 0.5", onAllSides({ neumann: 0 })) }],
  ])("copes with %s", async (_, change) => {
    const { bound, errors } = (
      await adaptive({ ...WAVY, ...change }, { iterations: 6, splits: 1, marking: 0.1 })
    ).summary();
    expect([errors.energy <= bound.energy + 1e-9, errors.energy < 0.7]).toEqual([true, true]);
  });

  test("names what it cannot do", async () => {
    await expect(adaptive(WAVY, { period: [0.5, 0] })).rejects.toThrow("a coarse cell's side");
    await expect(adaptive({ mesh: { cells: "fitted" } })).rejects.toThrow("regular fine grid");
    await expect(adaptive({ problem: { type: "elasticity" } })).rejects.toThrow("steady linear diffusion");
  });
});
