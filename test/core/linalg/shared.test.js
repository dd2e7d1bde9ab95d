// Factors that share fronts, and the iteration for penalised systems, against dense elimination.
import { expect, test } from "vitest";
import { BlockStore } from "../../../src/core/linalg/block-store";
import { solveSemidefinite } from "../../../src/core/linalg/cholesky";
import { patternOf } from "../../../src/core/linalg/elements";
import { zeros } from "../../../src/core/linalg/matrix";
import { penalisedPart, solvePenalised } from "../../../src/core/linalg/penalised";
import { FIXED } from "../../../src/core/linalg/plan";
import { seededRandom } from "../../../src/core/linalg/random";
import { sharedPlan, withSharedFactor } from "../../../src/core/linalg/shared-factor";

const range = (count) => [...Array(count).keys()];
const filled = (rows, columns, seed) => {
  const random = seededRandom(seed);
  return { rows, columns, data: new Float64Array(rows * columns).map(() => random() - 0.5) };
};

/** A chain of elements of 12 unknowns. Each shares 5 with the next, which come in the opposite order. */
const [WIDTH, SHIFT] = [12, 7];
const unknownsOf = (e) => range(WIDTH).map((i) => SHIFT * e + (e % 2 ? WIDTH - 1 - i : i));
function elementOf(seed) {
  const { data } = filled(WIDTH, WIDTH, seed);
  return data.map((entry, k) => entry + data[(k % WIDTH) * WIDTH + Math.floor(k / WIDTH)] + (k % (WIDTH + 1) ? 0 : 9));
}
function chainOf(seeds) {
  const written = [];
  const pattern = patternOf(SHIFT * (seeds.length - 1) + WIDTH, range(seeds.length).map(unknownsOf));
  const write = (e, out, offset) => {
    written.push(e);
    out.set(elementOf(seeds[e]), offset);
  };
  return { pattern, write, names: seeds.map((seed) => `chain ${seed}`), written };
}
function denseOf(seeds, held = []) {
  const { size } = chainOf(seeds).pattern;
  const dense = zeros(size, size);
  for (const [e, seed] of seeds.entries()) {
    const own = unknownsOf(e);
    for (const [k, entry] of elementOf(seed).entries()) {
      const [i, j] = [own[Math.floor(k / WIDTH)], own[k % WIDTH]];
      if (!held.includes(i) && !held.includes(j)) dense.data[i * size + j] += entry;
    }
  }
  return dense;
}
const gap = (a, b) => Math.max(...a.data.map((entry, k) => Math.abs(entry - b.data[k])));

test("a factor computes only the fronts above a changed element or role, and is the same to the bit as a fresh one", () => {
  const nodes = [0, 1, 1, 1, 2, 1, 0, 2, 0, 2, 3, 1, 3, 4, 1, 2, 4, 0, 0, 4, 0];
  const tree = { order: Int32Array.from(range(4)), nodes: Int32Array.from(nodes) };
  const b = filled(33, 3, 1);
  const solved = (seeds, held, rename = (name) => name) => {
    const matrix = chainOf(seeds);
    const roles = new Uint8Array(33).map((_, i) => (held.includes(i) ? FIXED : 0));
    const plan = sharedPlan(matrix.pattern, tree, Float64Array.from(range(4)), roles);
    const x = withSharedFactor(plan, { ...matrix, names: matrix.names.map(rename) }, ({ substitute }) =>
      substitute(b, ["forward", "backward"]),
    );
    expect(gap(x, solveSemidefinite(denseOf(seeds, held), b))).toBeLessThan(1e-13);
    return { x, written: matrix.written.toSorted() };
  };
  expect(solved([1, 2, 3, 4], []).written).toEqual([0, 1, 2, 3]);
  // The inner elements have too few unknowns of their own for a front, and so are added to their parents'.
  expect(solved([1, 2, 3, 4], [26]).written).toEqual([2, 3]);
  const warm = solved([5, 2, 3, 4], []);
  expect(warm.written).toEqual([0, 1]);
  const fresh = solved([5, 2, 3, 4], [], (name) => `${name} anew`);
  expect([fresh.written.length, fresh.x]).toEqual([4, warm.x]);
});

test("the ring keeps a block that stays in demand, and never gives back one that it has overwritten", () => {
  const [store, bytes] = [new BlockStore(), 1e6];
  const add = (key) => store.space.doubles.fill(key, ...span(store.add(`${key}`, bytes, {})));
  const span = (block) => [store.addressOf(block) / 8, (store.addressOf(block) + bytes) / 8];
  const ends = (block) => span(block).map((at, last) => store.space.doubles[at - last]);
  let lost = 0;
  for (const key of range(90)) {
    store.begin(3 * bytes, bytes);
    const found = [0, key - (key % 2 ? 20 : 30)].map((old) => [old, store.find(`${old}`)]);
    add(key);
    if (key) expect(found[0][1]).toBeDefined();
    for (const [old, block] of found) if (block) expect(ends(block)).toEqual([old, old]);
    if (key > 40 && !found[1][1]) lost++;
  }
  expect(lost).toBeGreaterThan(0);
});

test("the iteration solves A + QQᵀ with held unknowns, and gives nothing if its steps do not suffice", () => {
  const seeds = [1, 2, 3, 4];
  const [q, b] = [filled(33, 5, 2), filled(33, 6, 3)];
  const dense = denseOf(seeds, [32]);
  for (const i of range(32))
    for (const j of range(32))
      for (const k of range(5)) dense.data[33 * i + j] += q.data[5 * i + k] * q.data[5 * j + k];
  const rows = Int32Array.from(range(33));
  const system = { size: 32, parts: [penalisedPart(chainOf(seeds), q)], rows: [rows] };
  expect(gap(solvePenalised(system, rows, b, 100), solveSemidefinite(dense, b))).toBeLessThan(1e-9);
  expect(solvePenalised(system, rows, b, 2)).toBeUndefined();
});
