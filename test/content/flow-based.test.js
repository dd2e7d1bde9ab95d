import { expect, test } from "vitest";
import { FLOW_BASED } from "../../src/content/examples/flow-based";
import { createEngine } from "../../src/core/runtime/engine";
import { expectNear, inspectAt, largest, solve, study, withMethod } from "../support";

const engine = createEngine();
const runs = new Map();
function solved(scene) {
  const key = JSON.stringify(scene);
  if (!runs.has(key)) runs.set(key, solve(scene, {}, engine));
  return runs.get(key);
}

const NOTES = {
  async "flow-based-flood"({ scene }) {
    const { dofs, errors } = await solved(scene);
    expect(dofs.coarse).toBe(23 * 7 - 4);
    expect(errors.l2).toBeLessThan(0.05);
    expect((await solved(withMethod(scene, { span: "standard" }))).errors.l2).toBeGreaterThan(3 * errors.l2);
  },
  async "three-floods"({ scene, view }) {
    const [, standard, flow] = view.compare.variants.map(({ method }) => ({ ...scene, method }));
    const [generic, informed] = [await solved(standard), await solved(flow)];
    const ratio = ({ outlet, fineOutlet }) => outlet.rate / fineOutlet.rate;
    expectNear(ratio(generic.history.steps[0]), 1.4, 0.03);
    expectNear(ratio(informed.history.steps[0]), 1, 1e-9);
    expect(ratio(informed)).toBeGreaterThan(1.03);
    expectNear(generic.outlet.oilCut, informed.outlet.oilCut, 0.05);
  },
  async "coarse-balance"({ scene }) {
    const run = await study(scene, { reference: false }, engine);
    const { construction } = await inspectAt(run, { site: "cell", at: [3, 2] });
    const { values } = construction.find(({ id }) => id === "imbalance").functions[0].field;
    const onEdges = run.model.cells.flatMap(({ shape }) => [...shape.rim]);
    expect(largest(values.filter((_, k) => onEdges[k]))).toBeGreaterThan(0.1);
    expect(largest(values.filter((_, k) => !onEdges[k]))).toBeLessThan(1e-10);
    const { min, max } = run.summary().outlet;
    expect([min >= 0, max <= 1]).toEqual([true, true]);
  },
};

test.each(FLOW_BASED)("the example $id shows what its note says", async (example) => {
  expect((await solved(example.scene)).warnings).toEqual([]);
  await NOTES[example.id](example);
});
