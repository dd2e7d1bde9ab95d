// Runs jobs on a service's worker, from the page.
import { proxy } from "comlink";
import { type Answer, answerFor } from "./answer";
import type { Report } from "./reporting";
import type { JobInput, JobName, JobOutput, Service } from "./service";
import { type Spawn, Supervised } from "./supervised";

/** The page's end of a service. */
export class Client {
  private readonly worker: Supervised<Service>;
  private readonly listeners = new Map<number, ((report: Report) => void) | undefined>();
  private nextJob = 0;

  constructor(spawn: Spawn, threads: number) {
    // One listener serves all jobs: a proxy per call would leave a message channel behind each time.
    const hear = proxy((job: number, report: Report) => this.listeners.get(job)?.(report));
    this.worker = new Supervised<Service>(spawn, (remote) => void remote.configure(threads, hear));
  }

  /** Once `signal` aborts the answer is "cancelled", even if the worker had already finished. */
  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    signal: AbortSignal,
    onReport?: (report: Report) => void,
  ): Promise<Answer<JobOutput<Name>>> {
    if (signal.aborted) return { status: "cancelled" };
    const job = this.nextJob++;
    const cancel = () => {
      this.listeners.delete(job);
      if (this.worker.alive) this.worker.call((remote) => remote.cancel(job)).catch(() => undefined);
    };
    this.listeners.set(job, onReport);
    signal.addEventListener("abort", cancel);
    const answer = await this.worker
      .call((remote) => remote.run(job, name, input) as Promise<Answer<JobOutput<Name>>>)
      .catch(answerFor);
    signal.removeEventListener("abort", cancel);
    this.listeners.delete(job);
    // Whatever ran out of memory, a fresh worker with an empty cache has the best chance.
    // A cancelled job may have been dropped with its worker, and then the one that lives is the next job's.
    if (answer.status === "lost" && !signal.aborted && this.worker.alive) this.worker.stop(answer.message);
    return signal.aborted ? { status: "cancelled" } : answer;
  }

  /** A job in the middle of a long step cannot hear that it was cancelled. If only such jobs run, their worker is replaced. */
  dropAbandonedWork(): void {
    if (this.worker.pending > 0 && this.listeners.size === 0) this.worker.stop();
  }

  /** Gives the worker's memory back, unless somebody waits for a job. The next job starts a new worker. */
  release(): void {
    if (this.listeners.size === 0) this.worker.stop();
  }

  async memory(): Promise<{ cache: number; heaps: number }> {
    return this.worker.alive ? this.worker.call((remote) => remote.memory()) : { cache: 0, heaps: 0 };
  }
}
