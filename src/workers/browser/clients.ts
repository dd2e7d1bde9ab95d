import { Client } from "../client";
import type { Spawn } from "../supervised";
import { fitToDevice, workerName } from "./device";
import { watched } from "./lifeline";

fitToDevice();

const spawn: Spawn = (died) =>
  watched(new Worker(new URL("./service.ts", import.meta.url), { type: "module", name: workerName() }), died);

/** One core is left to the page. Past eight, copying outweighs the gain. */
export const coordinator = new Client(spawn, Math.max(2, Math.min(8, navigator.hardwareConcurrency - 1)));

/** The fine solve has a worker of its own, so that nothing waits behind it. */
export const referenceWorker = new Client(spawn, 1);
