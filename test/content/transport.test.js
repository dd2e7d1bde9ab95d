import { expect, test } from "vitest";
import { TRANSPORT } from "../../src/content/examples/transport";
import { createEngine } from "../../src/core/runtime/engine";
import { loadScene } from "../../src/core/study/scene/load";
import { expectNear, inspect, largest, solve } from "../support";

const engine = createEngine();
const solved = (scene) => solve(scene, {}, engine);
const each = async ({ scene, view }) => {
  const summaries = [];
  for (const { method } of view.compare.variants) summaries.push(await solved({ ...scene, method }));
  return summaries;
};

const NOTES = {
  async "water-flood"({ scene }) {
    const { outlet, history } = await solved(scene);
    // Until breakthrough, the oil produced is the water injected.
    expect(outlet.breakthrough).toBeLessThan(0.2);
    expect(outlet.rate).toBeGreaterThan(1.5 * history.steps[0].outlet.rate);
  },
  async macrodispersion({ scene }) {
    const { dofs, outlet, fineOutlet } = await solved(scene);
    expect(dofs.coarse).toBe(100);
    expectNear(outlet.breakthrough, fineOutlet.breakthrough, 0.1);
  },
  async "three-velocities"({ scene }) {
    const { construction } = await inspect(scene, "cell", [3, 5], engine);
    const [slow, , fast] = construction.at(-1).functions.map(({ field }) => field.values.filter(Boolean).length);
    expect([slow > 3 * fast, fast > 0]).toEqual([true, true]);
  },
  async "coarse-breakthrough"(example) {
    const [uniform, plain, ...modelled] = await each(example);
    expect(plain.outlet.breakthrough).toBeGreaterThan(1.3 * plain.fineOutlet.breakthrough);
    expect(uniform.outlet.breakthrough).toBeGreaterThan(1.3 * plain.outlet.breakthrough);
    for (const { errors } of modelled) expect(errors.curve).toBeLessThan(plain.errors.curve / 2);
  },
  "two-layers": async ({ scene }) => expect((await solved(scene)).errors.curve).toBeLessThan(1e-9),
  async "tracer-among-holes"({ scene }) {
    const curve = (await solved(scene)).history.steps.map(({ outlet }) => outlet.fraction);
    expect(largest(curve)).toBeLessThan(0.3);
    expect(curve.filter((value) => value > 0.05).length / 40).toBeGreaterThan(0.3);
  },
  async "numerical-diffusion"(example) {
    const [first, second] = (await each(example)).map(({ outlet }) => outlet);
    expectNear(first.max, 0.5, 0.15);
    expect(second.max).toBeGreaterThan(0.8);
    expectNear(first.mean, Math.PI / 100, 0.04);
  },
};

test.each(TRANSPORT)("the example $id shows what its note says", async (example) => {
  expect((await solved(loadScene(example.scene))).warnings).toEqual([]);
  await NOTES[example.id](example);
});
