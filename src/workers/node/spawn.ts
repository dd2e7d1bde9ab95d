import { Worker } from "node:worker_threads";
import nodeEndpoint from "comlink/dist/umd/node-adapter.js";
import type { Spawn } from "../supervised";

/** `entry` is the built helper, since Node cannot start a worker from TypeScript. */
export const nodeSpawn =
  (entry: URL): Spawn =>
  (died) => {
    const worker = new Worker(entry);
    worker.on("error", (error) => died(`A worker stopped: ${error.message}`));
    worker.on("exit", () => died("A worker stopped unexpectedly."));
    return { endpoint: nodeEndpoint(worker), terminate: () => void worker.terminate() };
  };
