import fc from "fast-check";
import { expect, test } from "vitest";
import { apply, entrywise } from "../../../src/core/linalg/elements";
import {
  factoriseIndefinite,
  factoriseIndefinitePausing,
  solveIndefinite,
  solveLargeSaddle,
  solveSaddle,
} from "../../../src/core/linalg/indefinite";
import { column, zeros } from "../../../src/core/linalg/matrix";
import { FIXED, FREE, KEPT } from "../../../src/core/linalg/plan";
import { seededRandom } from "../../../src/core/linalg/random";
import { gap, largest } from "../../support";
import { list, onBoundary, stokes, system } from "./saddles";

const forAll = (ranges, body) =>
  fc.assert(
    fc.property(fc.integer().map(seededRandom), ...ranges.map(([min, max]) => fc.integer({ min, max })), body),
    { seed: 11, numRuns: 40 },
  );
const oneElement = (rows, roles) => system(rows.length, [list(rows.length, (i) => i)], [rows.flat()], [0], roles);
const vector = (values) => ({ rows: values.length, columns: 1, data: Float64Array.from(values) });

/** A random solution, and the loads that it balances. */
function manufactured({ size, matrix, roles }, columns = 1, random = seededRandom(3)) {
  const x = zeros(size, columns);
  for (let k = 0; k < x.data.length; k++) x.data[k] = roles?.[Math.floor(k / columns)] ? 0 : random() - 0.5;
  return { x, b: apply(matrix, x) };
}

/** The largest residual of a free equation, against the largest terms that make one up. */
function residual({ matrix, roles }, x, b) {
  const free = (values) => values.filter((_, k) => !roles?.[Math.floor(k / x.columns)]);
  return gap(free(apply(matrix, x).data), free(b.data)) / (largest(free(b.data)) + largest(x.data) || 1);
}

test("a matrix with no diagonal is solved by 2 × 2 pivots, and a tiny diagonal entry is not a pivot", () => {
  for (const tiny of [0, 1e-18, -1e-18]) {
    const { plan, matrix } = oneElement([
      [tiny, 1, 2],
      [1, 0, 3],
      [2, 3, 0],
    ]);
    const factor = factoriseIndefinite(plan, matrix);
    // No trace and a positive determinant.
    expect(factor).toMatchObject({ negative: 2, dropped: 0 });
    expect(gap(solveIndefinite(factor, vector([8, 10, 8])).data, [1, 2, 3])).toBeLessThan(1e-14);
  }
});

/**
 * GᵀSG has the inertia of the signs S when G has full row rank (Sylvester). Each element holds some rows of a G
 * that is diagonally dominant on `rank` of the unknowns. Pairs of rows g, h enter as gᵀh + hᵀg, which has one
 * sign of each kind and little on its diagonal.
 */
function withKnownInertia(random, rank, spare, widest) {
  const size = rank + spare;
  const order = list(size, (i) => [random(), i])
    .sort((a, b) => a[0] - b[0])
    .map(([, i]) => i);
  const [elements, blocks] = [[], []];
  let negative = 0;
  for (let first = 0; first < rank; ) {
    const count = Math.min(rank - first, 1 + Math.floor(random() * widest));
    const others = list(widest, () => order[Math.floor(random() * size)]);
    const unknowns = [...new Set([...order.slice(first, first + count), ...others, ...order.slice(rank)])];
    const n = unknowns.length;
    const g = list(count, (i) => list(n, (j) => (i === j ? 1 : (random() - 0.5) / n)));
    const block = new Float64Array(n * n);
    const add = (sign, left, right) => {
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) block[i * n + j] += sign * left[i] * right[j];
    };
    for (let i = 0; i < count; i++) {
      const paired = i + 1 < count && random() < 0.6;
      const sign = paired || random() < 0.5 ? -1 : 1;
      if (paired) add(sign, g[i], g[i + 1]);
      if (paired) add(sign, g[i + 1], g[i++]);
      else add(sign, g[i], g[i]);
      if (sign < 0) negative++;
    }
    elements.push(unknowns);
    blocks.push(block);
    first += count;
  }
  return { ...system(size, elements, blocks, list(2 * elements.length, random)), negative };
}

