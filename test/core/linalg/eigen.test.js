import fc from "fast-check";
import { expect, test } from "vitest";
import { multiplyTransposed } from "../../../src/core/linalg/dense";
import { smallestEigenpairs } from "../../../src/core/linalg/eigen";
import { apply, patternOf } from "../../../src/core/linalg/elements";
import { identity, maxNorm, sideBySide } from "../../../src/core/linalg/matrix";
import { analyse } from "../../../src/core/linalg/plan";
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
