// Times a solve in two ways: what it takes, and what it would cost from cold, alone on one thread.
// Each cached result keeps a bill for its making, and a solve pays each bill once, whoever did the work.

export interface Bill {
  /** The time of the work itself, without that of its parts. */
  seconds: number;
  /** Whether it counts as online, with all its parts. */
  online?: boolean;
  /** The stages and tasks that it used. */
  parts?: Set<Bill>;
}

export interface Times {
  offline: number;
  online: number;
}

export class Stopwatch {
  private readonly taken: Times = { offline: 0, online: 0 };
  private readonly cold: Times = { offline: 0, online: 0 };
  private readonly paid = new Set<Bill>();
  /** The work that is running, and the kind of time that it counts as. */
  private open: { bill: Bill; kind: keyof Times } = { bill: { seconds: 0 }, kind: "offline" };
  private waits = 0;
  private last = performance.now();

  /** The times so far. Whatever is not online counts as offline. */
  read(): { taken: Times; cold: Times } {
    this.book();
    return { taken: { ...this.taken }, cold: { ...this.cold } };
  }

  /** Writes the time of `work` on a new bill, until it settles if it is a promise. */
  billing<T>(bill: Bill, work: () => T): T {
    const outer = this.open;
    this.pay(bill);
    this.turnTo({ bill, kind: bill.online ? "online" : outer.kind });
    const close = () => this.turnTo(outer);
    let result: T | undefined;
    try {
      result = work();
      return result instanceof Promise ? (result.finally(close) as T) : result;
    } finally {
      if (!(result instanceof Promise)) close();
    }
  }

  /** Makes a bill a part of the running work. */
  pay(bill: Bill): void {
    this.open.bill.parts ??= new Set();
    this.open.bill.parts.add(bill);
    this.charge(bill, this.open.kind);
  }

  /** Waits at no cost. Meanwhile the thread serves other solves, or runs tasks that bring bills of their own. */
  async waiting(work: () => Promise<void>): Promise<void> {
    this.book();
    this.waits++;
    try {
      await work();
    } finally {
      this.book();
      this.waits--;
    }
  }

  private charge(bill: Bill, outer: keyof Times): void {
    if (this.paid.has(bill)) return;
    this.paid.add(bill);
    const kind = bill.online ? "online" : outer;
    this.cold[kind] += bill.seconds;
    for (const part of bill.parts ?? []) this.charge(part, kind);
  }

  private turnTo(open: Stopwatch["open"]): void {
    this.book();
    this.open = open;
  }

  private book(): void {
    const [{ bill, kind }, now] = [this.open, performance.now()];
    const seconds = (now - this.last) / 1000;
    this.last = now;
    this.taken[kind] += seconds;
    if (this.waits) return;
    this.cold[kind] += seconds;
    bill.seconds += seconds;
  }
}

export const totalOf = ({ offline, online }: Times): number => offline + online;
