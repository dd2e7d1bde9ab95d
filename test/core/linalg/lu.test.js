import fc from "fast-check";
import { expect, test } from "vitest";
import { apply, patternOf } from "../../../src/core/linalg/elements";
import {
  backwardLu,
  factoriseLu,
  factoriseLuPausing,
  forwardLu,
  solveDense,
  solveGeneral,
  solveLu,
  withLargeLu,
} from "../../../src/core/linalg/lu";
import { zeros } from "../../../src/core/linalg/matrix";
import { analyse, FIXED, FREE, KEPT } from "../../../src/core/linalg/plan";
import { seededRandom } from "../../../src/core/linalg/random";
import { assembled, denseSolve, gap, largest, nested, times, transposed } from "../../support";

const forAll = (ranges, body) =>
  fc.assert(
    fc.property(fc.integer().map(seededRandom), ...ranges.map(([min, max]) => fc.integer({ min, max })), body),
    { seed: 11, numRuns: 60 },
  );
const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));
const noise = (random, rows, columns) => list(rows, () => list(columns, () => random() - 0.5));
const flat = (a) => ({ rows: a.length, columns: a[0].length, data: Float64Array.from(a.flat()) });
const pick = (a, rows, columns) => rows.map((i) => (columns ? columns.map((j) => a[i][j]) : a[i]));
const minus = (a, b) => a.map((row, i) => row.map((value, j) => value - b[i][j]));
const expectClose = (a, b, tolerance) =>
  expect(gap(a.flat(), b.flat())).toBeLessThanOrEqual(tolerance * largest(b.flat()));

/** `blocks[e]` is element e as nested arrays. */
function system(size, elements, blocks, centres, roles) {
  const pattern = patternOf(size, elements);
  const matrix = { pattern, write: (e, out, offset) => out.set(blocks[e].flat(), offset) };
  return { matrix, plan: analyse(pattern, Float64Array.from(centres), roles) };
}

/** Elements anywhere, whose skew part outweighs their definite one, so that rows must be swapped. */
function randomElements(random, size, widest) {
  const elements = list(size, (first) => [
    ...new Set([first, ...list(Math.floor(widest * random()), () => Math.floor(size * random()))]),
  ]);
  const blocks = elements.map(({ length }) => {
    const skew = noise(random, length, length);
    return skew.map((row, i) => row.map((value, j) => (i === j ? 0.02 + 0.05 * random() : value - skew[j][i])));
  });
  return { elements, blocks, centres: list(2 * size, random) };
}

/** Linear triangles for −∇·κ∇u + β·∇u on n × n unit squares, without stabilisation. */
function advection(n, [bx, by], { kappa = () => 1, pureNeumann = false } = {}) {
  const [elements, blocks, centres] = [[], [], []];
  for (let cell = 0; cell < n * n; cell++) {
    const [x, y] = [cell % n, Math.floor(cell / n)];
    for (const sign of [1, -1]) {
      const corner = y * (n + 1) + x + (sign > 0 ? 0 : n + 2);
      const slopes = [
        [-sign, -sign],
        [sign, 0],
        [0, sign],
      ];
      elements.push([corner, corner + sign, corner + sign * (n + 1)]);
      blocks.push(
        slopes.map(([vx, vy]) =>
          slopes.map(([ux, uy]) => (kappa(x, y) * (ux * vx + uy * vy)) / 2 + (bx * ux + by * uy) / 6),
        ),
      );
      centres.push(x, y);
    }
  }
  const onSide = (i) => [i % (n + 1), Math.floor(i / (n + 1))].some((t) => t % n === 0);
  const roles = Uint8Array.from(list((n + 1) ** 2, (i) => (onSide(i) && !pureNeumann ? FIXED : FREE)));
  return { ...system(roles.length, elements, blocks, centres, roles), roles };
}
const having = (roles, role) => [...roles.keys()].filter((i) => roles[i] === role);

test("the sparse LU solves any pattern, with any number of right-hand sides", () => {
  let swaps = 0;
  forAll(
    [
      [1, 150],
      [1, 9],
      [1, 30],
    ],
    (random, size, columns, widest) => {
      const { elements, blocks, centres } = randomElements(random, size, widest);
      const { plan, matrix } = system(size, elements, blocks, centres);
      const b = noise(random, size, columns);
      const { factor } = factoriseLu(plan, matrix);
      const x = solveLu(structuredClone(factor), flat(b));
      expectClose(nested(x), denseSolve(assembled(matrix), b), 1e-12);
      expect(solveGeneral(plan, matrix, flat(b))).toEqual(x);
      expect(factor.dropped).toBe(0);
      swaps += factor.rows.filter((place, rank) => place !== rank).length;
    },
  );
  expect(swaps).toBeGreaterThan(100);
});

