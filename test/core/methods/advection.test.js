import { describe, expect, test } from "vitest";
import { advectionDiffusion } from "../../../src/core/equations/advection-diffusion";
import { dot, sum } from "../../../src/core/linalg/matrix";
import { partOf } from "../../../src/core/mesh/partition";
import { supgParameter } from "../../../src/core/methods/msfem/supg";
import { petrovGalerkinSystem, solveOnline } from "../../../src/core/multiscale/coarse-system";
import { areasOf } from "../../../src/core/physics/loads";
import { codesOf, expectNear, gap, largest } from "../../support";
import { brokenSolution, builtBy, columnsOf, form, run, TRIANGLES } from "./local-spaces";

const flow = ({ kappa = "0.1 * (1 + 0.5*cos(31*x)*sin(27*y))", mesh, ...problem } = {}) => ({
  mesh: { ...TRIANGLES, coarse: [3, 3], refine: 6, ...mesh },
  medium: { background: kappa },
  problem: {
    type: "advection-diffusion",
    source: "2 + sin(6*x) + x*y",
    velocity: ["(1 + y)/4", "(2 - x)/4"],
    ...problem,
  },
});
const fieldOf = async (...given) => (await run(...given)).outcome.field;
const expectSame = (a, b) => expect(gap(a, b)).toBeLessThan(1e-10 * largest(b));
const coarsePartOf = ({ outcome }) => outcome.extras().find(({ id }) => id === "coarse-part").values;

/** Each cell with its multiscale functions, their polynomials, its bubble, and ∫v of its nodal functions. */
async function cellsOf(solved) {
  const areas = areasOf(solved.model);
  return (await builtBy(solved)).basis.cells.map(({ trial, plain }, k) => {
    const [cell, all] = [solved.model.cells[k], columnsOf(trial)];
    return {
      cell,
      functions: all.slice(0, 3),
      plain: columnsOf(plain).slice(0, 3),
      bubble: all[3],
      areas: partOf(areas, cell),
    };
  });
}

describe.each(["adv-msfem-lin-b", "adv-msfem-cr-b"])("%s", (id) => {
  test("the functions sum to 1, a(φ, B) = 0, a(B, B) = ∫B, and a(B, φ) is not zero", async () => {
    for (const { cell, functions, bubble, areas } of await cellsOf(await run(flow(), id))) {
      expect(largest(bubble.map((_, i) => sum(functions.map((own) => own[i])) - 1))).toBeLessThan(1e-12);
      const integral = dot(bubble, areas);
      expectNear(form(cell, bubble, bubble), integral, 1e-12);
      expect(largest(functions.map((own) => form(cell, own, bubble)))).toBeLessThan(1e-12 * integral);
      expect(largest(functions.map((own) => form(cell, bubble, own)))).toBeGreaterThan(0.01 * integral);
    }
  });

  test("the Galerkin matrix is the Petrov-Galerkin one, and that of the effective Ā and b̄", async () => {
    for (const { cell, functions, plain, areas } of await cellsOf(await run(flow(), id))) {
      const [area, { points }] = [sum(areas), cell.shape.mesh];
      const y = [0, 1].map((d) => {
        const values = areas.map((_, i) => points[2 * i + d]);
        return values.map((value) => value - dot(values, areas) / area);
      });
      // An affine function's values at the vertices give its gradient, and its centroid value is a third.
      const [o, p, q] = cell.shape.peaks.map(([node]) => node);
      const cross = (u, v) => (u[p] - u[o]) * (v[q] - v[o]) - (u[q] - u[o]) * (v[p] - v[o]);
      const slopes = plain.map((own) => [cross(own, y[1]), cross(y[0], own)].map((part) => part / cross(...y)));
      // φ − p = ∇p·χ for any two of the functions gives the correctors χ.
      const [[a, b], [c, d]] = slopes;
      const corrected = [
        [d, -b],
        [-c, a],
      ].map(([first, second], j) =>
        y[j].map(
          (value, i) =>
            value +
            (first * (functions[0][i] - plain[0][i]) + second * (functions[1][i] - plain[1][i])) / (a * d - b * c),
        ),
      );
      const tensor = y.map((tested) => corrected.map((trial) => form(cell, trial, tested)));
      const drift = corrected.map((trial) =>
        form(
          cell,
          trial,
          areas.map(() => 1),
        ),
      );
      for (const [i, tested] of functions.entries()) {
        for (const [j, trial] of functions.entries()) {
          const entry = form(cell, trial, tested);
          expect(form(cell, trial, plain[i])).toBeCloseTo(entry, 12);
          expect(
            dot(
              slopes[i],
              tensor.map((row) => dot(row, slopes[j])),
            ) +
              dot(drift, slopes[j]) / 3,
          ).toBeCloseTo(entry, 12);
        }
      }
    }
  });
});

test.each(["adv-msfem-cr-b", "adv-msfem-cr-beta", "pg-adv-msfem-cr-b", "pg-adv-msfem-cr-beta"])(
  "with a source that is constant on each cell, %s solves the broken problem (Lemma 4.1)",
  async (id) => {
    const solved = await run(flow({ source: "1 + floor(3*x) - floor(3*y)" }), id);
    expectSame(solved.outcome.field, brokenSolution(solved, true));
  },
);

test("in one dimension the advective basis is exact without a source, and with bubbles for a stepped one", async () => {
  const boundary = { left: { dirichlet: 2 }, right: { dirichlet: -1 }, bottom: { neumann: 0 }, top: { neumann: 0 } };
  const mesh = { cells: "quads", partition: "grid", coarse: [4, 1], refine: 12 };
  for (const [id, source] of Object.entries({ "adv-msfem-cr": 0, "adv-msfem-cr-b": "floor(4*x)" })) {
    const { outcome, reference } = await run(
      flow({ kappa: "0.03*(2 + cos(50*x))", velocity: [1, 0], mesh, boundary, source }),
      id,
    );
    expectSame(outcome.field, reference.field);
  }
});

