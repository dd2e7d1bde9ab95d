// The threads that run tasks: the coordinator's own, and helpers.
import { nextTurn } from "../core/runtime/engine";
import type { Task } from "../core/runtime/runner";
import { type Batch, type Executor, inLine } from "../core/runtime/schedule";
import { memoryLimit } from "../core/solvers/cost";
import type { Helper } from "./helper";
import { Ledger } from "./holdings";
import { type Spawn, Supervised } from "./supervised";

/** The share of the memory limit that all helpers together may hold on to. */
const HOLDINGS_SHARE = 0.08;

class Member implements Executor {
  /** Batches are sent ahead, so that it stays busy while the coordinator runs one of its own. */
  readonly lanes = 3;
  readonly worker: Supervised<Helper>;
  private started = Promise.resolve(false);
  private ledger = new Ledger(0);

  constructor(spawn: Spawn) {
    this.worker = new Supervised<Helper>(spawn);
  }

  start(budget: number): Promise<boolean> {
    if (this.worker.alive) return this.started;
    this.ledger = new Ledger(budget);
    this.started = this.worker
      .call((remote) => remote.heapBytes())
      .then(
        () => true,
        () => false,
      );
    return this.started;
  }

  async free(): Promise<boolean> {
    return (await this.started) && this.worker.alive;
  }

  async run<Input, Output>(task: Task<Input, Output>, inputs: Input[], keys: string[]): Promise<Batch<Output>> {
    // A call would start a new worker, which holds nothing of what the ledger says.
    if (!this.worker.alive) return inLine.run(task, inputs);
    const { parcel, arrived } = this.ledger.pack(inputs, keys);
    const batch = await this.worker
      .call((remote) => remote.run(task.name, parcel))
      .catch((error) => {
        this.ledger.doubt();
        throw error;
      });
    arrived(batch.outputs);
    return batch as Batch<Output>;
  }
}

/** Finished helpers must get new work before a batch blocks this thread. */
const beside: Executor = { ...inLine, free: () => nextTurn().then(() => true) };

/** `threads` threads: this one, and helpers for the rest. A helper gets work only once it has started, so a small solve never waits for one. */
export class Pool {
  readonly executors: Executor[];
  private readonly members: Member[];

  constructor(spawn: Spawn, threads: number) {
    this.members = Array.from({ length: threads - 1 }, () => new Member(spawn));
    this.executors = threads > 1 ? [beside, ...this.members] : [inLine];
  }

  /** Starts the helpers that are not running. One that cannot start leaves its work to the others. */
  async start(): Promise<void> {
    const budget = (HOLDINGS_SHARE * memoryLimit()) / this.members.length;
    await Promise.all(this.members.map((member) => member.start(budget)));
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