test("held unknowns stay zero, and the two sweeps condense onto the kept ones and back", () =>
  forAll(
    [
      [3, 120],
      [1, 5],
    ],
    (random, size, columns) => {
      const { elements, blocks, centres } = randomElements(random, size, 6);
      const roles = Uint8Array.from(list(size, (i) => (i < 3 ? i : Math.floor(3 * random() ** 3))));
      const [free, held, kept] = [FREE, FIXED, KEPT].map((role) => having(roles, role));
      const { plan, matrix } = system(size, elements, blocks, centres, roles);
      const [a, b] = [assembled(matrix), noise(random, size, columns)];
      const inverse = (right) => denseSolve(pick(a, free, free), right);
      const condensed = (right) => minus(pick(right, kept), times(pick(a, kept, free), inverse(pick(right, free))));
      const { factor, schur } = factoriseLu(plan, matrix);
      expectClose(nested(schur), condensed(pick(a, [...a.keys()], kept)), 1e-12);
      const swept = nested(forwardLu(factor, flat(b)));
      expectClose(pick(swept, kept), condensed(b), 1e-12);

      const given = noise(random, kept.length, columns);
      for (const [k, i] of kept.entries()) swept[i] = given[k];
      const x = nested(backwardLu(factor, flat(swept)));
      expectClose(pick(x, free), inverse(minus(pick(b, free), times(pick(a, free, kept), given))), 1e-12);
      expect(pick(x, kept)).toEqual(given);
      expect(largest(pick(x, held).flat())).toBe(0);
    },
  ));

test.each([
  [6, 6],
  [12, 0],
  [0, 12],
])("equations scaled over %i decades and unknowns over %i lose no digits", (rowDecades, columnDecades) =>
  forAll([[2, 120]], (random, size) => {
    const { elements, blocks, centres } = randomElements(random, size, 6);
    const powers = list(size, random);
    const [left, right] = [rowDecades, columnDecades].map((decades) => powers.map((power) => 10 ** (decades * power)));
    const scaled = blocks.map((block, e) =>
      block.map((row, i) => row.map((value, j) => left[elements[e][i]] * value * right[elements[e][j]])),
    );
    const { plan, matrix } = system(size, elements, scaled, centres);
    const b = noise(random, size, 1);
    const x = solveGeneral(plan, matrix, flat(b.map(([value], i) => [left[i] * value])));
    const plain = assembled(system(size, elements, blocks, centres).matrix);
    expectClose(
      right.map((scale, i) => scale * x.data[i]),
      denseSolve(plain, b),
      1e-11,
    );
  }),
);

test.each([0.5, 5, 50])("advection at a cell Péclet number of %d matches dense elimination", (peclet) => {
  const { plan, matrix, roles } = advection(20, [1.6 * peclet, -1.2 * peclet]);
  const [free, b] = [having(roles, FREE), noise(seededRandom(1), roles.length, 2)];
  const x = nested(solveGeneral(plan, matrix, flat(b)));
  expectClose(pick(x, free), denseSolve(pick(assembled(matrix), free, free), pick(b, free)), 1e-12);
});

test("an inclusion of contrast 10¹² is not mistaken for a floating piece", () => {
  const kappa = (x, y) => (Math.max(Math.abs(x - 20), Math.abs(y - 17)) < 6 ? 1e12 : 1);
  const { plan, matrix } = advection(40, [1, 2], { kappa });
  expect(factoriseLu(plan, matrix).factor.dropped).toBe(0);
});

test("a large system pauses, can be stopped, and gives the solution that made its load", async () => {
  const { plan, matrix, roles } = advection(160, [80, 60]);
  const random = seededRandom(2);
  const x = flat(list(roles.length, (i) => [roles[i] === FREE ? random() : 0]));
  const b = apply(matrix, x);
  const stop = () => Promise.reject(new Error("stopped"));
  await expect(factoriseLuPausing(plan, matrix, stop)).rejects.toThrow("stopped");
  // Other work may use the kernels during a pause.
  const pause = async () => void solveDense(flat([[2]]), flat([[1]]));
  expectClose(nested(await withLargeLu(plan, matrix, pause, (inverse) => inverse(b))), nested(x), 1e-11);
  expectClose(nested(solveLu(await factoriseLuPausing(plan, matrix, pause), b)), nested(x), 1e-11);
});

test("a floating problem is solved up to a constant", () => {
  const { plan, matrix, roles } = advection(12, [0.2, 0.1], { pureNeumann: true });
  const exact = noise(seededRandom(3), roles.length, 1);
  const { factor } = factoriseLu(plan, matrix);
  const offsets = minus(nested(solveLu(factor, apply(matrix, flat(exact)))), exact);
  expect(factor.dropped).toBe(1);
  expect(largest(offsets.map(([value]) => value - offsets[0][0]))).toBeLessThan(1e-11);
});

