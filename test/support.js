import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { buffersOf } from "../src/core/runtime/cache";
import { createEngine } from "../src/core/runtime/engine";
import { inLine } from "../src/core/runtime/schedule";
import { inspectSite } from "../src/core/study/inspect";
import { loadScene } from "../src/core/study/scene/load";
import { orVersion1 } from "../src/core/study/scene/versions";
import { Study, solveScene } from "../src/core/study/solve";

export const readCase = (name) => JSON.parse(readFileSync(new URL(`cases/${name}.json`, import.meta.url), "utf8"));

/** Expected values hold for one meaning of a scene, so a test's scene is of version 1 unless it names another. */
export const loadPinned = (scene) => loadScene(orVersion1(scene));

/** Most tests are not about the verdict, so it must be asked for, by `diagnose` or by `fix`. */
export const study = async (scene, options, engine = createEngine()) =>
  solveScene(loadPinned(scene), engine, { diagnose: Boolean(options?.fix), ...options });
export const solve = async (scene, options, engine) => (await study(scene, options, engine)).summary();
export const judged = (scene, options, engine) => solve(scene, { diagnose: true, ...options }, engine);

/** An inspection, with each section also under its kind. */
export async function inspectAt(study, target) {
  const found = await inspectSite(study, target);
  return { ...found, ...Object.fromEntries(found.sections.map((section) => [section.kind, section])) };
}

export const inspect = async (scene, site, at, engine = createEngine()) =>
  inspectAt(await Study.begin(loadPinned(scene), engine, {}, false), { site, at });

export const withMethod = (scene, change) => ({ ...scene, method: { ...scene.method, ...change } });
export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const gap = (a, b) => largest(a.map((value, i) => value - b[i]));

export function expectNear(actual, expected, relative, absolute = 0) {
  expect(Math.abs(actual - expected), `${actual} should be ${expected}`).toBeLessThanOrEqual(
    relative * Math.abs(expected) + absolute,
  );
}

/** An engine that counts its tasks by name. `take` returns the counts since it was last called. */
export function countingEngine() {
  let counts = {};
  const run = (task, inputs) => {
    counts[task.name] = (counts[task.name] ?? 0) + inputs.length;
    return inLine.run(task, inputs);
  };
  const take = () => {
    const taken = counts;
    counts = {};
    return taken;
  };
  return { engine: createEngine([{ lanes: 1, run }]), take };
}

/** An engine that notes the bytes of all that is cached or given to a task. `changed` lists those that differ later. */
export function watchfulEngine() {
  const noted = new Map();
  const note = (value, name) => {
    for (const buffer of buffersOf(value))
      if (!noted.has(buffer)) noted.set(buffer, { name, copy: Buffer.from(buffer.slice()) });
  };
  const engine = createEngine([
    {
      lanes: 1,
      run(task, inputs) {
        note(inputs, `an input of ${task.name}`);
        return inLine.run(task, inputs);
      },
    },
  ]);
  const set = engine.cache.set.bind(engine.cache);
  engine.cache.set = (key, value) => {
    note(value, `a result with ${Object.keys(value).slice(0, 4)}`);
    set(key, value);
  };
  const changed = () =>
    [...noted].filter(([buffer, { copy }]) => !copy.equals(Buffer.from(buffer))).map(([, { name }]) => name);
  return { engine, changed };
}

export const circle = (x, y, radius) => ({ type: "circle", center: [x, y], radius });
export const rectangle = (left, bottom, right, top) => ({ type: "rectangle", min: [left, bottom], max: [right, top] });
export const channel = (width, ...points) => ({ type: "channel", points, width });
export const diffusion = (source, boundary) => ({ type: "diffusion", source, boundary });
export const onAllSides = (condition) => ({ left: condition, right: condition, bottom: condition, top: condition });

/** Gaussian elimination with partial pivoting on nested arrays: an oracle that shares no code with the solvers. */
export function denseSolve(matrix, right) {
  const rows = matrix.map((row, i) => Float64Array.from([...row, ...right[i]]));
  const n = rows.length;
  for (let k = 0; k < n; k++) {
    const best = rows.reduce((found, row, i) => (i > k && Math.abs(row[k]) > Math.abs(rows[found][k]) ? i : found), k);
    [rows[k], rows[best]] = [rows[best], rows[k]];
    for (let i = 0; i < n; i++) {
      const factor = rows[i][k] / rows[k][k];
      if (i !== k && factor) for (let j = k; j < rows[i].length; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows.map((row, i) => Array.from(row.subarray(n), (value) => value / row[i]));
}

/** An element matrix as nested arrays. */
export function assembled({ pattern: { size, starts, unknowns }, write }) {
  const matrix = Array.from({ length: size }, () => new Array(size).fill(0));
  for (let e = 0; e + 1 < starts.length; e++) {
    const own = unknowns.subarray(starts[e], starts[e + 1]);
    const values = new Float64Array(own.length ** 2);
    write(e, values, 0);
    for (const [k, value] of values.entries()) matrix[own[Math.floor(k / own.length)]][own[k % own.length]] += value;
  }
  return matrix;
}

export const nested = ({ rows, columns, data }) =>
  Array.from({ length: rows }, (_, i) => Array.from(data.subarray(i * columns, (i + 1) * columns)));
export const transposed = (a) => a[0].map((_, j) => a.map((row) => row[j]));
export const times = (a, b) =>
  a.map((row) => {
    const product = b[0].map(() => 0);
    for (const [k, value] of row.entries())
      if (value !== 0) for (let j = 0; j < product.length; j++) product[j] += value * b[k][j];
    return product;
  });
