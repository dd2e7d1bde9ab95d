import { expect, test } from "vitest";
import { digest } from "../../../src/core/runtime/digest";
import { createEngine, createRunner } from "../../../src/core/runtime/engine";
import { solve, study, watchfulEngine } from "../../support";

const long = (last) => Array.from({ length: 100 }, (_, k) => (k === 99 ? last : k));

test("equal content has one digest, and any difference has another", () => {
  const make = () => [
    ...[1, "1", [1], [[1]], [1, 2], ["1,2"], { a: 1 }, { b: 1 }, { a: "1" }, { a: [1] }, null, undefined, [], {}],
    ...[Float64Array.of(1), Float64Array.of(1 + 2 ** -52), Int32Array.of(0), Float32Array.of(0), Int32Array.of(0, 0)],
    ...[Float64Array.of(5, 7).subarray(0, 1), Float64Array.of(5, 7).subarray(1), new Map([[1, 3]]), long(0), long(1)],
  ];
  expect(make().map(digest)).toEqual(make().map(digest));
  expect(new Set(make().map(digest)).size).toBe(make().length);
});

test("a stage runs again when any argument changes, and a closure is never mistaken for another", async () => {
  const { cached } = createRunner(createEngine());
  let runs = 0;
  const total = ({ values }, factor) => ({ run: ++runs, value: factor * (values[0] + values[1]) });
  const call = (second, factor) => cached(total, { values: Float64Array.of(1, second) }, factor);
  expect([await call(2, 1), await call(2, 1), await call(3, 1), await call(2, 2)]).toEqual([
    { run: 1, value: 3 },
    { run: 1, value: 3 },
    { run: 2, value: 4 },
    { run: 3, value: 6 },
  ]);
  const captured = (value) => cached(() => value);
  expect([await captured(1), await captured(2)]).toEqual([1, 2]);
});

test("a diagnosis and a bound change nothing that is cached, and a change would be seen", async () => {
  const { engine, changed } = watchfulEngine();
  const scene = {
    mesh: { coarse: [3, 3], refine: 4 },
    problem: { type: "diffusion", boundary: { left: { dirichlet: 2 } } },
  };
  for (const type of ["cem", "gmsfem", "msfem", "lod"])
    for (const reference of [false, true])
      await solve({ ...scene, method: { type } }, { bound: true, fix: true, reference }, engine);
  expect(changed()).toEqual([]);
  (await study(scene, {}, engine)).model.whole.kappa[0] = 7;
  expect(changed()).toHaveLength(1);
});
