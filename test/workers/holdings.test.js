import { expect, test } from "vitest";
import { buffersOf } from "../../src/core/runtime/cache";
import { createEngine } from "../../src/core/runtime/engine";
import { inLine } from "../../src/core/runtime/schedule";
import { Holdings, Ledger } from "../../src/workers/holdings";
import { readCase, study } from "../support";

const bytesOf = (value) => [...buffersOf(value)].reduce((total, { byteLength }) => total + byteLength, 0);

/** A helper on this thread, whose messages are copied as a worker's are. `sent` counts their bytes by task. */
function helperWith(budget) {
  const [ledger, holdings, sent] = [new Ledger(budget), new Holdings(), { afresh: 0 }];
  const run = async (task, inputs, keys) => {
    const { parcel, arrived } = ledger.pack(inputs, keys);
    sent[task.name] = (sent[task.name] ?? 0) + bytesOf(parcel);
    sent[`all of ${task.name}`] = (sent[`all of ${task.name}`] ?? 0) + bytesOf(inputs);
    sent.afresh += parcel.afresh;
    const batch = await inLine.run(task, holdings.open(structuredClone(parcel)));
    holdings.keep(keys, batch.outputs);
    const reply = structuredClone(batch);
    arrived(reply.outputs);
    return reply;
  };
  return { helper: { lanes: 3, run }, sent };
}

const fieldOf = async (engine) =>
  (await study(readCase("flow-channels-cem"), { reference: false, diagnose: false }, engine)).outcome.field;

test("a helper is not sent the cells that it has condensed itself", async () => {
  const { helper, sent } = helperWith(Infinity);
  expect(await fieldOf(createEngine([helper]))).toEqual(await fieldOf());
  expect(sent["cem-patch"]).toBeLessThan(sent["all of cem-patch"] / 5);
});

test("helpers that read each other's outputs, or have to drop their holdings, give the same result", async () => {
  const { helper, sent } = helperWith(2e5);
  expect(await fieldOf(createEngine([helper, inLine, helperWith(Infinity).helper]))).toEqual(await fieldOf());
  expect(sent.afresh).toBeGreaterThan(1);
});
