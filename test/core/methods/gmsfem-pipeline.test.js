// Efendiev, Galvis and Hou (2013): partitions of unity, snapshots, couplings and iterative solvers.
import { describe, expect, test } from "vitest";
import { conjugateGradients } from "../../../src/core/linalg/conjugate-gradients";
import { elementSquares } from "../../../src/core/linalg/elements";
import { sum } from "../../../src/core/linalg/matrix";
import { partitionOfUnity } from "../../../src/core/methods/gmsfem/partition";
import { naturalStiffness } from "../../../src/core/physics/operator";
import {
  codesOf,
  diffusion,
  expectNear,
  gap,
  inspect,
  largest,
  nested,
  onAllSides,
  rectangle,
  solve,
  study,
} from "../../support";

const BARS = [rectangle(0.1, 0.29, 0.9, 0.34), rectangle(0.1, 0.54, 0.9, 0.59)];
const SLOPE = onAllSides({ dirichlet: "x + y" });
const sceneAt = (value, method, rest) => ({
  mesh: { cells: "triangles", coarse: [4, 4], refine: 6 },
  medium: { features: BARS.map((shape) => ({ shape, value })) },
  problem: diffusion(1, SLOPE),
  method: { type: "gmsfem", ...method },
  ...rest,
});
const errorOf = async (scene) => (await solve(scene, { diagnose: false })).errors.energy;

describe("partitions of unity", () => {
  async function chiOf(contrast, kind) {
    const { model, scene, run } = await study(sceneAt(contrast, { snapshots: "constant", partitionOfUnity: kind }));
    const chi = await partitionOfUnity(model, scene.method, run);
    const energies = chi.map((values, id) => sum(elementSquares(naturalStiffness(model.cells[id].operator), values)));
    return { rows: chi.flatMap(nested), energy: sum(energies) };
  }

  test("each sums to one, and the energy-minimising one has the least energy", async () => {
    const energies = [];
    for (const kind of ["energy-minimizing", "multiscale", "linear"]) {
      const { rows, energy } = await chiOf(1e6, kind);
      expect(largest(rows.map((row) => sum(row) - 1))).toBeLessThan(1e-9);
      energies.push(energy);
    }
    expect(energies[0]).toBeLessThan(energies[1]);
    expect(energies[1]).toBeLessThan(energies[2]);
  });

  test("in a uniform medium the multiscale one is the hats, and the energy-minimising one is not", async () => {
    const flat = async (kind) => (await chiOf(1, kind)).rows.flat();
    const hats = await flat("linear");
    expect(gap(await flat("multiscale"), hats)).toBeLessThan(1e-12);
    expect(gap(await flat("energy-minimizing"), hats)).toBeGreaterThan(0.03);
  });
});

describe("snapshots", () => {
  const spectrumOf = async (method) => (await inspect(sceneAt(1e4, method), "node", [2, 2])).spectrum.values;

  test("those from fluxes span what the harmonic ones do", async () => {
    const [flux, harmonic] = [await spectrumOf({ snapshots: "flux" }), await spectrumOf({ snapshots: "harmonic" })];
    for (let k = 0; k < 8; k++) expectNear(flux[k], harmonic[k], 1e-6, 1e-9);
  });

  test.each(["harmonic", "oversampled", "source", "eigen"])(
    "%s ones keep the constant and lower no eigenvalue",
    async (snapshots) => {
      const [fine, own] = [await spectrumOf({}), await spectrumOf({ snapshots })];
      expectNear(own[0], 0, 0, 1e-9);
      for (let k = 1; k < 8; k++) expect(own[k]).toBeGreaterThan(fine[k] * (1 - 1e-7));
    },
  );

  test("dependent ones are filtered, and the modes are capped at their rank", async () => {
    // The wider outline has 16 nodes or more, but the functions that are harmonic on 2 × 2 squares have dimension 8.
    const scene = sceneAt(
      1,
      { snapshots: "oversampled", margin: 1, modes: 20 },
      { mesh: { coarse: [6, 6], refine: 1 } },
    );
    expect((await inspect(scene, "node", [3, 3])).spectrum.values).toHaveLength(8);
    const { warnings, errors } = await solve(scene);
    expect(warnings.find(({ code }) => code === "modes-capped").message).toContain("fewer independent snapshots");
    expect(errors.energy).toBeLessThan(1e-9);
  });

  test.each(["harmonic", "flux", "oversampled"])(
    "%s ones have a constant on an island that misses the outline",
    async (snapshots) => {
      const moat = [
        rectangle(0.25, 0.25, 0.75, 0.31),
        rectangle(0.25, 0.69, 0.75, 0.75),
        rectangle(0.25, 0.25, 0.31, 0.75),
        rectangle(0.69, 0.25, 0.75, 0.75),
      ];
      const problem = diffusion(0, { ...onAllSides({ dirichlet: 1 }), perforations: { dirichlet: 2 } });
      const scene = sceneAt(1, { snapshots }, { mesh: { coarse: [4, 4], refine: 4 }, perforations: moat, problem });
      const { values } = (await inspect(scene, "node", [2, 2])).spectrum;
      expect(values).toHaveLength(1);
      expectNear(values[0], 0, 0, 1e-9);
    },
  );

  test("along the domain's sides, the energy against a wider domain's still puts smooth modes first", async () => {
    const method = { snapshots: "oversampled", weight: "extension" };
    const { values } = (await inspect(sceneAt(1, method), "node", [2, 0])).spectrum;
    // Rough data on the side would give many eigenvalues of 1.
    expect(values[1]).toBeGreaterThan(1.2);
    expect(await errorOf(sceneAt(1, method))).toBeLessThan(2 * (await errorOf(sceneAt(1, {}))));
  });
});