test("random sparse matrices show the inertia that they were built with, and their nullity", () =>
  forAll(
    [
      [1, 150],
      [0, 4],
      [1, 50],
      [1, 6],
    ],
    (random, rank, spare, widest, columns) => {
      const built = withKnownInertia(random, rank, spare, widest);
      const factor = structuredClone(factoriseIndefinite(built.plan, built.matrix));
      expect(factor).toMatchObject({ negative: built.negative, dropped: spare });
      const { b } = manufactured(built, columns, random);
      const x = solveIndefinite(factor, b);
      expect(residual(built, x, b)).toBeLessThan(1e-12);
      expect(factor.droppedUnknowns.map((i) => Math.abs(x.data[i * columns]))).toEqual(list(spare, () => 0));
    },
  ));

/** Cells in a row that share their functions with the next, and have a pressure each. Some functions mix others. */
function coarseSaddle(random, cells, functions, dependent, apart = 0) {
  const perEdge = functions + dependent;
  const velocities = (cells + 1) * perEdge;
  const mixes = list(cells + 1, () => list(dependent, () => list(functions, () => random() - 0.5)));
  const extend = (edge, row) => [
    ...row,
    ...mixes[edge].map((mix) => mix.reduce((s, w, k) => s + w * row[k], apart * (random() - 0.5))),
  ];
  const rowOn = (c) =>
    [c, c + 1].flatMap((edge) =>
      extend(
        edge,
        list(functions, () => random() - 0.5),
      ),
    );
  const n = 2 * perEdge + 1;
  const blocks = list(cells, (c) => {
    const block = new Float64Array(n * n);
    for (const row of list(3 * functions, () => rowOn(c)))
      for (let i = 0; i < n - 1; i++) for (let j = 0; j < n - 1; j++) block[i * n + j] += row[i] * row[j];
    for (const [i, flux] of rowOn(c).entries()) block[i * n + n - 1] = block[(n - 1) * n + i] = flux;
    return block;
  });
  const elements = list(cells, (c) => [...list(n - 1, (i) => c * perEdge + i), velocities + c]);
  return system(velocities + cells, elements, blocks, list(cells, Number));
}

test("coarse saddle systems lose exactly their dependent functions", () =>
  forAll(
    [
      [1, 6],
      [2, 25],
      [0, 8],
    ],
    (random, cells, functions, dependent) => {
      const built = coarseSaddle(random, cells, functions, dependent);
      const expected = { negative: cells, dropped: (cells + 1) * dependent };
      expect(factoriseIndefinite(built.plan, built.matrix)).toMatchObject(expected);
      const { b } = manufactured(built, 3, random);
      expect(residual(built, solveSaddle(built.plan, built.matrix, b), b)).toBeLessThan(1e-13);
    },
  ));

test("nearly dependent functions are kept, and do not pile up in the last front", () => {
  const built = coarseSaddle(seededRandom(4), 16, 12, 10, 1e-3);
  const factor = factoriseIndefinite(built.plan, built.matrix);
  expect(factor).toMatchObject({ negative: 16, dropped: 0 });
  expect(factor.layout.largestFront).toBeLessThan(1.5 * built.plan.layout.largestFront);
  const { b } = manufactured(built);
  expect(residual(built, solveIndefinite(factor, b), b)).toBeLessThan(1e-13);
});

const disc = (x, y) => Math.hypot(x - 0.5, y - 0.5) < 0.3;
const outflow = (x, y) => x === 0 || y === 0 || y === 1;

