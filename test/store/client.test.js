import { expose } from "comlink";
import { expect, onTestFinished, test } from "vitest";
import { Client } from "../../src/workers/client";

test("a worker that is stuck in a cancelled job is replaced, and the next job never hears of it", async () => {
  let spawned = 0;
  const spawn = () => {
    const { port1, port2 } = new MessageChannel();
    const stuck = spawned++ === 0;
    expose({ configure() {}, cancel() {}, run: () => (stuck ? new Promise(() => {}) : { status: "done" }) }, port2);
    onTestFinished(() => port1.close());
    return { endpoint: port1, terminate: () => port1.close() };
  };
  const [client, unwanted] = [new Client(spawn, 1), new AbortController()];
  const first = client.run("measure", {}, unwanted.signal);
  client.dropAbandonedWork();
  expect(await Promise.race([first, new Promise((resolve) => setTimeout(resolve, 0, "running"))])).toBe("running");

  unwanted.abort();
  client.dropAbandonedWork();
  const next = client.run("medium", {}, new AbortController().signal);
  expect(await Promise.all([first, next])).toEqual([{ status: "cancelled" }, { status: "done" }]);
  expect(spawned).toBe(2);
});
