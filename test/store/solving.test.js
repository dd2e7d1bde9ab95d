// What the page asks of its workers, and when. The workers and the clock are stand-ins.
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import { mediumRaster } from "../../src/core/display/raster";
import { createEngine } from "../../src/core/runtime/engine";
import { loadScene } from "../../src/core/study/scene/load";
import { Study } from "../../src/core/study/solve";
import { beginGesture, cancelGesture, endGesture } from "../../src/store/editing/gesture";
import { currentScene, opened, setValue, useScene } from "../../src/store/editing/scene";
import { quickMedium } from "../../src/store/pictures/quick-medium";
import { useDraggedMedium } from "../../src/store/solving/following";
import { useResults } from "../../src/store/solving/results";
import { startSolving } from "../../src/store/solving/solving";
import { channel, circle } from "../support";

// Test files share their modules. These tests need stores to which no other part of the app listens, and leave none behind.
vi.hoisted(() => vi.resetModules());
afterAll(() => {
  vi.useRealTimers().unstubAllGlobals();
  vi.doUnmock("../../src/workers/browser/clients");
  vi.resetModules();
});

const jobs = vi.hoisted(() => []);
vi.mock("../../src/workers/browser/clients", () => {
  const run = (name, input, signal) =>
    new Promise((resolve) => {
      jobs.push({ name, input, signal, finish: (value) => resolve({ status: "done", value }) });
      signal.addEventListener("abort", () => resolve({ status: "cancelled" }));
    });
  return { coordinator: { run }, referenceWorker: { run, dropAbandonedWork() {} } };
});

const SCENE = {
  mesh: { coarse: [4, 4], refine: 6 },
  medium: { background: "2 + x", features: [{ shape: circle(0.3, 0.3, 0.1), value: 100 }] },
  perforations: [circle(0.7, 0.7, 0.1)],
};
const FRAME = 16;

vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
vi.stubGlobal("requestAnimationFrame", (callback) => setTimeout(callback, FRAME));
startSolving();

const wait = (milliseconds) => vi.advanceTimersByTimeAsync(milliseconds);
const names = () => jobs.map(({ name }) => name);
const moveTo = (x) => setValue(["medium", "features", 0, "shape", "center"], [x, 0.3]);

async function finishSolve() {
  const { input, finish } = jobs.findLast(({ name }) => name === "solve");
  finish({ medium: quickMedium(input) });
  await wait(0);
}

async function open(scene) {
  endGesture();
  useScene.setState(opened(loadScene(scene)));
  await finishSolve();
  await wait(1000);
  jobs.length = 0;
}

beforeEach(() => open(SCENE));

async function moveSteadily(frames) {
  for (let k = 1; k <= frames; k++) {
    moveTo(0.3 + k / 1000);
    await wait(FRAME);
  }
}

test.each([
  ["a drag", beginGesture],
  ["a key that is held down", () => {}],
])("%s lets even a slow solve finish, and then skips to the newest scene", async (_, begin) => {
  begin();
  await moveSteadily(100);
  expect(names()).toEqual(["solve"]);
  expect(jobs[0].signal.aborted).toBe(false);
  await finishSolve();
  expect(useResults.getState().solved.scene).toBe(jobs[0].input);
  expect(names()).toEqual(["solve", "solve"]);
  expect(jobs[1].input).toBe(currentScene());
});

test("a pointer that rests does not wait for a slow solve of a scene that it has left", async () => {
  beginGesture();
  await moveSteadily(3);
  await wait(1000);
  expect(jobs.map(({ signal }) => signal.aborted)).toEqual([true, false]);
  expect(jobs[1].input).toBe(currentScene());
});

test("the reference and the inspector wait for a rest, and the page is busy meanwhile", async () => {
  for (const x of [0.31, 0.32]) {
    moveTo(x);
    await finishSolve();
    await wait(100);
  }
  expect(names()).toEqual(["solve", "solve"]);
  expect(useResults.getState().running).not.toEqual({});
  await wait(100);
  expect(names().slice(2)).toEqual(["measure", "inspect"]);
});

test("a dragged medium stays ahead of older results, and a cancelled drag takes it back", async () => {
  const dragged = () => useDraggedMedium.getState().dragged;
  const { medium } = useResults.getState().drawn;
  beginGesture();
  await moveSteadily(2);
  await finishSolve();
  expect(dragged().scene).toBe(currentScene());
  cancelGesture();
  expect(dragged().medium.values).toEqual(medium.values);
  await finishSolve();
  expect(dragged()).toBeUndefined();
});

test("a worker samples a large medium, one scene at a time", async () => {
  await open({ ...SCENE, mesh: { coarse: [4, 4], refine: 52 } });
  const asked = () => jobs.filter(({ name }) => name === "medium");
  beginGesture();
  await moveSteadily(5);
  expect(useDraggedMedium.getState().dragged).toBeUndefined();
  expect(asked()).toHaveLength(1);
  asked()[0].finish({});
  await wait(0);
  expect(useDraggedMedium.getState().dragged.scene).toBe(asked()[0].input);
  expect(asked()[1].input).toBe(currentScene());
});

const FRACTURE = { shape: channel(0.01, [0, 0.25], [1, 0.25]), value: 1e3, fracture: true };

test.each([
  ["holes", {}],
  ["penalised holes", { problem: { type: "diffusion", holes: "penalised" }, method: { type: "msfem" } }],
  ["elasticity", { problem: { type: "elasticity" } }],
  ["a fracture", { medium: { features: [FRACTURE] } }],
  ["two continua", { problem: { type: "dual-continuum" } }],
])("with %s, the page samples the medium that a solve does", async (_, change) => {
  const scene = loadScene({ ...SCENE, ...change });
  const { model } = await Study.begin(scene, createEngine(), {}, false);
  expect(quickMedium(scene)).toEqual(mediumRaster(model));
});
