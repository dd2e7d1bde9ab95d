// Solves the points of a sweep on the command line's threads.
import { createEngine } from "../core/runtime/engine";
import type { Scene } from "../core/study/scene/load";
import type { SolveOptions } from "../core/study/solve";
import { type SweepResult, sweepPoint } from "../core/study/sweep";
import type { NodeHelper } from "../workers/node/helper";
import { Pool } from "../workers/pool";
import { Supervised } from "../workers/supervised";
import { dealOut, workersFor } from "../workers/sweep-sharing";
import { spawnHelper } from "./solving";

/** A point that is neither solved nor failed was no longer wanted when its turn came. */
export interface SweepPoint {
  scene?: Scene;
  result?: SweepResult;
  failure?: string;
}

export const failureOf = (error: unknown): string => (error as Error).message.replace(/\s+/g, " ");

/** Threads start when they are first needed, and keep their caches from one call of `solve` to the next. */
export class PointSolver {
  private readonly pool: Pool;
  private readonly engine;
  private readonly workers: Supervised<NodeHelper>[];

  constructor(
    threads: number,
    private readonly options: SolveOptions,
    private readonly place?: number[],
  ) {
    this.pool = new Pool(spawnHelper, threads);
    this.engine = createEngine(this.pool.executors);
    this.workers = Array.from({ length: threads }, () => new Supervised<NodeHelper>(spawnHelper));
  }

  /** `begin` says whether a point is still wanted. `finish` gets all points in their order, each as early as it can. */
  async solve<T extends SweepPoint>(
    points: T[],
    begin: (point: T) => boolean,
    finish: (point: T) => void,
  ): Promise<void> {
    const { options, place } = this;
    const open = points.filter(({ scene }) => scene);
    const scenes = open.map(({ scene }) => scene as Scene);
    const count = workersFor(scenes, this.workers.length, options.reference !== false);
    // The memory was counted for these workers alone.
    for (const worker of this.workers.slice(count > 1 ? count : 0)) worker.stop();
    if (count === 1 && scenes.length) void this.pool.start();
    const [pending, queue] = [new Set(open), [...points]];
    const flush = () => {
      while (queue.length && !pending.has(queue[0])) finish(queue.shift() as T);
    };
    flush();
    await dealOut(scenes, this.workers.slice(0, count), async (k, worker) => {
      const [point, scene] = [open[k], scenes[k]];
      if (begin(point)) {
        try {
          point.result = await (count === 1
            ? sweepPoint(scene, this.engine, options, place)
            : worker.call((remote) => remote.sweepPoint(scene, options, place)));
        } catch (error) {
          point.failure = failureOf(error);
        }
      }
      pending.delete(point);
      flush();
    });
  }

  close(): void {
    this.pool.close();
    for (const worker of this.workers) worker.stop();
  }
}
