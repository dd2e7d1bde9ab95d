import { expose } from "comlink";
import { Pool } from "../pool";
import { Service } from "../service";
import type { Spawn } from "../supervised";
import { fitToWorkerName, workerName } from "./device";
import { holdLifeline, watched } from "./lifeline";

const spawnHelper: Spawn = (died) =>
  watched(new Worker(new URL("./helper.ts", import.meta.url), { type: "module", name: workerName() }), died);

fitToWorkerName();
expose(new Service((threads) => new Pool(spawnHelper, threads)));
holdLifeline();
