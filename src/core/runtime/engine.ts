// The cache and the executor that outlive a solve, and the runner through which one solve uses them.

import { Cache } from "./cache";
import { digest, identify, identifyParts } from "./digest";
import type { Runner, Task } from "./runner";

export interface Batch<Output> {
  outputs: Output[];
  /** The time spent computing them. Time in a queue must not count, or a busy worker would get ever smaller batches. */
  milliseconds: number;
}

/** Runs batches of a task somewhere. Whichever executor is used, the results are identical. */
export interface Executor {
  /** How many batches are worth having under way at once. */
  lanes: number;
  run<Input, Output>(task: Task<Input, Output>, inputs: Input[]): Promise<Batch<Output>>;
}

export const inLine: Executor = {
  lanes: 1,
  async run(task, inputs) {
    const start = performance.now();
    const outputs = inputs.map((input) => task.run(input));
    return { outputs, milliseconds: performance.now() - start };
  },
};

/** What outlives a solve: the cache, and the place where tasks run. */
export interface Engine {
  cache: Cache;
  executor: Executor;
}

const SMALLEST_BUDGET = 128e6;
/** The cache may take this share of the memory limit, which is 800 MB of 3 GB. */
const LARGEST_SHARE = 1 / 3.75;

export const createEngine = (executor = inLine): Engine => ({ cache: new Cache(SMALLEST_BUDGET), executor });

/** Makes room for a few versions of a scene that needs this much memory. */
export function fitBudget({ cache }: Engine, sceneBytes: number, memoryLimit: number): void {
  cache.budget = Math.min(LARGEST_SHARE * memoryLimit, Math.max(SMALLEST_BUDGET, 3 * sceneBytes));
}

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

/** The time for which work may run without a look at its signal, and the length aimed at for a batch. */
const SLICE_MS = 16;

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

/** The runner of one solve or inspection. `onlineSeconds` is the time that it has counted as online so far. */
export function createRunner(
  { cache, executor }: Engine,
  { signal, onProgress }: Controls = {},
): Runner & { onlineSeconds(): number } {
  let [lastTurn, onlineSeconds] = [performance.now(), 0];

  async function pause(): Promise<void> {
    if (signal && performance.now() - lastTurn > SLICE_MS) {
      await nextTurn();
      lastTurn = performance.now();
    }
    signal?.throwIfAborted();
  }

  const announce = (stage: string, done = 0, total = 0) => onProgress?.({ stage, done, total });

  function online<T>(work: () => T): T {
    const [before, start] = [onlineSeconds, performance.now()];
    const stop = () => {
      onlineSeconds = before + (performance.now() - start) / 1000;
    };
    const result = work();
    if (result instanceof Promise) return result.finally(stop) as T;
    stop();
    return result;
  }

  async function cached<Args extends unknown[], Result>(
    stage: (...args: Args) => Result,
    ...args: Args
  ): Promise<Awaited<Result>> {
    const key = digest([stage, ...args]);
    const known = cache.get(key);
    if (known !== undefined) return known as Awaited<Result>;
    await pause();
    const result = await stage(...args);
    identify(result, key);
    cache.set(key, result);
    return result;
  }

  async function map<Input, Output>(task: Task<Input, Output>, inputs: Input[]): Promise<Output[]> {
    const keys = inputs.map((input) => `${task.name} ${digest(input)}`);
    const outputs = new Map<string, unknown>();
    /** The first input of each key that is not in the cache. */
    const missing: number[] = [];
    for (const [k, key] of keys.entries()) {
      if (outputs.has(key)) continue;
      outputs.set(key, cache.get(key));
      if (outputs.get(key) === undefined) missing.push(k);
    }
    let [next, done, size] = [0, 0, 1];
    const lane = async () => {
      for (await pause(); next < missing.length; await pause()) {
        // Batches shrink towards the end, so that no worker is left with a long one.
        const batch = missing.slice(next, next + Math.min(size, Math.ceil((missing.length - next) / executor.lanes)));
        next += batch.length;
        const { outputs: results, milliseconds } = await executor.run(
          task,
          batch.map((k) => inputs[k]),
        );
        size = Math.max(1, Math.min(2 * batch.length, Math.round((SLICE_MS * batch.length) / (milliseconds + 0.1))));
        for (const [n, k] of batch.entries()) {
          identifyParts(results[n], keys[k]);
          outputs.set(keys[k], results[n]);
          cache.set(keys[k], results[n]);
        }
        done += batch.length;
        announce(task.label, done, missing.length);
      }
    };
    const stopOthers = (error: unknown) => {
      next = missing.length;
      throw error;
    };
    if (missing.length) announce(task.label, 0, missing.length);
    await Promise.all(Array.from({ length: Math.min(executor.lanes, missing.length) }, () => lane().catch(stopOthers)));
    return keys.map((key) => outputs.get(key) as Output);
  }

  return { map, cached, pause, announce, online, onlineSeconds: () => onlineSeconds };
}
