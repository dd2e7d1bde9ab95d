// What numerical code may ask of whoever runs it: caching, threads, progress and cancellation.
import type { Pause } from "../linalg/cholesky";

/** A pure function from plain data to plain data, which may run on any thread. */
export interface Task<Input, Output> {
  name: string;
  /** What the progress bar says while these run. */
  label: string;
  run(input: Input): Output;
}

export interface Runner {
  /**
   * Runs a task on each input. Equal inputs share one run, and earlier runs come from the cache. An input should
   * therefore hold only what the task reads, and say nothing of where in the domain its cells lie.
   */
  map<Input, Output>(task: Task<Input, Output>, inputs: Input[]): Promise<Output[]>;
  /**
   * `stage(...args)`, computed on this thread unless it is in the cache. The stage must be a function of a module,
   * since a new closure never equals an earlier one. The runner itself may be among the arguments.
   */
  cached<Args extends unknown[], Result>(stage: (...args: Args) => Result, ...args: Args): Promise<Awaited<Result>>;
  /** Lets other work in, and throws if this work is no longer wanted. */
  pause: Pause;
  announce(stage: string, done?: number, total?: number): void;
  /** Counts the time of `work` as online, until it settles if it is a promise. */
  online<T>(work: () => T): T;
  /** The seconds that this solve would have cost so far from cold, alone on one thread. */
  clock(): number;
}
