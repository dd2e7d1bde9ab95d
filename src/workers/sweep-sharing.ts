// Shares a sweep's points among workers. A worker that solves whole points also takes their serial parts, such as the
// fine solve and the norms, which sharing the tasks of one point after another would leave to a single thread.
import { extremes, sum } from "../core/linalg/matrix";
import { budgetFor } from "../core/runtime/engine";
import { same } from "../core/scene/same";
import { memoryLimit } from "../core/solvers/cost";
import { forecast } from "../core/study/scene/forecast";
import type { Scene } from "../core/study/scene/load";

/** The share of a point's work that is no task. */
const SERIAL = 0.4;
/** What it takes to start a worker, and for it to compile the solvers. */
const START_SECONDS = 0.5;

/** How many workers should each solve whole points. It is 1 if the points are better solved in turn, by all threads. */
export function workersFor(scenes: Scene[], threads: number, withReference: boolean): number {
  if (Math.min(scenes.length, threads) < 2) return 1;
  const costs = scenes.map((scene) => forecast(scene, withReference));
  const [, bytes] = extremes(Float64Array.from(costs, (cost) => cost.bytes));
  const fitting = Math.floor(memoryLimit() / (bytes + budgetFor(bytes, memoryLimit())));
  const workers = Math.max(1, Math.min(threads, scenes.length, fitting));
  const seconds = Float64Array.from(costs, (cost) => cost.seconds);
  const apart = START_SECONDS + Math.max(sum(seconds) / workers, extremes(seconds)[1]);
  return apart < sum(seconds) * (SERIAL + (1 - SERIAL) / threads) ? workers : 1;
}

/**
 * Has each scene solved by one of the workers, roughly in order. Neighbours that differ only in their method go to
 * the same worker while there is other work, since it then has their model and reference in its cache.
 */
export async function dealOut<Worker>(
  scenes: Scene[],
  workers: Worker[],
  solve: (index: number, worker: Worker) => Promise<void>,
): Promise<void> {
  const runs: number[][] = [];
  for (const [k, scene] of scenes.entries()) {
    if (k === 0 || !same({ ...scenes[k - 1], method: scene.method }, scene)) runs.push([]);
    runs[runs.length - 1].push(k);
  }
  const held = workers.map((): number[] => []);
  const halfOfLongest = () => {
    const longest = held.reduce((a, b) => (b.length > a.length ? b : a));
    return longest.splice(longest.length >> 1);
  };
  const work = async (worker: Worker, own: number) => {
    for (;;) {
      if (!held[own].length) held[own] = runs.shift() ?? halfOfLongest();
      const next = held[own].shift();
      if (next === undefined) return;
      await solve(next, worker);
    }
  };
  await Promise.all(workers.map(work));
}
