import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Refusal } from "../../../../src/core/scene/refusal";
import { bytesOf, FIXTURES, fixture, read } from "./support";

const named = (pattern) => readdirSync(FIXTURES).filter((name) => pattern.test(name));
const SAMPLES = {
  ...Object.fromEntries(
    ["npy", "npz", "mat", "mtx", "png", "jpg"].map((kind) => [kind, named(RegExp(`\\.${kind}$`)).map(fixture)]),
  ),
  tif: named(/(?<!(black|white)-runs)\.tif$/).map(fixture),
  table: ['Title\n"",x,y,k\n0,0,0,1.5\n1,1,0,2\n2,0,1,3\n3,1,1,4e2\n', "# a\n1,5;2\n3;4,25\n", "2 3\n1 2 3\n4 5 6\n"],
  eclipse: ["-- a\nSPECGRID\n2 1 2 1 F /\nPERMX\n2*0.5 1 2 /\nCOPY\nPERMX PERMY /\n/\n"],
  esri: ["ncols 2\nnrows 2\nxllcorner 5\nyllcenter 1\ncellsize 2\nNODATA_value -9\n1 2\n-9 4.5\n"],
  gslib: ["A\n2 2 1 1 0 0 0 1 1 1\nk\np\n1 2\n3 4\n", "A\ngrid\n2 1\n0 0\n1 1\n1\nk\n1\n2\n"],
};

const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 255, ...bytesOf('\n ,;"/*#.-09')));
const mutation = fc.tuple(fc.constantFrom("flip", "set", "set", "insert", "delete", "truncate"), fc.nat(), byte);

function mutate(bytes, [kind, place, value]) {
  const at = place % (bytes.length || 1);
  if (kind === "truncate") return bytes.slice(0, at);
  const put = { flip: [bytes[at] ^ (1 << (value % 8))], set: [value], insert: [value, bytes[at]], delete: [] }[kind];
  return bytes.toSpliced(at, 1, ...put);
}

test.each(Object.keys(SAMPLES))("a mutated %s file is read whole or refused with a cause", async (kind) => {
  const outcomes = new Set();
  const changes = fc.noBias(fc.array(mutation, { minLength: 1, maxLength: 3 }));
  const property = fc.asyncProperty(fc.constantFrom(...SAMPLES[kind]), changes, async (sample, mutations) => {
    const file = await read(Uint8Array.from(mutations.reduce(mutate, [...bytesOf(sample)]))).catch((error) => error);
    outcomes.add(file instanceof Error);
    if (file instanceof Error) {
      expect(file).toBeInstanceOf(Refusal);
      // readData words any other error this way.
      expect(file.message).not.toMatch(/^Reading this file failed/);
      return;
    }
    expect(file.arrays.length).toBeGreaterThan(0);
    for (const { shape, values, spacing = [], origin = [] } of file.arrays) {
      expect(shape.every((size) => Number.isInteger(size) && size > 0)).toBe(true);
      expect(values.length).toBe(shape.reduce((all, size) => all * size));
      expect([...spacing, ...origin].every(Number.isFinite)).toBe(true);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(outcomes.size).toBe(2);
});
