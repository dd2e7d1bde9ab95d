// Backward Euler, alone and coupled to an elastic body.
import { describe, expect, test } from "vitest";
import { dot } from "../../../src/core/linalg/matrix";
import { copiedToCells, summedAtNodes } from "../../../src/core/physics/fields";
import { areasOf, totalLoad } from "../../../src/core/physics/loads";
import { stiffness } from "../../../src/core/physics/operator";
import { framesThatFit, HISTORY_BUDGET, StepHistory } from "../../../src/core/study/history";
import {
  assembled,
  circle,
  codesOf,
  denseSolve,
  diffusion,
  expectNear,
  gap,
  largest,
  onAllSides,
  rectangle,
  solve,
  study,
  withMethod,
} from "../../support";
import { exactField, IPDG, ROLLERS } from "./discontinuous-support";

const METHODS = {
  fine: { type: "fine" },
  "discontinuous fine": IPDG,
  msfem: { type: "msfem" },
  cem: { type: "cem", layers: 2 },
  lod: { type: "lod", layers: 2 },
  gmsfem: { type: "gmsfem" },
  "DG-GMsFEM": { type: "gmsfem", snapshots: "facets", coupling: "dg", modes: 12, traces: "linear" },
};
const stateOf = ({ outcome, reference }) => outcome ?? reference;
const INSULATED = { ...onAllSides({ neumann: 0 }), perforations: { neumann: 0 } };

describe.each(Object.entries(METHODS))("%s", (_, method) => {
  test("lets the first mode decay by 1/(1 + 2π²τ) in each step", async () => {
    const problem = { ...diffusion(0), transient: true, endTime: 0.1, steps: 5, initial: "sin(pi*x)*sin(pi*y)" };
    const solved = await study({ mesh: { coarse: [8, 8], refine: 4 }, problem, method });
    const factor = (1 + 2 * Math.PI ** 2 * 0.02) ** -5;
    const exact = exactField(solved.model, (x, y) => [factor * Math.sin(Math.PI * x) * Math.sin(Math.PI * y)]);
    // Coarse hats overrate the eigenvalue by π²H²/12, or 1.3%. Exact time would be 27% off.
    expect(gap(stateOf(solved).field, exact)).toBeLessThan((solved.outcome ? 0.04 : 0.005) * factor);
  });

  test.each([0.05, 1e9])("keeps all heat between insulated sides, until t = %d", async (endTime) => {
    const solved = await study({
      mesh: { coarse: [6, 6], refine: 4 },
      medium: { features: [{ shape: circle(0.3, 0.3, 0.15), value: 1e4 }] },
      perforations: [circle(0.7, 0.6, 0.1)],
      problem: {
        ...diffusion(1 / endTime, { ...INSULATED, left: { neumann: 2 / endTime } }),
        transient: true,
        endTime,
        steps: 4,
        initial: "x",
      },
      method,
    });
    const heat = (field) => dot(areasOf(solved.model), field);
    const expected = heat(exactField(solved.model, (x) => [x + 1])) + 2;
    expectNear(heat(stateOf(solved).field), expected, 1e-10);
  });
});

test("backward Euler is of first order in time", async () => {
  const errors = [];
  for (const steps of [10, 20]) {
    const problem = { ...diffusion(0), transient: true, endTime: 0.05, steps, initial: "sin(pi*x)*sin(pi*y)" };
    const { reference } = await solve({ mesh: { coarse: [4, 4], refine: 16 }, problem, method: METHODS.fine });
    errors.push(reference.l2 - Math.exp(-0.1 * Math.PI ** 2) / 2);
  }
  expectNear(errors[0] / errors[1], 2, 0.03);
});

test("too many steps are refused", async () => {
  const problem = { ...diffusion(1), transient: true, steps: 1e6 };
  await expect(solve({ problem })).rejects.toThrow(/problem.steps: .* 1 to 10000/);
});

