// Shares the runs of a task among threads. Each thread starts on a stretch of its own, which is a band of coarse cells.
// It gets the same band for every task of a solve, so most of what it reads is what it has made or read before.
import type { Task } from "./runner";

export interface Batch<Output> {
  outputs: Output[];
  /** The time spent computing them. Time in a queue must not count, or a busy worker would get ever smaller batches. */
  milliseconds: number;
}

/** A thread that runs batches of tasks. Whichever is used, the results are identical. */
export interface Executor {
  /** How many batches are worth having under way at once. */
  lanes: number;
  /** Settles once it may be given another batch. It gives false if it cannot take any. */
  free?(): Promise<boolean>;
  /** `keys` are the cache keys of the outputs. */
  run<Input, Output>(task: Task<Input, Output>, inputs: Input[], keys: string[]): Promise<Batch<Output>>;
}

/** The benchmark finds the serial share of a profile by this function's name. */
function runTasks<Input, Output>(task: Task<Input, Output>, inputs: Input[]): Output[] {
  return inputs.map((input) => task.run(input));
}

export const inLine = {
  lanes: 1,
  async run<Input, Output>(task: Task<Input, Output>, inputs: Input[]): Promise<Batch<Output>> {
    const start = performance.now();
    const outputs = runTasks(task, inputs);
    return { outputs, milliseconds: performance.now() - start };
  },
};

/** The time for which work may run without a look at its signal, and the length aimed at for a batch. */
export const SLICE_MS = 16;

/**
 * Works through `wanted`, which are places in a list of `total` runs, in ascending order. `run` does some of them on a
 * thread, and returns the milliseconds that they took there. The first failure ends the work.
 */
export function share(
  executors: Executor[],
  wanted: number[],
  total: number,
  run: (executor: Executor, batch: number[]) => Promise<number>,
): Promise<void> {
  const bands = executors.map((): number[] => []);
  for (const k of wanted) bands[Math.floor((k * bands.length) / total)].push(k);
  const lanes = executors.reduce((count, own) => count + own.lanes, 0);
  let [waiting, unfinished, size] = [wanted.length, wanted.length, 1];

  /** A thread that has finished its band helps at the far end of the longest. */
  function take(own: number[]): number[] {
    // Batches shrink towards the end, so that no thread is left with a long one.
    const count = Math.min(size, Math.ceil(waiting / lanes));
    const batch = own.length
      ? own.splice(0, count)
      : bands.reduce((a, b) => (b.length > a.length ? b : a)).splice(-count);
    waiting -= batch.length;
    return batch;
  }

  return new Promise((resolve, reject) => {
    const lane = async (executor: Executor, own: number[]) => {
      while (waiting > 0 && ((await executor.free?.()) ?? true) && waiting > 0) {
        const batch = take(own);
        const milliseconds = await run(executor, batch);
        size = Math.max(1, Math.min(2 * batch.length, Math.round((SLICE_MS * batch.length) / (milliseconds + 0.1))));
        unfinished -= batch.length;
      }
      // A thread that is still starting must not keep the others waiting.
      if (!unfinished) resolve();
    };
    const fail = (error: unknown) => {
      waiting = 0;
      reject(error);
    };
    for (const [k, executor] of executors.entries())
      for (let n = 0; n < executor.lanes; n++) lane(executor, bands[k]).catch(fail);
  });
}