// `extra` counts the negative eigenvalues beyond one per pressure.
test.each([
  ["Taylor-Hood with an outflow", { wall: outflow }, 0, 0],
  ["Taylor-Hood with a free pressure constant", {}, 1, -1],
  ["P2/P0, whose pressures have no pivot in their own front", { pair: "P2/P0" }, 1, -1],
  ["penalised P1/P1", { pair: "P1/P1", solid: disc, wall: outflow, n: 32 }, 0, 0],
  ["a singular velocity block that multipliers complete", { multipliers: true, wall: () => false }, 0, 2],
  // The mean of u is −∫ x div u, and x is a pressure.
  ["two constraints that incompressibility implies", { multipliers: true }, 2, 0],
])("%s", (_, options, dropped, extra) => {
  const built = stokes({ n: 12, ...options });
  const factor = factoriseIndefinite(built.plan, built.matrix);
  expect(factor).toMatchObject({ dropped, negative: built.pressures + extra });
  const { x, b } = manufactured(built, 5);
  const velocity = ({ data }) => data.subarray(0, 5 * built.velocities);
  expect(gap(velocity(solveIndefinite(factor, b)), velocity(x))).toBeLessThan(1e-11);
  expect(factor.layout.entries).toBeLessThan(1.3 * built.plan.layout.entries);
});

test("Taylor-Hood reproduces Poiseuille flow, and held unknowns solve to zero", () => {
  const { plan, matrix, size, roles, velocities, placeOf } = stokes({ n: 6 });
  const exact = list(velocities, (k) => (k % 2 ? 0 : placeOf(k)[1] * (1 - placeOf(k)[1])));
  const load = apply(matrix, vector(list(size, (k) => (roles[k] ? -exact[k] : 0))));
  const { data, dropped } = solveSaddle(plan, matrix, load);
  expect(dropped).toBe(1);
  const free = exact.map((value, k) => (roles[k] ? 0 : value));
  expect(gap(free, data)).toBeLessThan(1e-14);
  expect(data[velocities] - data[velocities + 6]).toBeCloseTo(2, 12);
});

test("random obstacles seal pockets and pinch throats, and the velocity is still the only one", () =>
  forAll([[3, 9]], (random, n) => {
    const solid = list(n * n, () => random() < 0.3);
    const touched = (t) => [Math.ceil(t * n - 1 - 1e-9), Math.floor(t * n + 1e-9)];
    const wall = (x, y) => onBoundary(x, y) || touched(x).some((i) => touched(y).some((j) => solid[j * n + i]));
    const built = stokes({ n, wall, pair: random() < 0.7 ? "P2/P1" : "P2/P0" });
    const { x, b } = manufactured(built, 1, random);
    const solution = solveSaddle(built.plan, built.matrix, b);
    expect(solution.dropped).toBeGreaterThan(0);
    expect(gap(x.data.subarray(0, built.velocities), solution.data)).toBeLessThan(1e-12);
  }));

test("the units of the unknowns change nothing", () => {
  const built = stokes({ n: 8, multipliers: true, pair: "P2/P0" });
  const { x, b } = manufactured(built);
  const random = seededRandom(5);
  const units = list(built.size, () => 10 ** (12 * random() - 6));
  const factor = factoriseIndefinite(
    built.plan,
    entrywise(built.matrix, (i, j) => units[i] * units[j]),
  );
  expect(factor).toMatchObject({ dropped: 0, negative: built.pressures + 2 });
  const { data } = solveIndefinite(factor, vector(b.data.map((value, i) => value * units[i])));
  const inOldUnits = data.map((value, i) => value * units[i]);
  expect(gap(inOldUnits, x.data)).toBeLessThan(1e-9);
});

test("rounding on the diagonal of the pressure block is not taken for a scale", () => {
  const { plan, matrix } = oneElement([
    [2, 0, 1, -1],
    [0, 2, 1, -1],
    [1, 1, 1e-30, 0],
    [-1, -1, 0, 1e-30],
  ]);
  expect(factoriseIndefinite(plan, matrix)).toMatchObject({ dropped: 1, negative: 1 });
});

