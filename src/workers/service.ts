// Runs the page's jobs in a worker, and reports on them.
import { transfer } from "comlink";
import type { Medium } from "../core/display/raster";
import { heapBytes } from "../core/linalg/workspace";
import { buffersOf } from "../core/runtime/cache";
import { createEngine, type Progress } from "../core/runtime/engine";
import { type Answer, answerFor } from "./answer";
import type { DATA_JOBS } from "./data-jobs";
import type { Pool } from "./pool";
import type { Report, Reporting } from "./reporting";
import { JOBS } from "./study-jobs";

type Jobs = typeof JOBS & typeof DATA_JOBS;

export type JobName = keyof Jobs;
export type JobInput<Name extends JobName> = Parameters<Jobs[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<Jobs[Name]>>;

const [REPORT_EVERY_MS, STEPS_EVERY_MS] = [80, 250];
/** A solve that is quicker than this brings its medium along, since drawing that first would only hold it up. */
const SLOW_MS = 300;

/** Owns a cache and runs the page's jobs. The coordinator and the fine reference each have one. */
export class Service {
  private engine = createEngine();
  private pool?: Pool;
  private listener?: (job: number, report: Report) => unknown;
  private readonly running = new Map<number, AbortController>();

  constructor(private readonly createPool: (threads: number) => Pool) {}

  configure(threads: number, listener: (job: number, report: Report) => unknown): void {
    this.pool = this.createPool(threads);
    this.engine = createEngine(this.pool.executors);
    this.listener = listener;
  }

  async run(job: number, name: JobName, input: unknown): Promise<Answer<unknown>> {
    const controller = new AbortController();
    this.running.set(job, controller);
    void this.pool?.start();
    try {
      const jobs = (name in JOBS ? JOBS : (await import("./data-jobs")).DATA_JOBS) as Jobs;
      const value = await jobs[name](input as never, this.engine, this.reporting(job, controller.signal));
      // Every buffer in a job's output is made for it, so none is missed from the cache.
      return transfer({ status: "done", value }, [...buffersOf(value)]);
    } catch (error) {
      return answerFor(error);
    } finally {
      this.running.delete(job);
    }
  }

  cancel(job: number): void {
    this.running.get(job)?.abort();
  }

  async memory(): Promise<{ cache: number; heaps: number }> {
    return { cache: this.engine.cache.bytes, heaps: heapBytes() + ((await this.pool?.heapBytes()) ?? 0) };
  }

  private reporting(job: number, signal: AbortSignal): Reporting {
    const start = performance.now();
    let [last, lastSteps] = [start, start];
    let latest: Progress = { stage: "Solving", done: 0, total: 0 };
    let early: (() => Medium) | undefined;
    return {
      signal,
      found: (findings) => void this.listener?.(job, { progress: { stage: "Next row", done: 0, total: 0 }, findings }),
      ifSlow: (medium) => {
        early = medium;
      },
      stepped: (news) => {
        if (performance.now() - lastSteps < STEPS_EVERY_MS) return;
        void this.listener?.(job, { progress: latest, medium: early?.(), steps: news() });
        [lastSteps, early] = [performance.now(), undefined];
      },
      onProgress: (progress) => {
        latest = progress;
        // A stage of unknown length will not report again, so it is never skipped.
        const due = performance.now() - last > REPORT_EVERY_MS;
        if (!due && progress.total) return;
        const medium = performance.now() - start > SLOW_MS ? early?.() : undefined;
        void this.listener?.(job, { progress, medium });
        if (medium) early = undefined;
        if (due) last = performance.now();
      },
    };
  }
}
