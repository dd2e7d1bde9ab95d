import { expect, test } from "vitest";
import { loadScene } from "../../src/core/study/scene/load";
import { dealOut, workersFor } from "../../src/workers/sweep-sharing";

const sceneOf = (coarse, refine, background = 1, layers = 3) =>
  loadScene({
    mesh: { coarse: [coarse, coarse], refine },
    medium: { background },
    method: { type: "cem", modes: 3, layers },
  });

test("workers solve whole points only if these are many, alike, and fit in memory together", () => {
  const many = (scene) => Array(16).fill(scene);
  expect([1, 2, 4].map((threads) => workersFor(many(sceneOf(16, 8)), threads, true))).toEqual([1, 2, 4]);
  expect(workersFor(many(sceneOf(3, 4)), 2, true)).toBe(1);
  expect(
    workersFor(
      [8, 16, 32].map((coarse) => sceneOf(coarse, 12)),
      2,
      true,
    ),
  ).toBe(1);
  expect(workersFor(many(sceneOf(64, 16)), 8, true)).toBe(1);
});

/** The indices that each worker gets, when all points take equally long. */
async function dealt(scenes, count) {
  const workers = Array.from({ length: count }, () => []);
  await dealOut(scenes, workers, async (k, own) => void own.push(k));
  return workers;
}

test("points of one medium stay on one worker until another has nothing to do", async () => {
  const layered = (background) => [1, 2, 3, 4].map((layers) => sceneOf(4, 4, background, layers));
  expect(await dealt([1, 2, 3].flatMap(layered), 2)).toEqual([
    [0, 1, 2, 3, 8, 9],
    [4, 5, 6, 7, 10, 11],
  ]);
  expect((await dealt(layered(1), 7)).flat().toSorted()).toEqual([0, 1, 2, 3]);
});
