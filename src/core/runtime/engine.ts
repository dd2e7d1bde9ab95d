// The cache and the threads that outlive a solve, and the runner through which one solve uses them.

import { Cache } from "./cache";
import { digest, identify, identifyParts, taskKey } from "./digest";
import type { Runner, Task } from "./runner";
import { type Executor, inLine, SLICE_MS, share } from "./schedule";
import { type Bill, Stopwatch, totalOf } from "./stopwatch";

/** What outlives a solve: the cache, and the threads on which tasks run. */
export interface Engine {
  cache: Cache;
  executors: Executor[];
}

const SMALLEST_BUDGET = 128e6;
/** The cache may take this share of the memory limit, which is 800 MB of 3 GB. */
const LARGEST_SHARE = 1 / 3.75;

export const createEngine = (executors: Executor[] = [inLine]): Engine => ({
  cache: new Cache(SMALLEST_BUDGET),
  executors,
});

/** The room in the cache for a few versions of a scene that needs this much memory. */
export const budgetFor = (sceneBytes: number, memoryLimit: number): number =>
  Math.min(LARGEST_SHARE * memoryLimit, Math.max(SMALLEST_BUDGET, 3 * sceneBytes));

export interface Progress {
  stage: string;
  done: number;
  /** 0 for a stage whose length is not known. */
  total: number;
}

export interface Controls {
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** Unlike a timer, a message is not delayed in nested calls or background tabs. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** The runner of one solve or inspection. */
export function createRunner(
  { cache, executors }: Engine,
  { signal, onProgress }: Controls = {},
  stopwatch = new Stopwatch(),
): Runner {
  let lastTurn = performance.now();
  const pay = (bill: Bill) => stopwatch.pay(bill);

  async function pause(): Promise<void> {
    if (signal && performance.now() - lastTurn > SLICE_MS) {
      await stopwatch.waiting(nextTurn);
      lastTurn = performance.now();
    }
    signal?.throwIfAborted();
  }

  const announce = (stage: string, done = 0, total = 0) => onProgress?.({ stage, done, total });

  const online = <T>(work: () => T): T => stopwatch.billing({ seconds: 0, online: true }, work);

  async function cached<Args extends unknown[], Result>(
    stage: (...args: Args) => Result,
    ...args: Args
  ): Promise<Awaited<Result>> {
    const key = digest([stage, ...args]);
    const known = cache.get(key, pay);
    if (known !== undefined) return known as Awaited<Result>;
    await pause();
    const bill = { seconds: 0 };
    const result = await stopwatch.billing(bill, () => stage(...args));
    identify(result, key);
    cache.set(key, result, bill);
    return result;
  }

  async function map<Input, Output>(task: Task<Input, Output>, inputs: Input[]): Promise<Output[]> {
    const keys = inputs.map((input) => taskKey(task.name, input));
    const outputs = new Map<string, unknown>();
    /** The first input of each key that is not in the cache. */
    const missing: number[] = [];
    for (const [k, key] of keys.entries()) {
      if (outputs.has(key)) continue;
      outputs.set(key, cache.get(key, pay));
      if (outputs.get(key) === undefined) missing.push(k);
    }
    let done = 0;
    const run = async (executor: Executor, batch: number[]) => {
      await pause();
      const own = batch.map((k) => keys[k]);
      const { outputs: results, milliseconds } = await executor.run(
        task,
        batch.map((k) => inputs[k]),
        own,
      );
      for (const [n, key] of own.entries()) {
        identifyParts(results[n], key);
        outputs.set(key, results[n]);
        const bill = { seconds: milliseconds / 1000 / batch.length };
        pay(bill);
        cache.set(key, results[n], bill);
      }
      done += batch.length;
      announce(task.label, done, missing.length);
      return milliseconds;
    };
    if (missing.length) {
      announce(task.label, 0, missing.length);
      await stopwatch.waiting(() => share(executors, missing, inputs.length, run));
      await pause();
    }
    return keys.map((key) => outputs.get(key) as Output);
  }

  return { map, cached, pause, announce, online, clock: () => totalOf(stopwatch.read().cold) };
}
