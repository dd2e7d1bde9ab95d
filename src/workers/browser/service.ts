import { expose } from "comlink";
import { Pool } from "../pool";
import { Service } from "../service";
import type { Spawn } from "../supervised";
import { holdLifeline, watched } from "./lifeline";

const spawnHelper: Spawn = (died) =>
  watched(new Worker(new URL("./helper.ts", import.meta.url), { type: "module" }), died);

expose(new Service((threads) => new Pool(spawnHelper, threads)));
holdLifeline();
