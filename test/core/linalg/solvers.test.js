import fc from "fast-check";
import { expect, test } from "vitest";
import { backward, factorise, forward, solveSemidefinite, solveSystem } from "../../../src/core/linalg/cholesky";
import { multiply, multiplyTransposed } from "../../../src/core/linalg/dense";
import { apply, elementSquares, patternOf } from "../../../src/core/linalg/elements";
import { analyse, FIXED, FREE, KEPT } from "../../../src/core/linalg/plan";
import { seededRandom } from "../../../src/core/linalg/random";
import { assembled, denseSolve, gap, nested, times, transposed } from "../../support";

const check = (...args) => fc.assert(fc.property(fc.integer().map(seededRandom), ...args), { seed: 7, numRuns: 60 });
const between = (min, max) => fc.integer({ min, max });
const tabulate = (rows, columns, entry) => ({
  rows,
  columns,
  data: Float64Array.from({ length: rows * columns }, (_, k) => entry(Math.floor(k / columns), k % columns)),
});
const randomMatrix = (random, rows, columns) => tabulate(rows, columns, () => random() - 0.5);

/** A sum of definite elements of any size, placed anywhere, in which every unknown occurs. */
function randomSystem(random, size, widest) {
  const elements = Array.from({ length: size }, (_, first) => [
    ...new Set([first, ...Array.from({ length: Math.floor(widest * random()) }, () => Math.floor(size * random()))]),
  ]);
  const values = elements.map(({ length }) => {
    const root = randomMatrix(random, length + 3, length);
    return multiplyTransposed(root, root).data.map((value, k) => value + (k % (length + 1) ? 0 : 0.1));
  });
  const matrix = { pattern: patternOf(size, elements), write: (e, out, offset) => out.set(values[e], offset) };
  return { matrix, centres: Float64Array.from({ length: 2 * size }, random) };
}

test("dense products equal the textbook sums", () =>
  check(between(1, 23), between(1, 150), between(1, 13), (random, m, k, n) => {
    const [a, b, c] = [randomMatrix(random, m, k), randomMatrix(random, k, n), randomMatrix(random, k, m)];
    expect(gap(multiply(a, b).data, times(nested(a), nested(b)).flat())).toBeLessThan(1e-13);
    expect(gap(multiplyTransposed(c, b).data, times(transposed(nested(c)), nested(b)).flat())).toBeLessThan(1e-13);
  }));

test("products and squares of element matrices equal those of the assembled matrix", () =>
  check(between(1, 30), between(1, 7), (random, size, columns) => {
    const { matrix } = randomSystem(random, size, 6);
    const x = randomMatrix(random, size, columns);
    const product = times(assembled(matrix), nested(x)).flat();
    expect(gap(apply(matrix, x).data, product)).toBeLessThan(1e-12);
    const squares = elementSquares(matrix, x, false).reduce((a, b) => a + b);
    expect(squares).toBeCloseTo(
      product.reduce((total, value, k) => total + value * x.data[k], 0),
      10,
    );
  }));

test("the sparse Cholesky solves any definite pattern, with any number of right-hand sides", () =>
  check(between(1, 130), between(1, 9), between(1, 12), (random, size, columns, widest) => {
    const { matrix, centres } = randomSystem(random, size, widest);
    const b = randomMatrix(random, size, columns);
    const x = solveSystem(analyse(matrix.pattern, centres), matrix, b);
    expect(gap(x.data, denseSolve(assembled(matrix), nested(b)).flat())).toBeLessThan(1e-11);
  }));

test("held unknowns stay zero, and kept ones get the Schur complement", () =>
  check(between(3, 60), (random, size) => {
    const { matrix, centres } = randomSystem(random, size, 5);
    const roles = Uint8Array.from(
      { length: size },
      (_, i) => [FREE, FIXED, KEPT][i < 3 ? i : Math.floor(3 * random() ** 2)],
    );
    const [free, held, kept] = [FREE, FIXED, KEPT].map((role) => [...roles.keys()].filter((i) => roles[i] === role));
    const a = assembled(matrix);
    const block = (rows, columns) => rows.map((i) => columns.map((j) => a[i][j]));
    const { factor, schur } = factorise(analyse(matrix.pattern, centres, roles), matrix);
    const eliminated = times(block(kept, free), denseSolve(block(free, free), block(free, kept))).flat();
    expect(
      gap(
        schur.data,
        block(kept, kept)
          .flat()
          .map((value, k) => value - eliminated[k]),
      ),
    ).toBeLessThan(1e-11);

    const b = randomMatrix(random, size, 1);
    const x = backward(factor, forward(factor, b));
    const product = times(a, nested(x));
    expect(
      gap(
        free.map((i) => product[i][0]),
        free.map((i) => b.data[i]),
      ),
    ).toBeLessThan(1e-11);
    expect(held.every((i) => x.data[i] === 0)).toBe(true);
  }));

test("a Gram matrix of dependent vectors still gives the projection", () =>
  check(between(1, 8), between(1, 6), (random, rank, repeats) => {
    const base = nested(randomMatrix(random, 30, rank));
    const vectors = tabulate(30, rank + repeats, (i, j) =>
      j < rank ? base[i][j] : base[i][j % rank] - 2 * base[i][0],
    );
    const target = multiply(vectors, randomMatrix(random, rank + repeats, 1));
    const x = solveSemidefinite(multiplyTransposed(vectors, vectors), multiplyTransposed(vectors, target));
    expect(gap(multiply(vectors, x).data, target.data)).toBeLessThan(1e-11);
  }));
