import { Client } from "../client";
import type { Spawn } from "../supervised";
import { fitToDevice, workerName } from "./device";
import { watched } from "./lifeline";

fitToDevice();

const spawn: Spawn = (died) =>
  watched(new Worker(new URL("./service.ts", import.meta.url), { type: "module", name: workerName() }), died);

/** One core is left to the page. Past eight, copying outweighs the gain. */
const THREADS = Math.max(2, Math.min(8, navigator.hardwareConcurrency - 1));

export const coordinator = new Client(spawn, THREADS);

/** The fine solve has a worker of its own, so that nothing waits behind it. */
export const referenceWorker = new Client(spawn, 1);

/** Each solves whole points of a sweep. A worker starts only when it is given a job. */
export const sweepWorkers = Array.from({ length: THREADS }, () => new Client(spawn, 1));
