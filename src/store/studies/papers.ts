// The papers' tables that have been recomputed, and those that wait their turn.

import { create } from "zustand";
import type { TableRequest } from "../../workers/paper-jobs";
import type { Findings } from "../../workers/reporting";
import { quietly } from "../helpers";
import { runJob } from "../solving/jobs";

export interface TableState {
  findings?: Findings;
  /** Whether the slow rows are shown, and so computed. */
  full?: boolean;
  /** What the last whole run took. */
  seconds?: number;
  /** Why the last run broke off. */
  complaint?: string;
}

interface Papers {
  tables: Record<string, TableState>;
  /** The first is running. */
  queue: TableRequest[];
  stage?: string;
}

const KEY = "mesoscope.papers";

export const tableKey = ({ paper, experiment }: Omit<TableRequest, "labels">): string => `${paper} ${experiment}`;

export const usePapers = create<Papers>(() => ({
  tables: quietly(() => ({ ...JSON.parse(sessionStorage.getItem(KEY) ?? "") })) ?? {},
  queue: [],
}));

// A table can take minutes, so its results outlive a reload.
addEventListener("pagehide", () =>
  quietly(() => sessionStorage.setItem(KEY, JSON.stringify(usePapers.getState().tables))),
);

export function changeTable(key: string, change: TableState): void {
  usePapers.setState(({ tables }) => ({ tables: { ...tables, [key]: { ...tables[key], ...change } } }));
}

const findingsAt = (key: string): Findings => usePapers.getState().tables[key]?.findings ?? {};

let running: AbortController | undefined;

async function run(request: TableRequest, signal: AbortSignal): Promise<void> {
  const key = tableKey(request);
  const add = (found?: Findings) => found && changeTable(key, { findings: { ...findingsAt(key), ...found } });
  const others = Object.entries(findingsAt(key)).filter(([label]) => !request.labels.includes(label));
  changeTable(key, { findings: Object.fromEntries(others), seconds: undefined, complaint: undefined });
  const start = performance.now();
  const { value, complaint } = await runJob("recomputeTable", request, signal, ({ progress, findings }) => {
    usePapers.setState({ stage: progress.stage });
    add(findings);
  });
  if (!value) return changeTable(key, { complaint });
  add(value);
  changeTable(key, { seconds: (performance.now() - start) / 1000 });
}

/** One table at a time, since each uses every worker. A cancelled one has stopped before the next begins. */
async function workThrough(): Promise<void> {
  if (running) return;
  while (usePapers.getState().queue.length) {
    const [request] = usePapers.getState().queue;
    running = new AbortController();
    await run(request, running.signal);
    usePapers.setState(({ queue }) => ({ queue: queue.filter((other) => other !== request), stage: undefined }));
  }
  running = undefined;
}

export function recomputeTables(requests: TableRequest[]): void {
  usePapers.setState(({ queue }) => ({
    queue: [...queue, ...requests.filter((request) => !queue.some((other) => tableKey(other) === tableKey(request)))],
  }));
  void workThrough();
}

/** The rows found so far stay. */
export function cancelTables(keys: string[]): void {
  const { queue } = usePapers.getState();
  if (queue.length && keys.includes(tableKey(queue[0]))) running?.abort();
  usePapers.setState({ queue: queue.filter((request) => !keys.includes(tableKey(request))) });
}