describe("thermoelasticity", () => {
  const heatBoundary = { ...INSULATED, perforations: { robin: { alpha: 25, value: 25 } } };
  const coupled = (change, method = IPDG) => ({
    mesh: { cells: "triangles", coarse: [2, 2], refine: 2 },
    perforations: [circle(0.62, 0.62, 0.13)],
    problem: {
      ...ROLLERS,
      type: "thermoelasticity",
      source: "x",
      initial: "y",
      endTime: 0.03,
      steps: 3,
      heatBoundary,
      ...change,
    },
    method,
  });

  /** All of each step in one matrix. The mass and the coupling are integrated here, from the triangles' corners. */
  function monolithic({ parts, scene: { problem } }) {
    const [body, heat] = parts.map(({ model, ownLoads }) => ({
      rows: assembled(stiffness(model.whole)),
      load: summedAtNodes(model, totalLoad(ownLoads)),
    }));
    const { points, cells } = parts[0].model.mesh;
    const [n, rate, beta] = [2 * cells.size, problem.steps / problem.endTime, problem.expansion];
    const blank = (count) => new Array(count).fill(0);
    const matrix = [
      ...body.rows.map((row) => [...row, ...blank(n / 2)]),
      ...heat.rows.map((row) => [...blank(n), ...row]),
    ];
    const stock = matrix.map((row) => blank(row.length));
    for (let first = 0; first < cells.unknowns.length; first += 3) {
      const nodes = [...cells.unknowns.subarray(first, first + 3)];
      const at = (k, d) => points[2 * nodes[k % 3] + d];
      const area = [0, 1, 2].reduce((total, k) => total + at(k, 0) * (at(k + 1, 1) - at(k + 2, 1)), 0) / 2;
      for (const [k, j] of nodes.entries()) {
        // ∫ψ∇φ, which is the same for each of the triangle's ψ.
        const slope = [(at(k + 1, 1) - at(k + 2, 1)) / 6, (at(k + 2, 0) - at(k + 1, 0)) / 6];
        for (const i of nodes) {
          stock[n + i][n + j] += (rate * area) / (i === j ? 6 : 12);
          for (const d of [0, 1]) {
            matrix[2 * i + d][n + j] += beta * slope[d];
            stock[n + i][2 * j + d] += rate * beta * slope[d];
          }
        }
      }
    }
    const whole = matrix.map((row, i) => row.map((value, j) => value + stock[i][j]));
    let state = [...blank(n), ...points.filter((_, k) => k % 2)];
    for (let step = 0; step < problem.steps; step++) {
      const right = [...body.load, ...heat.load].map((value, i) => [value + dot(stock[i], state)]);
      state = denseSolve(whole, right).flat();
    }
    return [state.slice(0, n), state.slice(n)].map((values, k) => copiedToCells(parts[k].model, values));
  }

  test.each([1e-4, 2])("with β = %d, the two solves in turn give what one matrix does", async (expansion) => {
    const solved = await study(coupled({ expansion }));
    const [field, temperature] = monolithic(solved);
    expect(gap(solved.reference.field, field)).toBeLessThan(1e-6 * largest(field));
    expect(gap(solved.reference.temperature, temperature)).toBeLessThan(1e-6 * largest(temperature));
    expect(codesOf(solved.summary())).toEqual([]);
  });

  test.each([IPDG, METHODS["DG-GMsFEM"]])("β = 0 leaves two problems apart, for $type", async (method) => {
    const scene = coupled({ expansion: 0 }, method);
    const { source, initial, endTime, steps } = scene.problem;
    const heat = { ...diffusion(source, heatBoundary), transient: true, initial, endTime, steps };
    const both = stateOf(await study(scene));
    expect(gap(both.field, stateOf(await study({ ...scene, problem: ROLLERS })).field)).toBeLessThan(1e-12);
    expect(gap(both.temperature, stateOf(await study({ ...scene, problem: heat })).field)).toBeLessThan(1e-12);
  });

  test("with no heat supplied, the temperature comes from the coupling alone", async () => {
    const cold = (expansion) => solve(coupled({ expansion, source: 0, initial: 0, heatBoundary: INSULATED }));
    const [none, some, twice] = (await Promise.all([0, 1e-4, 2e-4].map(cold))).map((s) => s.reference.temperature.l2);
    expect(none).toBe(0);
    expectNear(twice / some, 2, 1e-4);
  });

  test("a coupling that does not converge is refused, with the step", async () => {
    await expect(solve(coupled({ expansion: 100 }))).rejects.toThrow(/problem.expansion: .*did not converge.*step 1/);
  });
});

test("a history keeps the start, the end and even strides between, within its capacity", () => {
  for (const capacity of [3, 7, 201]) {
    const stepHistory = new StepHistory(capacity);
    for (let index = 0; index <= 1000; index++) {
      stepHistory.add({ kind: "time", index });
      const kept = stepHistory.kept.map((step) => step.index);
      const strides = Array.from({ length: Math.ceil(index / stepHistory.stride) }, (_, k) => k * stepHistory.stride);
      expect(String(kept)).toBe(String([...strides, index]));
      expect(kept.length).toBeLessThanOrEqual(capacity);
      expect(kept.length).toBeGreaterThanOrEqual(Math.min(index + 1, capacity / 2));
    }
    expect(stepHistory.summary().count).toBe(1000);
  }
  // The method's fields and the reference's, at eight bytes a value.
  for (const values of [1e3, 1e5, 1e6]) expect(2 * 8 * values * framesThatFit(values)).toBeLessThan(HISTORY_BUDGET);
});

test("a run with more steps than frames is measured at the steps that are kept", async () => {
  const problem = { ...diffusion(1), transient: true, steps: 501 };
  const { history, errors } = await solve({ mesh: { coarse: [2, 2], refine: 2 }, problem, method: METHODS.msfem });
  const measured = history.steps.filter((step) => step.errors);
  expect(measured.map(({ index }) => index)).toEqual([...Array.from({ length: 126 }, (_, k) => 4 * k), 501]);
  expectNear(measured.at(-1).errors.l2, errors.l2, 1e-12);
});

test("a mode left out is diagnosed in time too, and the fix lowers the error", async () => {
  const scene = {
    mesh: { coarse: [8, 8], refine: 6 },
    medium: { features: [0.52, 0.6].map((y) => ({ shape: rectangle(0.06, y - 0.012, 0.94, y + 0.012), value: 1e4 })) },
    problem: { type: "diffusion", transient: true, steps: 3, endTime: 0.3 },
    method: { type: "cem", modes: 1, layers: 2 },
  };
  const { diagnosis, errors } = await solve(scene, { fix: true });
  expect(diagnosis).toMatchObject({ verdict: "mode-left-out", expectedError: errors.energy });
  expect((await solve(withMethod(scene, diagnosis.fix.method))).errors.energy).toBeLessThan(errors.energy / 2);
});
