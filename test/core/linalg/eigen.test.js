import fc from "fast-check";
import { expect, test } from "vitest";
import { assembleMatrix } from "../../../src/core/fem/assembly";
import { laplace, mass } from "../../../src/core/fem/forms";
import { multiplyTransposed } from "../../../src/core/linalg/dense";
import { smallestEigenpairs } from "../../../src/core/linalg/eigen";
import { apply, patternOf } from "../../../src/core/linalg/elements";
import { identity, maxNorm, sideBySide } from "../../../src/core/linalg/matrix";
import { analyse } from "../../../src/core/linalg/plan";
import { projected, ritzPairs } from "../../../src/core/linalg/ritz";
import { gridMesh } from "../../../src/core/mesh/grid";
import { cellCount, orderingCentres } from "../../../src/core/mesh/mesh";
import { expectNear, gap } from "../../support";

/** Separate unit intervals of linear elements. Each has the eigenvalues 6n²(1 − cos θ)/(2 + cos θ), θ = kπ/n. */
function intervals(counts) {
  let size = 0;
  const elements = counts.flatMap((n) => {
    size += n + 1;
    return Array.from({ length: n }, (_, e) => ({ n, first: size - n - 1 + e }));
  });
  const pattern = patternOf(
    size,
    elements.map(({ first }) => [first, first + 1]),
  );
  const matrixOf = (entries) => ({ pattern, write: (e, out, offset) => out.set(entries(elements[e].n), offset) });
  const exact = counts.flatMap((n) =>
    Array.from({ length: n + 1 }, (_, k) => Math.cos((k * Math.PI) / n)).map((c) => (6 * n * n * (1 - c)) / (2 + c)),
  );
  return {
    plan: analyse(
      pattern,
      Float64Array.from(elements, ({ first }) => first),
    ),
    stiffness: matrixOf((n) => [n, -n, -n, n]),
    mass: matrixOf((n) => [2, 1, 1, 2].map((entry) => entry / (6 * n))),
    shift: 0.3,
    exact: exact.sort((a, b) => a - b),
  };
}

function expectTwoBatches(counts) {
  const problem = intervals(counts);
  const first = smallestEigenpairs(problem, 8);
  const second = first.values.length === 8 ? smallestEigenpairs(problem, 8, first.vectors) : undefined;
  const values = [...first.values, ...(second?.values ?? [])];
  const vectors = second ? sideBySide([first.vectors, second.vectors]) : first.vectors;
  expect(values).toHaveLength(Math.min(16, problem.exact.length));
  for (const [k, value] of values.entries()) expectNear(value, problem.exact[k], 1e-8, 1e-9);
  expect(
    gap(multiplyTransposed(vectors, apply(problem.mass, vectors)).data, identity(values.length).data),
  ).toBeLessThan(1e-7);
}

test("it finds the exact spectrum of random unions of intervals, down to a single element", () => {
  fc.assert(fc.property(fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1, maxLength: 4 }), expectTwoBatches), {
    seed: 3,
    numRuns: 80,
  });
});

test.each([2, 4, 5, 7, 11, 20])("it finds every copy of eigenvalues that occur %i times", (copies) =>
  expectTwoBatches(new Array(copies).fill(40)),
);

/** The first batch of four pairs, with the eigenvalue that follows. */
function expectFourAndNext(counts) {
  const problem = { ...intervals(counts), beyond: 1 };
  const { values, vectors } = smallestEigenpairs(problem, 4);
  expect([values.length, vectors.columns]).toEqual([5, 4].map((count) => Math.min(count, problem.exact.length)));
  for (const [k, value] of values.entries()) expectNear(value, problem.exact[k], k < 4 ? 1e-9 : 2e-6, 1e-9);
  const [forces, inertia] = [apply(problem.stiffness, vectors), apply(problem.mass, vectors)];
  const residual = forces.data.map((force, k) => force - values[k % vectors.columns] * inertia.data[k]);
  expect(maxNorm(residual)).toBeLessThan(1e-5 * (1 + values[vectors.columns - 1]) * maxNorm(inertia.data));
}

test("it finds the eigenvalue after the pairs, also within a cluster or a multiple eigenvalue", () => {
  for (const copies of [1, 2, 3, 4, 5, 9]) {
    expectFourAndNext(new Array(copies).fill(40));
    // The meshes differ, which splits each nonzero eigenvalue by about 1e-5.
    expectFourAndNext(Array.from({ length: copies }, (_, k) => 50 + k));
  }
  fc.assert(fc.property(fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1, maxLength: 6 }), expectFourAndNext), {
    seed: 4,
    numRuns: 60,
  });
});

/** A box of fine cells with a stiff inclusion in each of some places. The pencil is that of a local eigenproblem. */
function inclusions(fine, places, contrast) {
  const grid = { origin: fine.map(() => 0), size: fine.map(() => 1), coarse: fine.map(() => 1), fine };
  const mesh = gridMesh(grid, Int32Array.from(Array(fine.reduce((a, b) => a * b)).keys()));
  const kappa = new Float64Array(cellCount(mesh)).fill(1);
  for (const place of places) kappa[place % kappa.length] = contrast;
  return {
    plan: analyse(mesh.cells, orderingCentres(mesh)),
    stiffness: assembleMatrix(mesh, laplace, kappa),
    mass: assembleMatrix(mesh, mass, kappa),
    shift: 0.3,
    beyond: 1,
  };
}

test.each([
  [[13, 13], [], 1],
  [[5, 5, 5], [], 1],
  [[13, 11], [15, 22, 70], 1e4],
  [[13, 11], [15, 22, 70, 120], 1e8],
  [[13, 13], [28, 32, 36, 80, 84, 88, 132, 136, 140], 1e8],
  [[6, 5, 4], [7, 22, 97, 112], 1e8],
])("on %j cells with inclusions at %j and contrast %d, it agrees with the dense solver", (fine, places, contrast) => {
  const problem = inclusions(fine, places, contrast);
  const all = identity(problem.mass.pattern.size);
  // Without their stencils the matrices are applied entry by entry.
  const [a, m] = [problem.stiffness, problem.mass].map(({ pattern, write }) => apply({ pattern, write }, all));
  const dense = ritzPairs(all, a, m, problem.shift, 5);
  const { values, vectors } = smallestEigenpairs(problem, 4);
  for (const [k, value] of dense.values.entries()) expectNear(values[k], value, k < 4 ? 1e-7 : 2e-6, 1e-10);
  expect(gap(projected(problem.mass, vectors).data, identity(4).data)).toBeLessThan(1e-8);
  const energies = projected(problem.stiffness, vectors).data;
  for (let k = 0; k < 4; k++) expectNear(energies[5 * k], dense.values[k], 1e-6, 1e-10);
});
