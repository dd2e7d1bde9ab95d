import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { createEngine, createRunner } from "../../../src/core/runtime/engine";
import { inLine } from "../../../src/core/runtime/schedule";
import { Stopwatch } from "../../../src/core/runtime/stopwatch";
import { showing } from "../../../src/core/solvers/context";
import { loadScene } from "../../../src/core/study/scene/load";
import { solveScene } from "../../../src/core/study/solve";
import { sweepPoint } from "../../../src/core/study/sweep";

// The clock stands still, except where a test spends some seconds.
let now = 0;
const spend = (seconds) => {
  now += 1000 * seconds;
};
beforeEach(() => void vi.spyOn(performance, "now").mockImplementation(() => now));
afterEach(() => vi.restoreAllMocks());

const task = { name: "square", label: "Squares", run: ({ x }) => spend(1) ?? { square: x * x } };
const squares = (context, ...xs) =>
  context.map(
    task,
    xs.map((x) => ({ x })),
  );
const mesh = () => spend(10) ?? {};

async function basis(xs, context) {
  await context.cached(mesh);
  await squares(context, ...xs);
  spend(100);
  context.online(() => spend(1000));
  return {};
}

async function timesOf(engine, work, controls = {}) {
  const stopwatch = new Stopwatch();
  await work(showing(createRunner(engine, controls, stopwatch)));
  return stopwatch.read();
}

test("a result from the cache costs what it did, with each of its parts counted once", async () => {
  const engine = createEngine();
  const solve = (...xs) =>
    timesOf(engine, async (context) => {
      await context.cached(basis, xs, context);
      await context.cached(basis, xs, context);
      await context.cached(mesh);
      await squares(context, 1);
    });
  const cold = { offline: 113, online: 1000 };
  expect(await solve(1, 2, 3, 3)).toEqual({ taken: cold, cold });
  expect(await solve(1, 2, 3, 3)).toEqual({ taken: { offline: 0, online: 0 }, cold });
  expect(await solve(1, 2, 4)).toEqual({ taken: { offline: 101, online: 1000 }, cold });
  expect(await solve(1, 2, 4)).toEqual({ taken: { offline: 0, online: 0 }, cold });
});

test("a cached stage that is used online counts as online", async () => {
  const engine = createEngine();
  const solve = () => timesOf(engine, (context) => context.online(() => context.cached(mesh)));
  for (const _ of [1, 2]) expect((await solve()).cold).toEqual({ offline: 0, online: 10 });
});

test("other work that runs in a solve's pauses is no part of its cost", async () => {
  const work = async (context) => {
    spend(1);
    const paused = context.pause();
    spend(5);
    await paused;
  };
  const { taken, cold } = await timesOf(createEngine(), work, { signal: new AbortController().signal });
  expect([taken.offline, cold.offline]).toEqual([6, 1]);
});

test("a task costs what it took on its thread, however long it stood in a queue", async () => {
  const queued = { lanes: 2, run: (own, inputs) => spend(7) ?? inLine.run(own, inputs) };
  const { cold } = await timesOf(createEngine([queued, queued]), (context) => squares(context, 1, 2, 3, 4, 5));
  expect(cold.offline).toBe(5);
});

/** An engine on which each task takes a second, and nothing else takes any time. */
function countingEngine() {
  const run = async (own, inputs) => {
    spend(inputs.length);
    return { outputs: inputs.map((input) => own.run(input)), milliseconds: 1000 * inputs.length };
  };
  return createEngine([{ lanes: 1, run }]);
}

test.each([
  { type: "cem", modes: 2, layers: 1 },
  { type: "gmsfem", modes: 2 },
  { type: "lod", layers: 1 },
  { type: "msfem" },
])("a sweep's point of $type costs the same whatever came before it", async (method) => {
  const sceneOf = (source, x) =>
    loadScene({
      mesh: { coarse: [4, 4], refine: 4 },
      medium: {
        background: "2 + sin(9*x + 5*y*y)",
        features: [{ shape: { type: "circle", center: [x, 0.1], radius: 0.08 }, value: 50 }],
      },
      problem: { type: "diffusion", source },
      method,
    });
  const [engine, options] = [countingEngine(), { diagnose: false }];
  for (const scene of [sceneOf(1, 0.1), sceneOf("x", 0.1), sceneOf("x", 0.15)]) {
    const { seconds: alone } = (await solveScene(scene, countingEngine(), options)).summary();
    expect(alone.offline).toBeGreaterThanOrEqual(16);
    expect((await sweepPoint(scene, engine, options)).seconds).toEqual(alone);
  }
  expect((await solveScene(sceneOf(1, 0.1), engine, options)).summary().seconds.offline).toBe(0);
});
