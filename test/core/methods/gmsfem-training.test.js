// Efendiev, Galvis and Hou (2013): offline spaces for a parameter, and Picard iteration for κ(x, u).
import { describe, expect, test } from "vitest";
import { extremes } from "../../../src/core/linalg/matrix";
import {
  circle,
  codesOf,
  countingEngine,
  diffusion,
  expectNear,
  inspect,
  rectangle,
  solve,
  study,
} from "../../support";

const BARS = [rectangle(0.1, 0.29, 0.9, 0.34), rectangle(0.1, 0.54, 0.9, 0.59)];
const sceneAt = (mu, method, rest) => ({
  parameters: { mu },
  mesh: { coarse: [4, 4], refine: 6 },
  medium: { features: BARS.map((shape) => ({ shape, value: "1e4^max(mu, mod(floor(12*x), 2))" })) },
  method: { type: "gmsfem", snapshots: "eigen", weight: "kappa", training: [0, 0.5, 1], ...method },
  ...rest,
});
const spectrumAt = async (mu, method) => (await inspect(sceneAt(mu, method), "node", [2, 2])).spectrum.values;
const BASIS = { offline: "reduced-basis" };

describe("an offline space", () => {
  test.each(["average", "reduced-basis"])("%s: no online eigenvalue is below the fine one", async (offline) => {
    const [fine, online] = [await spectrumAt(0.2, { snapshots: "fine" }), await spectrumAt(0.2, { offline })];
    for (let k = 1; k < 8; k++) expect(online[k]).toBeGreaterThan(fine[k]);
  });

  test("gives the fine eigenvalues at a training value", async () => {
    const [fine, online] = [await spectrumAt(0.5, { snapshots: "fine" }), await spectrumAt(0.5, BASIS)];
    for (let k = 0; k < 8; k++) expectNear(online[k], fine[k], 1e-7, 1e-8);
  });

  test("filters the snapshots of a repeated value", async () => {
    const spectrum = await spectrumAt(0.2, { ...BASIS, training: [1, 1, 1], snapshotModes: 5 });
    expect(spectrum).toHaveLength(5);
  });

  test("is built greedily from the values that add most", async () => {
    const two = await spectrumAt(1, { ...BASIS, training: [0, 0, 0.001, 1], reducedValues: 2 });
    expectNear(two[1], (await spectrumAt(1, { snapshots: "fine" }))[1], 1e-6);
  });

  test.each(["average", "reduced-basis"])("%s: a new value of the parameter redoes none of it", async (offline) => {
    const { engine, take } = countingEngine();
    const tasksAt = async (mu) => {
      await solve(sceneAt(mu, { offline }), { reference: false, diagnose: false }, engine);
      return take();
    };
    const [first, second] = [await tasksAt(0.2), await tasksAt(0.7)];
    expect(first["snapshot-pool"]).toBeGreaterThan(0);
    expect(second["snapshot-pool"]).toBeUndefined();
    // One small eigenproblem for each of the 5 × 4 nodes whose cells hold a bar.
    expect(second.spectrum).toBeLessThanOrEqual(20);
    expect(first.spectrum).toBeGreaterThan(3 * second.spectrum);
  });

  test.each([
    [{ perforations: [circle(0.5, 0.8, "0.05 + mu/10")] }, {}, /method\.parameter: mu changes the mesh/],
    [{}, { parameter: "nu" }, /"nu", and the scene has no such parameter/],
    [{}, { parameter: "u" }, /the medium does not depend on u/],
    [{}, { training: [] }, /needs training values for mu/],
    [{ medium: { background: "1 - mu" } }, {}, /method\.training: at mu = 1, κ is 0/],
  ])("is refused with %j and %j", async (rest, method, message) => {
    await expect(solve(sceneAt(0.2, { ...BASIS, ...method }, rest))).rejects.toThrow(message);
  });
});

describe("Picard iteration", () => {
  const NO_FLUX = { neumann: 0 };
  const nonlinear = (background, method, source = 1) => ({
    mesh: { coarse: [4, 2], refine: 6 },
    medium: { background },
    problem: diffusion(source, { bottom: NO_FLUX, top: NO_FLUX }),
    method: { type: "gmsfem", ...method },
  });
  const TRAINED = { offline: "average", snapshots: "eigen", parameter: "u", training: [], modes: 6 };

  test("finds the solution of Kirchhoff's transform", async () => {
    // With κ = exp(8u), (exp(8u) − 1)/8 = x(1 − x)/2, which peaks at 1/8.
    const solved = await study(nonlinear("exp(8*u)", TRAINED));
    expectNear(extremes(solved.reference.field)[1], Math.LN2 / 8, 1e-3);
    expectNear(extremes(solved.outcome.field)[1], Math.LN2 / 8, 1e-2);
  });

  test("says so when it swings for ever, on the fine grid too", async () => {
    const summary = await solve(nonlinear("1 + 1e9*u^4", { modes: 2 }));
    expect(codesOf(summary)).toEqual(expect.arrayContaining(["not-converged", "fine-not-converged"]));
    expect(summary.warnings[0].message).toMatch(/^Picard iteration did not converge: after 50 steps/);
    expect(Number.isFinite(summary.errors.energy)).toBe(true);
  });

  test("says so when an iterate makes κ negative", async () => {
    await expect(solve(nonlinear("1 - 30*u", {}))).rejects.toThrow(/did not converge: after 1 step, κ is -/);
  });
});
