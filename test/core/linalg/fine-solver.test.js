import { afterEach, expect, test } from "vitest";
import { assembleMatrix } from "../../../src/core/fem/assembly";
import { laplace } from "../../../src/core/fem/forms";
import { apply, elementSquares, entrywise } from "../../../src/core/linalg/elements";
import { asColumn, sum } from "../../../src/core/linalg/matrix";
import { analyse } from "../../../src/core/linalg/plan";
import { seededRandom } from "../../../src/core/linalg/random";
import { runNow } from "../../../src/core/linalg/workspace";
import { gridMesh } from "../../../src/core/mesh/grid";
import { orderingCentres } from "../../../src/core/mesh/mesh";
import { productOf } from "../../../src/core/scene/axes";
import { limitMemory } from "../../../src/core/solvers/cost";
import { fineSolverCosts } from "../../../src/core/solvers/fine-cost";
import { fineSolverOf } from "../../../src/core/solvers/fine-solver";
import { solveConduction } from "../../../src/core/solvers/refinement";
import { checkSize } from "../../../src/core/study/scene/forecast";
import { loadScene } from "../../../src/core/study/scene/load";
import { gap, solve } from "../../support";

afterEach(() => limitMemory(Infinity));

/** A box of unit cells whose two ends are held. `planned` lists the plans that Cholesky has asked for. */
function bar(fine) {
  const grid = { origin: fine.map(() => 0), size: fine, coarse: fine.map(() => 1), fine };
  const mesh = gridMesh(grid, Int32Array.from(Array(productOf(fine)).keys()));
  const xs = mesh.points.filter((_, k) => k % fine.length === 0);
  const roles = Uint8Array.from(xs, (x) => x % fine[0] === 0);
  const planned = [];
  const plan = () => planned[planned.push(analyse(mesh.cells, orderingCentres(mesh), roles)) - 1];
  return { mesh, xs, planned, unknowns: { roles, shape: fine, plan } };
}

test.each([
  [[128, 128], 1, false],
  [[1024, 1024], 1, true],
  [[1024, 1024], 50, false],
  [[4096, 4096], 50, true],
  [[8, 8, 8], 1, false],
  [[32, 32, 32], 1, true],
  [[96, 96, 96], 1000, true],
])("on %j cells with %d loads, multigrid is chosen: %s", (counts, loads, iterates) => {
  expect(fineSolverCosts({ counts, width: 1, loads, diffusive: true }).iterates).toBe(iterates);
});

test.each([1e3, 1e6, 1e12])("a layer of %d at a Dirichlet side leaves the harmonic mean", async (contrast) => {
  const { mesh, xs, planned, unknowns } = bar([20, 18, 16]);
  const kappa = Float64Array.from({ length: 5760 }, (_, cell) => (cell % 10 < 3 ? contrast : 1));
  const matrix = assembleMatrix(mesh, laplace, kappa);
  const data = { load: xs.map(() => 0), lift: xs.map((x) => x === 0) };
  const u = await solveConduction(unknowns, matrix, data, async () => {});
  const conductance = (18 * 16) / (14 + 6 / contrast);
  expect(planned).toHaveLength(0);
  expect(sum(elementSquares(matrix, asColumn(u), true)) / conductance).toBeCloseTo(1, 10);
  const outflow = -sum(apply(matrix, asColumn(u)).data.filter((_, node) => xs[node] === 20));
  expect(outflow / conductance).toBeCloseTo(1, contrast > 1e6 ? 4 : 8);
});

test("a matrix that resists multigrid goes to Cholesky, and a failure is reported if that would not fit", () => {
  const { mesh, xs, planned, unknowns } = bar([14, 14, 14]);
  // Random signs on the unknowns hide the near-null space.
  const random = seededRandom(1);
  const signs = xs.map(() => (random() < 0.5 ? -1 : 1));
  const kappa = Float64Array.from({ length: 14 ** 3 }, () => (random() < 0.06 ? 1e8 ** random() : 1));
  const matrix = entrywise(assembleMatrix(mesh, laplace, kappa), (i, j) => signs[i] * signs[j]);
  const exact = xs.map((x, node) => x * (14 - x) * signs[node]);
  const system = { ...unknowns, matrix, width: 1, loads: 1, diffusive: true };
  const solved = (load) => runNow(runNow(fineSolverOf(system)).solving(load));
  const load = apply(matrix, asColumn(exact)).data;
  expect(gap(solved(load), exact)).toBeLessThan(1e-4);
  expect(planned).toHaveLength(1);

  // No solution balances a source in a body that nothing holds.
  limitMemory(1e5);
  Object.assign(system, { matrix: assembleMatrix(mesh, laplace), roles: new Uint8Array(xs.length) });
  expect(() => solved(xs)).toThrow(/did not converge/);
});

const NO_FLUX = { neumann: 0 };
const across = { bottom: NO_FLUX, top: NO_FLUX, back: NO_FLUX, front: NO_FLUX };
const cube = (problem, features = []) => ({
  mesh: { coarse: [4, 4, 4], refine: 5 },
  medium: { features },
  problem: { type: "diffusion", source: 0, ...problem },
  method: { type: "fine" },
});

test.each([1e4, 1e12])("a scene with a layer of %d and a Robin side adds its resistances", async (value) => {
  const layer = { shape: { type: "box", min: [0.5, 0, 0], max: [0.75, 1, 1] }, value };
  const boundary = { ...across, left: { dirichlet: 1 }, right: { robin: { alpha: 2, value: 0 } } };
  const { reference } = await solve(cube({ boundary }, [layer]));
  const inside = 0.75 + 0.25 / value;
  expect(reference.energy).toBeCloseTo(Math.sqrt(inside) / (inside + 1 / 2), 9);
});

test("time steps that share one multigrid damp a sine by backward Euler's factor", async () => {
  const [n, steps, endTime] = [28, 3, 0.06];
  const problem = { transient: true, steps, endTime, initial: "sin(pi*x)", boundary: across };
  const { reference } = await solve({ ...cube(problem), mesh: { coarse: [4, 4, 4], refine: n / 4 } });
  expect(fineSolverCosts({ counts: [n, n, n], width: 1, loads: steps, diffusive: true }).iterates).toBe(true);
  // The sine is an eigenvector of linear elements on a line, with these mass and stiffness.
  const [mass, stiffness] = [(2 + Math.cos(Math.PI / n)) / 3, 2 * n * n * (1 - Math.cos(Math.PI / n))];
  expect(reference.l2).toBeCloseTo(Math.sqrt(mass / 2) / (1 + ((endTime / steps) * stiffness) / mass) ** steps, 9);
});

test("the forecast counts the pores of an image, so a rock fits where a solid cube does not", () => {
  const perforated = (values) => ({
    mesh: { coarse: [20, 20, 20], refine: 10 },
    perforations: [{ type: "pixels", shape: [5, 1, 1], values }],
    method: { type: "fine" },
  });
  expect(() => checkSize(loadScene(perforated([1, 1, 0, 1, 1])), true)).not.toThrow();
  expect(() => checkSize(loadScene(perforated([0, 0, 0, 0, 0])), true)).toThrow(/200 × 200 × 200 .* GB of memory/);
});
