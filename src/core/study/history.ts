// The steps of a run, as many as fit in memory.

import type { Outlet } from "../equations/transport/outlet";
import type { Norms } from "../physics/fields";
import type { Progress } from "../solvers/adaptation";
import type { State, Step } from "../solvers/context";

/** What a summary says of a run in steps. */
export interface HistorySummary {
  kind: Step["kind"];
  /** The steps after the start. */
  count: number;
  /** The steps in each time slab, where there are slabs. */
  slabSteps?: number;
  /** Of the preconditioned matrix. */
  condition?: number;
  /** From the start on. Only those whose fields were kept have errors. */
  steps: (Pick<Step, "index" | "time" | "dofs" | "residual" | "outlet"> & {
    errors?: Pick<Norms, "l2"> & Partial<Norms>;
    fineOutlet?: Outlet;
  } & Partial<Progress>)[];
}

/** The bytes for a run's fields, its reference's, and the pictures of both and of their difference. */
export const HISTORY_BUDGET = 240e6;
/** The bytes that one number of a field takes in all of those. */
const BYTES_PER_VALUE = 48;
const MOST_FRAMES = 201;

export const framesThatFit = (values: number): number =>
  Math.max(3, Math.min(MOST_FRAMES, Math.floor(HISTORY_BUDGET / (BYTES_PER_VALUE * values))));

/** Keeps the newest step and every `stride`-th, and doubles the stride whenever it is full. */
export class StepHistory {
  kept: Step[] = [];
  /** The step before the newest, whether it is kept or not. */
  previous?: Step;
  stride = 1;
  numbers: HistorySummary["steps"] = [];

  constructor(private readonly capacity: number) {}

  add(step: Step): void {
    const { index, time, dofs, residual, outlet } = step;
    this.numbers.push({ index, time, dofs, residual, ...(outlet && { outlet }), ...step.adaptation?.progress });
    this.previous = this.kept.at(-1);
    const onStride = () => this.kept.filter((other) => other.index % this.stride === 0);
    if (onStride().length >= this.capacity) this.stride *= 2;
    this.kept = [...onStride(), step];
  }

  summary(): HistorySummary | undefined {
    const [first] = this.kept;
    return first && { kind: first.kind, count: this.numbers.length - 1, steps: this.numbers };
  }
}

/** A solution in full precision, with the steps that led to it, to be measured against the reference. */
export interface States {
  last: State;
  steps: Step[];
  /** The numbers of every step, kept or not. */
  numbers: HistorySummary["steps"];
}
