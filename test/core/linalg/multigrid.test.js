import { expect, test } from "vitest";
import { assembleMatrix } from "../../../src/core/fem/assembly";
import { sampleFacets, withFacetMass } from "../../../src/core/fem/facets";
import { laplace, mass } from "../../../src/core/fem/forms";
import { solveSystem } from "../../../src/core/linalg/cholesky";
import { apply, combine, patternOf } from "../../../src/core/linalg/elements";
import { asColumn, dot, maxNorm, minus, sum } from "../../../src/core/linalg/matrix";
import { Multigrid } from "../../../src/core/linalg/multigrid/multigrid";
import { analyse } from "../../../src/core/linalg/plan";
import { seededRandom } from "../../../src/core/linalg/random";
import { runNow } from "../../../src/core/linalg/workspace";
import { gridMesh } from "../../../src/core/mesh/grid";
import { orderingCentres } from "../../../src/core/mesh/mesh";
import { productOf } from "../../../src/core/scene/axes";
import { compile } from "../../../src/core/scene/expression";

function box(fine, size = fine) {
  const grid = { origin: fine.map(() => 0), size, coarse: fine.map(() => 1), fine };
  return gridMesh(grid, Int32Array.from(Array(productOf(fine)).keys()));
}
const flags = ({ points, dimension, cells }, at) =>
  Uint8Array.from({ length: cells.size }, (_, node) => points[dimension * node] === at);
const solverOf = (matrix, fixed) => runNow(Multigrid.building(matrix, fixed));
const noise = (length) => Float64Array.from({ length }, seededRandom(5));

test.each([
  [[60, 50], 1e12],
  [[20, 14, 12], 1e6],
  [[20, 14, 12], 1e12],
])("layers across a flow on %j cells add their resistances, at a contrast of %d", (fine, contrast) => {
  const mesh = box(fine);
  const layers = Array.from({ length: fine[0] }, (_, i) => (i % 7 > 2 ? contrast : 1));
  const kappa = Float64Array.from({ length: productOf(fine) }, (_, cell) => layers[cell % fine[0]]);
  // A unit flux enters on the right. A node takes half as much for each other side that it lies on.
  const load = Float64Array.from(flags(mesh, fine[0]), (flag, node) =>
    fine.reduce((share, n, d) => (d && mesh.points[fine.length * node + d] % n === 0 ? share / 2 : share), flag),
  );
  const { x, converged, steps } = solverOf(assembleMatrix(mesh, laplace, kappa), flags(mesh, 0)).solve(load);
  const exact = x.map((_, node) => sum(layers.slice(0, mesh.points[fine.length * node]).map((k) => 1 / k)));
  expect(converged).toBe(true);
  expect(steps).toBeLessThan(30);
  expect(maxNorm(minus(x, exact))).toBeLessThan(1e-9);
});

test.each([
  ["grains", [80, 80], undefined, (r) => (r < 0.3 ? 1e8 : 1)],
  ["grains", [18, 18, 18], undefined, (r) => (r < 0.08 ? 1e8 : 1)],
  ["noise", [18, 18, 18], undefined, (r) => 1e6 ** r],
  ["noise on long cells", [60, 60], [50, 1], (r) => 1e4 ** r],
  ["noise on flat cells", [14, 14, 14], [1, 1, 0.02], (r) => 1e4 ** r],
  ["flat cells", [18, 18, 18], [1, 1, 0.05], () => 1],
])("%s on %j cells take few steps", (_, fine, size, kappaOf) => {
  const mesh = box(fine, size);
  const matrix = assembleMatrix(mesh, laplace, noise(productOf(fine)).map(kappaOf));
  expect(solverOf(matrix, flags(mesh, 0)).solve(noise(mesh.cells.size), { steps: 50 }).converged).toBe(true);
});

test.each([0, 1e-2, 1e4])("Robin sides and a mass term of %d give Cholesky's solution, for load after load", (rate) => {
  const mesh = box([9, 8, 7]);
  const volume = combine(assembleMatrix(mesh, laplace, noise(504)), rate, assembleMatrix(mesh, mass));
  const fixed = new Uint8Array(mesh.cells.size);
  const robin = withFacetMass(volume, mesh, sampleFacets(mesh, [0, 0, 0], [compile("2 + z", {}, 3)]));
  for (const matrix of rate ? [robin, volume] : [robin]) {
    const solver = solverOf(matrix, fixed);
    for (const load of [noise(fixed.length), noise(fixed.length).map(Math.log)]) {
      const { data } = solveSystem(analyse(mesh.cells, orderingCentres(mesh), fixed), matrix, asColumn(load));
      expect(maxNorm(minus(solver.solve(load).x, data))).toBeLessThan(1e-8 * maxNorm(data));
    }
  }
});

test("a chain of unit resistors stops short when told to, and says so", () => {
  const count = 500;
  const links = Array.from({ length: count }, (_, k) => [k, k + 1]);
  const matrix = { pattern: patternOf(count + 1, links), write: (_, out, offset) => out.set([1, -1, -1, 1], offset) };
  const solver = solverOf(
    matrix,
    Uint8Array.from({ length: count + 1 }, (_, k) => k === 0),
  );
  const load = Float64Array.from({ length: count + 1 }, (_, k) => k === count);
  const early = solver.solve(load, { steps: 2 });
  expect(early).toMatchObject({ steps: 2, converged: false });
  expect(dot(load, early.x)).toBeCloseTo(dot(early.x, apply(matrix, asColumn(early.x)).data), 8);
  expect(early.x[count]).toBeLessThan(count);
  expect(solver.solve(load).x[count]).toBeCloseTo(count, 6);
  expect(solver.solve(load.map(() => 0))).toMatchObject({ steps: 0, converged: true });
});

test("a floating body converges for a balanced load, and for no other", () => {
  const mesh = box([30, 20]);
  const matrix = assembleMatrix(mesh, laplace);
  const solver = solverOf(matrix, new Uint8Array(mesh.cells.size));
  const exact = noise(mesh.cells.size);
  const { x, converged } = solver.solve(apply(matrix, asColumn(exact)).data);
  expect(converged).toBe(true);
  expect(maxNorm(minus(x, exact).map((gap) => gap - x[0] + exact[0]))).toBeLessThan(1e-8);
  expect(solver.solve(exact).converged).toBe(false);
});
