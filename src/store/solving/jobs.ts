import type { Answer } from "../../workers/answer";
import { coordinator, referenceWorker } from "../../workers/browser/clients";
import type { Report } from "../../workers/reporting";
import type { JobInput, JobName, JobOutput } from "../../workers/service";
import { currentScene } from "../editing/scene";
import { notify } from "../session";
import { inPlainWords } from "../wording/complaints";
import { useResults } from "./results";

/** A line of work in which the newest request wins. */
export class Lane {
  private controller?: AbortController;

  constructor(private readonly name: string) {}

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

/** Runs a job on the worker that it belongs to, and once more if that worker is lost. */
export async function runJob<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  signal: AbortSignal,
  onReport?: (report: Report) => void,
): Promise<Answer<JobOutput<Name>>> {
  const client = ["measure", "medium", "compareSolution", "read"].includes(name) ? referenceWorker : coordinator;
  const answer = await client.run(name, input, signal, onReport);
  if (answer.status !== "lost") return answer;
  notify(`${answer.message} It was replaced, and the work started again.`);
  return client.run(name, input, signal, onReport);
}

/** Why a job gave nothing, if that is worth saying. */
export function complaintOf(answer: Answer<unknown>): string | undefined {
  if (answer.status === "refused") return inPlainWords(answer.refusal, currentScene());
  if (answer.status === "lost") return `${answer.message} That happened twice, so try a coarser mesh.`;
  return answer.status === "failed" ? `The solver failed: ${answer.message}` : undefined;
}

export async function workerMemory(): Promise<{ cache: number; heaps: number }> {
  const [a, b] = await Promise.all([coordinator.memory(), referenceWorker.memory()]);
  return { cache: a.cache + b.cache, heaps: a.heaps + b.heaps };
}