describe("couplings", () => {
  test("with one mode and no source, Petrov-Galerkin is Galerkin", async () => {
    const fieldOf = async (test) =>
      (await study(sceneAt(1e4, { modes: 1, nodes: "free", test }, { problem: diffusion(0, SLOPE) }))).outcome.field;
    expect(gap(await fieldOf("petrov-galerkin"), await fieldOf("galerkin"))).toBeLessThan(1e-9);
  });

  test("among the same trial functions, Galerkin has the smaller energy error", async () => {
    expect(await errorOf(sceneAt(1e4, {}))).toBeLessThan(await errorOf(sceneAt(1e4, { test: "petrov-galerkin" })));
  });

  const DG = { coupling: "dg", snapshots: "harmonic", modes: 24 };

  test("DG with all its modes is consistent: it finds a linear solution exactly", async () => {
    expect(await errorOf(sceneAt(1, DG, { problem: diffusion(0, SLOPE) }))).toBeLessThan(1e-9);
  });

  test("a penalty that is too small is refused by name", async () => {
    await expect(solve(sceneAt(1e4, { ...DG, penalty: 0.1 }))).rejects.toThrow(/method\.penalty.*0\.1 is too small/);
  });
});

describe("iterative solvers", () => {
  test("conjugate gradients end after as many steps as there are eigenvalues, and know their ratio", () => {
    const diagonal = Float64Array.of(1, 2, 2, 5, 50, 50);
    const steps = conjugateGradients(
      (x) => x.map((value, k) => value * diagonal[k]),
      (r) => r.slice(),
      diagonal,
    );
    for (let k = 0; k < 3; k++) steps.next();
    expect(steps.next().value.residual).toBeGreaterThan(1e-4);
    const { x, condition } = steps.next().value;
    expect(largest(x.map((value) => value - 1))).toBeLessThan(1e-9);
    expectNear(condition(), 50, 1e-9);
  });

  test.each([
    ["Dirichlet", diffusion(1, SLOPE)],
    ["Neumann", diffusion("x - 0.5", onAllSides({ neumann: 0 }))],
    ["Robin", diffusion(1, onAllSides({ robin: { alpha: 5, value: "x" } }))],
  ])("both reach the fine solution with %s data", async (_, problem) => {
    for (const solver of ["schwarz", "local-correction"])
      expect(await errorOf(sceneAt(1e4, { solver, iterations: 30 }, { problem }))).toBeLessThan(1e-7);
  });

  test("conjugate gradients that do not converge say so", async () => {
    const { history, warnings } = await solve({
      mesh: { coarse: [10, 10], refine: 3 },
      medium: { background: "10^(6*sin(9731*x*y + 517*x))" },
      method: {
        type: "gmsfem",
        snapshots: "constant",
        partitionOfUnity: "linear",
        solver: "schwarz",
        overlap: 0,
        tolerance: 1e-15,
      },
    });
    expect(history.count).toBe(1000);
    expect(warnings.find(({ code }) => code === "not-converged").message).toMatch(
      /^Conjugate gradients did not converge/,
    );
  });

  test("a channel mode left out of a preconditioner is named as the cause of its condition number", async () => {
    const summary = await solve(sceneAt(1e6, { solver: "schwarz", modes: 1 }));
    expect(codesOf(summary)).toEqual(["mode-left-out"]);
    expect(summary.warnings[0].message).toContain("the condition number grows with the contrast");
  });
});
