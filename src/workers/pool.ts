import { type Batch, type Executor, inLine, nextTurn } from "../core/runtime/engine";
import type { Task } from "../core/runtime/runner";
import type { Helper } from "./helper";
import { type Spawn, Supervised } from "./supervised";

/** Batches sent ahead to each helper, so that it stays busy while this thread runs one of its own. */
const QUEUE = 3;

interface Member {
  worker: Supervised<Helper>;
  ready: boolean;
}

/**
 * Runs tasks on `threads` threads: this one, and helpers for the rest. A helper gets work only once it
 * has started, so a small solve never waits for one.
 */
export class Pool implements Executor {
  readonly lanes: number;
  private readonly members: Member[];

  constructor(spawn: Spawn, threads: number) {
    this.members = Array.from({ length: threads - 1 }, () => ({ worker: new Supervised<Helper>(spawn), ready: false }));
    this.lanes = QUEUE * this.members.length + 1;
  }

  /** Starts the helpers that are not running. One that cannot start leaves its work to this thread. */
  async start(): Promise<void> {
    const starting = this.members.filter(({ worker }) => !worker.alive);
    await Promise.allSettled(
      starting.map(async (member) => {
        member.ready = false;
        await member.worker.call((remote) => remote.heapBytes());
        member.ready = true;
      }),
    );
  }

  private freeHelper(): Supervised<Helper> | undefined {
    const usable = this.members.filter(({ worker, ready }) => ready && worker.alive && worker.pending < QUEUE);
    return usable.sort((a, b) => a.worker.pending - b.worker.pending)[0]?.worker;
  }

  async run<Input, Output>(task: Task<Input, Output>, inputs: Input[]): Promise<Batch<Output>> {
    // Finished helpers must get new work before a batch blocks this thread.
    if (this.members.length && !this.freeHelper()) await nextTurn();
    const helper = this.freeHelper();
    return helper
      ? (helper.call((remote) => remote.run(task.name, inputs)) as Promise<Batch<Output>>)
      : inLine.run(task, inputs);
  }

  async heapBytes(): Promise<number> {
    const heaps = await Promise.all(
      this.members.map(({ worker }) => (worker.alive ? worker.call((remote) => remote.heapBytes()) : 0)),
    );
    return heaps.reduce((total, bytes) => total + bytes, 0);
  }

  close(): void {
    for (const { worker } of this.members) worker.stop();
  }
}
