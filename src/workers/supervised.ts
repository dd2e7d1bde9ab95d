// Starts workers, and replaces those that die.
import { type Endpoint, type Remote, wrap } from "comlink";
import { isOutOfMemory, WorkerLost } from "./answer";

/** A running worker, in a browser or in Node. */
export interface Thread {
  endpoint: Endpoint;
  terminate(): void;
}

/** Starts a worker, and calls `died` if it ever stops by itself. */
export type Spawn = (died: (reason: string) => void) => Thread;

interface Running<Api> {
  thread: Thread;
  remote: Remote<Api>;
  waiting: Set<(error: Error) => void>;
}

/** A worker that starts on first use and again after it dies. Calls to a dead one reject, where comlink's would hang. */
export class Supervised<Api> {
  private running?: Running<Api>;

  constructor(
    private readonly spawn: Spawn,
    private readonly onStart?: (remote: Remote<Api>) => void,
  ) {}

  get pending(): number {
    return this.running?.waiting.size ?? 0;
  }

  get alive(): boolean {
    return this.running !== undefined;
  }

  call<T>(work: (remote: Remote<Api>) => Promise<T>): Promise<T> {
    const running = this.running ?? this.start();
    return new Promise<T>((resolve, reject) => {
      running.waiting.add(reject);
      work(running.remote).then(
        (value) => {
          running.waiting.delete(reject);
          resolve(value);
        },
        (error) => {
          if (isOutOfMemory(error) && this.running === running) this.stop("A worker ran out of memory.");
          running.waiting.delete(reject);
          reject(error);
        },
      );
    });
  }

  stop(reason = "A worker was stopped."): void {
    const { running } = this;
    this.running = undefined;
    running?.thread.terminate();
    for (const reject of running?.waiting ?? []) reject(new WorkerLost(reason));
  }

  private start(): Running<Api> {
    const thread = this.spawn((reason) => this.running?.thread === thread && this.stop(reason));
    this.running = { thread, remote: wrap<Api>(thread.endpoint), waiting: new Set() };
    this.onStart?.(this.running.remote);
    return this.running;
  }
}
