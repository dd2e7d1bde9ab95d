import { expect, test } from "vitest";
import { iterationOn } from "../../../src/core/methods/cem/cost";
import { iteratedCellTask, iteratedPatchTask } from "../../../src/core/methods/cem/iterated";
import { createEngine } from "../../../src/core/runtime/engine";
import { inLine } from "../../../src/core/runtime/schedule";
import { gap, largest, study } from "../../support";

/** A channel and grains that one mode does not cover, a hole, unequal sides, and a flow with a source. */
const sceneWith = (value) => ({
  domain: { size: [1, 0.9, 1.2] },
  mesh: { coarse: [3, 2, 2], refine: 5 },
  medium: {
    background: "2 + sin(9*x*y - 4*z)",
    features: [
      {
        type: "channel",
        points: [
          [0.1, 0.2, 0.3],
          [0.9, 0.7, 0.8],
        ],
        width: 0.13,
      },
      { type: "sphere", center: [0.2, 0.7, 0.2], radius: 0.1 },
      { type: "sphere", center: [0.5, 0.12, 0.12], radius: 0.08 },
    ].map((shape) => ({ shape, value })),
  },
  perforations: [{ type: "sphere", center: [0.66, 0.3, 0.95], radius: 0.12 }],
  problem: { type: "diffusion", source: "1 + z", boundary: { left: { dirichlet: 1 }, top: { neumann: 0 } } },
  method: { type: "cem", modes: 1, layers: 1 },
});

/** Tasks that iterate on every patch, however small. The route goes by the cells' refinement, which nothing else reads. */
const ITERATING = {
  "cem-cell": { run: (input) => iteratedCellTask.run({ ...input, refine: 50 }) },
  "cem-patch": iteratedPatchTask,
};

test.each([1e2, 1e8])("iterated patches give the factored ones' solution at a contrast of %d", async (contrast) => {
  const fields = [];
  for (const tasks of [ITERATING, {}]) {
    const engine = createEngine([{ ...inLine, run: (task, inputs) => inLine.run(tasks[task.name] ?? task, inputs) }]);
    fields.push((await study(sceneWith(contrast), { reference: false, diagnose: false }, engine)).outcome.field);
  }
  expect(fields[0]).not.toEqual(fields[1]);
  expect(gap(...fields)).toBeLessThan(1e-6 * largest(fields[1]));
});

test("the iteration is chosen for large solid patches with few functions", () => {
  const pays = (...given) => iterationOn(...given).pays;
  expect([pays([5, 5, 5], 6, 4), pays([5, 5, 5], 3, 4), pays([5, 5, 5], 6, 500), pays([9, 9], 64, 3)]).toEqual([
    true,
    false,
    false,
    false,
  ]);
});
