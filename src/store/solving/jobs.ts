import type { RefusalData } from "../../core/scene/refusal";
import type { Answer } from "../../workers/answer";
import { coordinator, referenceWorker } from "../../workers/browser/clients";
import type { Client } from "../../workers/client";
import type { Report } from "../../workers/reporting";
import type { JobInput, JobName, JobOutput } from "../../workers/service";
import { currentScene } from "../editing/scene";
import { notify } from "../session";
import { inPlainWords } from "../wording/complaints";
import { useResults } from "./results";

/** A line of work in which the newest request wins. */
export class Lane {
  static readonly named = new Map<string, Lane>();
  private controller?: AbortController;

  constructor(private readonly name: string) {
    Lane.named.set(name, this);
  }

  get busy(): boolean {
    return this.controller !== undefined;
  }

  /** Cancels what is running, and starts `work`. It must change nothing once its signal has aborted. */
  async start(stage: string, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.controller?.abort();
    const controller = new AbortController();
    this.controller = controller;
    this.report({ progress: { stage, done: 0, total: 0 } });
    try {
      await work(controller.signal);
    } finally {
      if (this.controller === controller) this.cancel();
    }
  }

  cancel(): void {
    if (!this.controller) return;
    this.controller.abort();
    this.controller = undefined;
    useResults.setState(({ running: { [this.name]: _, ...running } }) => ({ running }));
  }

  report = ({ progress }: Report): void => {
    useResults.setState(({ running }) => ({ running: { ...running, [this.name]: progress } }));
  };
}

/** A job's value, or why it gave none. A cancelled job has neither. */
export interface JobResult<T> {
  value?: T;
  complaint?: string;
  refusal?: RefusalData;
}

export function resultOf<T>(answer: Answer<T>): JobResult<T> {
  if (answer.status === "done") return { value: answer.value };
  if (answer.status === "refused")
    return { refusal: answer.refusal, complaint: inPlainWords(answer.refusal, currentScene()) };
  if (answer.status === "lost") return { complaint: `${answer.message} That happened twice, so try a coarser mesh.` };
  return answer.status === "failed" ? { complaint: `The solver failed: ${answer.message}` } : {};
}

const clientFor = (name: JobName): Client =>
  ["measure", "measureTrial", "examine", "fineFluxes", "medium", "compareSolution", "read"].includes(name)
    ? referenceWorker
    : coordinator;

/** Runs a job on the worker that it belongs to, and once more if that worker is lost. */
export async function runJob<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  signal: AbortSignal,
  onReport?: (report: Report) => void,
  client = clientFor(name),
): Promise<JobResult<JobOutput<Name>>> {
  const answer = await client.run(name, input, signal, onReport);
  if (answer.status !== "lost") return resultOf(answer);
  notify(`${answer.message} It was replaced, and the work started again.`);
  return resultOf(await client.run(name, input, signal, onReport));
}

export async function workerMemory(): Promise<{ cache: number; heaps: number }> {
  const [a, b] = await Promise.all([coordinator.memory(), referenceWorker.memory()]);
  return { cache: a.cache + b.cache, heaps: a.heaps + b.heaps };
}