test("pivots that wait for the last front outgrow all the planned storage", () => {
  // Each leaf's unknowns couple only to the hubs, which every element shares.
  const [leaves, own, hubs] = [40, 6, 8];
  const random = seededRandom(7);
  const n = own + hubs;
  const elements = list(leaves, (e) => list(n, (i) => (i < hubs ? i : e * own + i)));
  const blocks = list(leaves, () => {
    const block = new Float64Array(n * n);
    for (let i = 0; i < hubs; i++) for (let j = hubs; j < n; j++) block[i * n + j] = block[j * n + i] = random() - 0.5;
    return block;
  });
  const built = system(hubs + leaves * own, elements, blocks, list(leaves, Number));
  const factor = factoriseIndefinite(built.plan, built.matrix);
  expect(factor).toMatchObject({ negative: hubs, dropped: leaves * own - hubs });
  expect(factor.layout.largestFront).toBe(built.size);
  const { b } = manufactured(built, 2);
  expect(residual(built, solveIndefinite(factor, b), b)).toBeLessThan(1e-13);
});

test("refinement brings every column's residual down to rounding, whatever its size", () => {
  const random = seededRandom(2);
  const lower = list(200, (i) => list(i + 1, (j) => (i === j ? 0 : random() - 0.5)));
  const built = oneElement(list(200, (i) => list(200, (j) => lower[Math.max(i, j)][Math.min(i, j)])));
  const { b } = manufactured(built, 3);
  for (let k = 0; k < b.data.length; k++) b.data[k] *= [1e-20, 0, 1e20][k % 3];
  const worst = (x) => Math.max(...list(3, (j) => residual(built, vector(column(x, j)), vector(column(b, j)))));
  expect(worst(solveIndefinite(factoriseIndefinite(built.plan, built.matrix), b))).toBeGreaterThan(1e-14);
  expect(worst(solveSaddle(built.plan, built.matrix, b))).toBeLessThan(10 * Number.EPSILON);
});

test("a caller may drop unknowns that only nearly depend on others", () => {
  const built = oneElement([
    [1, 0, 1],
    [0, -1, 0],
    [1, 0, 1 + 1e-8],
  ]);
  expect(factoriseIndefinite(built.plan, built.matrix).dropped).toBe(0);
  const solution = solveSaddle(built.plan, built.matrix, vector([1, 2, 1]), 1e-6);
  expect([solution.dropped, ...column(solution, 0).map(Math.abs)]).toEqual([1, 1, 2, 0]);
});

test("the pausing solvers agree with the others, and stop when a pause throws", async () => {
  const built = stokes({ n: 28, wall: outflow });
  const { plan, matrix } = built;
  const { x, b } = manufactured(built);
  const carryOn = async () => {};
  expect(gap((await solveLargeSaddle(plan, matrix, b, carryOn)).data, x.data)).toBeLessThan(1e-9);
  expect(gap(solveIndefinite(await factoriseIndefinitePausing(plan, matrix, carryOn), b).data, x.data)).toBeLessThan(
    1e-9,
  );
  const stop = () => Promise.reject(new Error("cancelled"));
  await expect(factoriseIndefinitePausing(plan, matrix, stop)).rejects.toThrow("cancelled");
  await expect(solveLargeSaddle(plan, matrix, b, stop)).rejects.toThrow("cancelled");
});

test("nothing to solve is no error, but kept unknowns and entries that are not numbers are", () => {
  const pair = (entry, roles) =>
    oneElement(
      [
        [1, entry],
        [entry, 0],
      ],
      roles && Uint8Array.from(roles),
    );
  const solve = ({ plan, matrix }, b = vector([1, 1])) => solveSaddle(plan, matrix, b);
  expect([...solve(pair(1, [FIXED, FIXED])).data]).toEqual([0, 0]);
  expect(solve(pair(1), zeros(2, 0)).columns).toBe(0);
  expect(() => solve(pair(1, [FREE, KEPT]))).toThrow("cannot keep");
  for (const entry of [NaN, Infinity]) expect(() => solve(pair(entry))).toThrow("not a finite number");
});