test("with a constant κ the diffusive bases are the polynomials", async () => {
  const scene = flow({ kappa: 0.1 });
  expectSame(await fieldOf(scene, "msfem-lin"), await fieldOf(scene, "p1"));
  for (const id of ["msfem-lin-supg", "pg-msfem-lin-supg"])
    expectSame(await fieldOf(scene, id), await fieldOf(scene, "p1-supg"));
  const weak = await run(scene, "msfem-cr");
  expectSame(weak.outcome.field, coarsePartOf(weak));
});

test("without a flow the advective bases are the diffusive ones, and SUPG does nothing", async () => {
  const scene = flow({ velocity: [0, 0] });
  const pairs = {
    "adv-msfem-lin": "msfem-lin",
    "adv-msfem-cr": "msfem-cr",
    "adv-msfem-cr-b": "msfem-cr-bubble",
    "p1-supg": "p1",
  };
  for (const [id, plain] of Object.entries(pairs)) expectSame(await fieldOf(scene, id), await fieldOf(scene, plain));
});

describe("with constant coefficients", () => {
  const [kappa, velocity] = [0.05, [0.6, 0.8]];
  const scene = flow({ kappa, velocity, source: 1 });

  test("τ follows the coth formula along the longest chord", async () => {
    // The chord from the lower left corner ends on the top.
    const length = 1 / 3 / 0.8;
    const tau = (diffusion) => (length / 2) * (1 / Math.tanh(length / (2 * diffusion)) - (2 * diffusion) / length);
    for (const cell of (await run(scene, "p1")).model.cells) {
      expectNear(supgParameter(cell, "auto"), tau(kappa), 1e-12);
      expectNear(supgParameter(cell, 0.3), tau(0.3), 1e-12);
      expectNear(supgParameter(cell, 1e6), length ** 2 / 12e6, 1e-12);
    }
  });

  test("the correctors are −bB, and the coarse part is SUPG's with τ = ∫B/|K|", async () => {
    const solved = await run(scene, "adv-msfem-lin-b");
    const cells = await cellsOf(solved);
    for (const { cell, functions, plain, bubble, areas } of cells) {
      for (const [k, own] of functions.entries()) {
        const along =
          form(
            cell,
            plain[k],
            areas.map(() => 1),
          ) / sum(areas);
        expectSame(
          own,
          plain[k].map((value, i) => value - along * bubble[i]),
        );
      }
    }
    // τ falls as SUPG's κ grows, so bisection finds the κ that gives this τ.
    const [{ cell, bubble, areas }] = cells;
    let [low, high] = [1e-3, 1e3];
    for (let step = 0; step < 60; step++) {
      const middle = Math.sqrt(low * high);
      if (supgParameter(cell, middle) > dot(bubble, areas) / sum(areas)) low = middle;
      else high = middle;
    }
    expectSame(coarsePartOf(solved), await fieldOf(scene, "p1-supg", { supgDiffusion: low }));
  });
});

test("at a coarse Péclet number of 16 the weak functions keep their digits", async () => {
  const solved = await run(
    flow({ kappa: 1 / 64, velocity: [0.6, 0.8], mesh: { coarse: [2, 2], refine: 32 } }),
    "adv-msfem-cr-b",
  );
  for (const { functions, bubble } of await cellsOf(solved))
    expect(largest(bubble.map((_, i) => sum(functions.map((own) => own[i])) - 1))).toBeLessThan(1e-10);
  expect(solved.summary().warnings).toEqual([]);
});

test.each(["p1-supg", "adv-msfem-lin-b", "adv-msfem-cr-b", "pg-adv-msfem-cr-beta"])(
  "%s stays finite and warns when the fine mesh cannot resolve the flow",
  async (id) => {
    const summary = (await run(flow({ kappa: 1e-9 }), id)).summary();
    expect(codesOf(summary)).toContain("fine-peclet");
    expect(Object.values(summary.errors).every(Number.isFinite)).toBe(true);
  },
);

test.each([
  [
    [1, 1],
    [2, 2],
  ],
  [
    [-1, 0],
    [0, -1],
  ],
  [
    [1, -1],
    [2, 0],
  ],
])("the inner error leaves out the squares where the flow %j leaves", async (velocity, [column, row]) => {
  const { model } = await run(flow({ velocity }), "p1");
  const ones = new Float64Array(model.partition.fieldSize).fill(1);
  const error = ones.slice();
  for (const cell of model.cells) if (cell.square[0] === column || cell.square[1] === row) partOf(error, cell).fill(3);
  const { h1Inner, h1Full } = advectionDiffusion.furtherErrors(model, error, ones);
  const layer = row < 0 ? 3 / 9 : 5 / 9;
  expectNear(h1Inner, 1, 1e-12);
  expectNear(h1Full, Math.sqrt(1 - layer + 9 * layer), 1e-12);
});

test("a coarse matrix that cannot meet its equations is reported", async () => {
  const solved = await run(flow(), "p1");
  const { trial, test, blocks } = (await builtBy(solved)).system;
  const singular = blocks.map((block) => ({ ...block, data: block.data.map(() => 0) }));
  const system = await petrovGalerkinSystem(trial, test, solved.run, singular.with(8, blocks[8]));
  const { field, warnings } = solveOnline(system, solved.loads, solved.loads.dirichlet, solved.run);
  expect(codesOf({ warnings })).toContain("coarse-residual");
  expect(field.every(Number.isFinite)).toBe(true);
});
