import { expect, test } from "vitest";
import { createEngine } from "../../src/core/runtime/engine";
import { nodeSpawn } from "../../src/workers/node/spawn";
import { Pool } from "../../src/workers/pool";
import { Supervised } from "../../src/workers/supervised";
import { readCase, study } from "../support";

const spawn = nodeSpawn(new URL("../../dist/node/helper.js", import.meta.url));

/** A pool whose threads can be watched and killed. */
async function watchedPool(count) {
  const watch = { threads: [], batches: 0 };
  const pool = new Pool((died) => {
    const thread = spawn(died);
    const post = thread.endpoint.postMessage;
    thread.endpoint.postMessage = (message, ...rest) => {
      post(message, ...rest);
      if (message.path?.[0] !== "run") return;
      watch.batches++;
      watch.onBatch?.(thread);
    };
    watch.threads.push(thread);
    return thread;
  }, count);
  await pool.start();
  return { pool, watch };
}

test.each(["flow-channels-cem", "heated-holes-gmsfem", "oscillatory-lod"])(
  "%s is the same to the last bit on one thread and on three",
  async (name) => {
    const { pool, watch } = await watchedPool(3);
    const [alone, shared] = [
      await study(readCase(name), { diagnose: true }),
      await study(readCase(name), { diagnose: true }, createEngine(pool.executors)).finally(() => pool.close()),
    ];
    expect(watch.batches).toBeGreaterThan(4);
    expect(shared.outcome.field).toEqual(alone.outcome.field);
    expect(shared.summary().diagnosis).toEqual(alone.summary().diagnosis);
  },
);

test("a helper's death rejects the solve, and its replacement finishes the next", async () => {
  const { pool, watch } = await watchedPool(2);
  const [scene, engine] = [readCase("channels-gmsfem"), createEngine(pool.executors)];
  watch.onBatch = (thread) => thread.terminate();
  await expect(study(scene, {}, engine)).rejects.toThrow(/worker stopped/);
  watch.onBatch = undefined;
  await pool.start();
  const again = await study(scene, {}, engine).finally(() => pool.close());
  expect(watch.threads).toHaveLength(2);
  expect(again.outcome.field).toEqual((await study(scene)).outcome.field);
});

test("a worker that runs out of memory is replaced", async () => {
  let started = 0;
  const worker = new Supervised(spawn, () => started++);
  await expect(worker.call(async () => new WebAssembly.Memory({ initial: 1, maximum: 1 }).grow(1))).rejects.toThrow(
    /ran out of memory/,
  );
  expect(await worker.call((remote) => remote.heapBytes()).finally(() => worker.stop())).toBe(0);
  expect(started).toBe(2);
});
