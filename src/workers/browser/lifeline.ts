// Browsers do not say when a worker has died. But a lock that it holds is released then.
import type { Thread } from "../supervised";

/** Called inside a worker, which then holds a lock for as long as it lives. */
export function holdLifeline(): void {
  const lifeline = `worker ${Math.random()}`;
  navigator.locks
    ?.request(lifeline, () => {
      postMessage({ lifeline });
      return new Promise(() => undefined);
    })
    .catch(() => undefined);
}

export function watched(worker: Worker, died: (reason: string) => void): Thread {
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    died(`A worker stopped: ${event.message || "it could not be loaded"}.`);
  });
  worker.addEventListener("message", ({ data }) => {
    if (data?.lifeline) void navigator.locks.request(data.lifeline, () => died("A worker stopped unexpectedly."));
  });
  return { endpoint: worker, terminate: () => worker.terminate() };
}