test("zero and repeated basis functions are dropped and counted", () =>
  forAll(
    [
      [2, 100],
      [1, 12],
    ],
    (random, size, extra) => {
      const { elements, blocks, centres } = randomElements(random, size, 6);
      const functions = [
        ...list(size, (i) => [i, 1]),
        ...list(extra, (k) => [Math.floor(size * random()), k % 3 ? 0.5 + random() : 0]),
      ];
      const members = elements.map((own) => [...functions.keys()].filter((f) => own.includes(functions[f][0])));
      const widened = members.map((own, e) => {
        const weights = elements[e].map((i) => own.map((f) => (functions[f][0] === i ? functions[f][1] : 0)));
        return times(transposed(weights), times(blocks[e], weights));
      });
      const { plan, matrix } = system(size + extra, members, widened, centres);
      const b = apply(matrix, flat(noise(random, size + extra, 2)));
      const { factor } = factoriseLu(plan, matrix);
      expect(factor.dropped).toBe(extra);
      expectClose(nested(apply(matrix, solveLu(factor, b))), nested(b), 1e-12);
    },
  ));

test("a dense solve pivots on every row, and keeps the row beside a dropped column", () => {
  forAll(
    [
      [1, 130],
      [1, 6],
    ],
    (random, size, columns) => {
      const a = noise(random, size + 1, size + 1).map((row, i) => row.with(i, 0));
      const b = noise(random, size + 1, columns);
      expectClose(nested(solveDense(flat(a), flat(b)).x), denseSolve(a, b), 1e-10);
    },
  );
  expect(
    solveDense(
      flat([
        [0, 4],
        [0, 0],
      ]),
      flat([[2], [0]]),
    ),
  ).toEqual({ x: flat([[0], [0.5]]), dropped: 1, smallestPivot: 1 });
  expect(solveDense(zeros(0, 0), zeros(0, 2))).toEqual({ x: zeros(0, 2), dropped: 0, smallestPivot: 1 });
});

test("the smallest pivot measures dependence, not scale", () => {
  const { smallestPivot } = solveDense(
    flat([
      [1e12, 1e6],
      [1e6, 1 + 1e-7],
    ]),
    zeros(2, 1),
  );
  expect(smallestPivot / 1e-7).toBeCloseTo(1, 5);
});

const saddle = (s, c) => [
  ...s.map((row, i) => [...row, ...c.map((constraint) => constraint[i])]),
  ...c.map((row) => [...row, ...c.map(() => 0)]),
];

/** A nonsymmetric matrix that ignores constants. */
function floatingBlock(random, size) {
  const links = list(size, () => list(size, random));
  return links.map((row, i) => row.map((value, j) => (i === j ? row.reduce((a, b) => a + b) : 0) - value));
}

test("saddle systems with a singular block are solved at any scaling, and spare constraints are dropped", () =>
  forAll(
    [
      [8, 100],
      [1, 6],
      [0, 4],
    ],
    (random, size, count, spare) => {
      const [s, c] = [floatingBlock(random, size), list(count, () => list(size, random))];
      const mixes = noise(random, spare, count).map((row, k) => (k === 1 ? row.fill(0) : row));
      const [f, g] = [noise(random, size, 2), noise(random, count, 2)];
      const exact = denseSolve(saddle(s, c), [...f, ...g]).slice(0, size);
      const a = saddle(s, [...c, ...times(mixes, c)]);
      const scales = a.map((_, i) => 10 ** ((i < size ? 6 : 24) * (random() - 0.5)));
      const rescale = (rows) => rows.map((row, i) => row.map((value) => value * scales[i]));
      const solve = (targets) =>
        solveDense(flat(rescale(transposed(rescale(transposed(a))))), flat(rescale([...f, ...g, ...targets])));
      const { x, dropped } = solve(times(mixes, g));
      expect(dropped).toBe(spare);
      expectClose(rescale(nested(x)).slice(0, size), exact, 1e-10);

      const inconsistent = rescale(nested(solve(noise(random, spare, 2)).x));
      expectClose(times(a.slice(0, size), inconsistent), f, 1e-9);
    },
  ));

test("constraints that differ only on a stiff unknown keep their digits", () => {
  const a = saddle(
    [
      [1.1, 0],
      [0, 1.3e12],
    ],
    [
      [1, 1],
      [1, -1],
    ],
  );
  const { x, dropped } = solveDense(flat(a), flat([[0], [0], [3], [1]]));
  expect(dropped).toBe(0);
  expectClose([...x.data.subarray(0, 2)], [2, 1], 1e-10);
});
