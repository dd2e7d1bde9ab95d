// The job behind the Papers page. Rows hold functions, which cannot be sent, so the worker loads the paper itself.
import { loadPaper } from "../content/papers";
import { type Finding, recompute } from "../content/papers/runner";
import type { Engine } from "../core/runtime/engine";
import { answerFor } from "./answer";
import type { Findings, Reporting } from "./reporting";

export type { Finding };

/** Some rows of one experiment, by their labels. */
export interface TableRequest {
  paper: string;
  experiment: string;
  labels: string[];
}

/** Reports each row as it is found, and returns them all, since a last report may arrive after the answer. */
export async function recomputeTable(
  { paper, experiment, labels }: TableRequest,
  engine: Engine,
  { signal, onProgress, found }: Reporting,
): Promise<Findings> {
  const { experiments } = await loadPaper(paper);
  const rows = experiments.find(({ id }) => id === experiment)?.rows.filter(({ label }) => labels.includes(label));
  if (rows?.length !== labels.length) throw new Error("This table has changed since the page was loaded. Reload it.");
  const findings: Findings = {};
  let done = 0;
  // A worker that is out of memory is no use to the next row either, and the page will replace it.
  const fatal = (error: unknown) => answerFor(error).status === "lost";
  for await (const finding of recompute(rows, engine, { signal, onProgress, fatal })) {
    const { label } = rows[done++];
    findings[label] = finding;
    found({ [label]: finding });
  }
  return findings;
}
