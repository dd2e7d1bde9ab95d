// The interior penalty method on the fine grid.
import { describe, expect, test } from "vitest";
import { stiffness } from "../../../src/core/physics/operator";
import { assembled, circle, diffusion, gap, largest, onAllSides, rectangle, solve, study } from "../../support";
import { exactField, IPDG, normOf, ROLLERS } from "./discontinuous-support";

const HOLES = [circle(0.37, 0.55, 0.1), circle(0.7, 0.3, 0.08)];
const { sin, PI } = Math;
const WAVE = "sin(pi*x)*sin(pi*y)";
const TWIST = "cos(pi*x)*cos(pi*y)";
const wave = (x, y) => sin(PI * x) * sin(PI * y);
const sloped = onAllSides({ dirichlet: "x + 2*y" });

/** Each with its exact solution. In the last, λ = μ = 1. */
const MANUFACTURED = {
  scalar: [{ problem: diffusion(`2*pi^2*${WAVE}`, sloped) }, (x, y) => [wave(x, y) + x + 2 * y]],
  tensor: [
    {
      medium: { anisotropy: { xx: 3, yy: 1, xy: 0.8 } },
      problem: diffusion(`pi^2*(4*${WAVE} - 1.6*${TWIST})`, sloped),
    },
    (x, y) => [wave(x, y) + x + 2 * y],
  ],
  elastic: [
    {
      problem: {
        type: "elasticity",
        young: 2.5,
        poisson: 0.25,
        force: [`4*pi^2*${WAVE}`, `-2*pi^2*${TWIST}`],
        boundary: onAllSides({ dirichlet: ["y", "2*x"] }),
      },
    },
    (x, y) => [wave(x, y) + y, 2 * x],
  ],
};

describe.each(["triangles", "quads"])("on %s", (cells) => {
  test.each(Object.keys(MANUFACTURED))("the %s problem converges as h² in L²", async (name) => {
    const [scene, exact] = MANUFACTURED[name];
    const errors = [];
    for (const refine of [6, 12]) {
      const { model, reference } = await study({ ...scene, mesh: { cells, coarse: [2, 2], refine }, method: IPDG });
      const field = exactField(model, exact);
      errors.push(
        normOf(
          model,
          field.map((value, i) => value - reference.field[i]),
        ),
      );
    }
    expect(Math.abs(Math.log2(errors[0] / errors[1]) - 2)).toBeLessThan(0.15);
  });

  test("a body on rollers that is pulled at two sides stretches evenly", async () => {
    const { model, reference } = await study({
      mesh: { cells, coarse: [3, 3], refine: 3 },
      problem: ROLLERS,
      method: IPDG,
    });
    const exact = exactField(model, (x, y) => [x / 4, y / 4]);
    expect(gap(reference.field, exact)).toBeLessThan(1e-12);
  });

  test("the two Robin cases add up to one", async () => {
    const fields = [];
    for (const side of [0, 1]) {
      const perforations = { robin: { alpha: 100, value: 100 * (1 - side) } };
      const problem = diffusion(0, { ...onAllSides({ dirichlet: side }), perforations });
      const scene = { mesh: { cells, coarse: [3, 3], refine: 6 }, perforations: HOLES, problem, method: IPDG };
      fields.push((await study(scene)).reference.field);
    }
    expect(largest(fields[0].map((value, i) => value + fields[1][i] - 1))).toBeLessThan(1e-11);
    expect(Math.min(...fields.map(largest))).toBeGreaterThan(0.8);
  });

  test.each([diffusion(1), ROLLERS])("the matrix of $type is symmetric and positive definite", async (problem) => {
    const medium = { features: [{ shape: rectangle(0, 0, 0.5, 0.3), value: 100 }] };
    const { model } = await study({ mesh: { cells, coarse: [2, 2], refine: 2 }, medium, problem, method: IPDG });
    const rows = assembled(stiffness(model.whole));
    expect(largest(rows.flatMap((row, i) => row.map((value, j) => value - rows[j][i])))).toBeLessThan(1e-10);
    for (const [k, pivot] of rows.entries()) {
      expect(pivot[k]).toBeGreaterThan(1e-3);
      for (const row of rows.slice(k + 1))
        for (let j = row.length - 1; j >= k; j--) row[j] -= (row[k] / pivot[k]) * pivot[j];
    }
  });
});

describe("the penalty", () => {
  const scene = (method, more) => ({ mesh: { cells: "triangles", coarse: [3, 3], refine: 4 }, method, ...more });
  const facets = { type: "gmsfem", snapshots: "facets", coupling: "dg", modes: 12 };
  const harmonic = { ...facets, snapshots: "harmonic" };

  test.each([
    ["fine problem", IPDG],
    ["local problems", facets],
    ["coarse problem", harmonic],
  ])("is refused if it is too small for the %s", async (_, method) => {
    for (const problem of [diffusion(1), ROLLERS])
      await expect(solve(scene({ ...method, penalty: 0.3 }, { problem }), { reference: false })).rejects.toThrow(
        /method.penalty: the penalty 0.3 is too small.*Raise it to 10/,
      );
  });

  test("is refused too where short time steps would hide it", async () => {
    const problem = { ...diffusion(1), transient: true, endTime: 1e-4 };
    await expect(solve(scene({ ...IPDG, penalty: 1 }, { problem }))).rejects.toThrow(/penalty 1 is too small/);
  });

  test.each(["fitted", "quads"])("is enough at its default, on %s cells at a high contrast", async (cells) => {
    const medium = { features: [{ shape: circle(0.3, 0.25, 0.12), value: 1e8 }] };
    for (const problem of [diffusion(1), { ...ROLLERS, poisson: 0.49 }]) {
      const posed = { mesh: { cells, coarse: [3, 3], refine: 4 }, perforations: HOLES, medium, problem };
      // Just below the default, so that a lost pivot would be refused.
      const broken = await solve({ ...posed, method: { ...facets, penalty: 9.9 } });
      const joined = await solve({ ...posed, method: { type: "fine" } });
      expect(Math.abs(Math.log(broken.reference.l2 / joined.reference.l2))).toBeLessThan(0.3);
    }
  });

  test("is not blamed for a second piece that is insulated all round", async () => {
    const problem = {
      type: "thermoelasticity",
      steps: 2,
      boundary: onAllSides({ dirichlet: [0, 0] }),
      heatBoundary: { ...onAllSides({ neumann: 0 }), perforations: { neumann: 0 } },
    };
    const { reference } = await study(scene(facets, { problem, perforations: [rectangle(5 / 12, 0, 7 / 12, 1)] }));
    // The unit source heats both evenly, until t = 0.05.
    expect(largest(reference.temperature.map((value) => value - 0.05))).toBeLessThan(1e-9);
  });
});
