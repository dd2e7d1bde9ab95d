import type { Pause } from "../linalg/cholesky";

/** A pure function from plain data to plain data, which may run on any thread. */
export interface Task<Input, Output> {
  name: string;
  /** What the progress bar says while these run. */
  label: string;
  run(input: Input): Output;
}

/** One run of a task. Equal keys promise equal outputs; the input is built only if it is needed. */
export interface Request<Input> {
  key: string;
  input(): Input;
}

/** What a method may ask of whoever runs it. */
export interface Context {
  map<Input, Output>(task: Task<Input, Output>, requests: Request<Input>[]): Promise<Output[]>;
  /** Caches a stage that runs on this thread. */
  remember<T>(key: string, build: () => T | Promise<T>): Promise<T>;
  /** Lets other work in, and throws if this work is no longer wanted. */
  pause: Pause;
  announce(stage: string): void;
  /** Counts the time of `work` as online. */
  online<T>(work: () => T): T;
}
