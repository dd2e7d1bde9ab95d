import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { partOf } from "../../../../src/core/io/import/part";
import { Refusal } from "../../../../src/core/scene/refusal";
import { bytesOf, FIXTURES, fixture, read } from "./support";

const named = (pattern) => readdirSync(FIXTURES).filter((name) => pattern.test(name));
const SAMPLES = {
  ...Object.fromEntries(
    ["npy", "npz", "mat", "mtx", "png", "jpg"].map((kind) => [kind, named(RegExp(`\\.${kind}$`)).map(fixture)]),
  ),
  tif: named(/(?<!(black|white)-runs)\.tif$/).map(fixture),
  table: ['Title\n"",x,y,k\n0,0,0,1.5\n1,1,0,2\n2,0,1,3\n3,1,1,4e2\n', "# a\n1,5;2\n3;4,25\n", "2 3\n1 2 3\n4 5 6\n"],
  pivot: ["y,5,15,25\n1,2.5,,4\n3,7,1,9\n", "1,,3\n,,\n4,5,\n", "0110\n1001\n0011\n"],
  eclipse: [
    "-- a\nSPECGRID\n2 1 2 1 F /\nPERMX\n2*0.5 1 2 /\nCOPY\nPERMX PERMY /\n/\n",
    "PERMX\n1 2* 3 /\nPORO\n4*.2 /\nMULTIPLY\nPERMX 2 /\n/\nMULTX\n3*1 0 /\nDX\n1 2 1 2 /\n",
    `RUNSPEC\nTITLE\nA\nDIMENS\n2 2 2 /\nGRID\nDXV\n1 2 /\nDY\n4*1 /\nDZ\n8*2 /\nTOPS\n4*9 /\nEQUALS\nPERMX 5 /\nPORO .1 /
PERMY 2 1 1 2* 2 2 /\n/\nBOX\n1 2 1 1 1 1 /\nPERMX\n7 8 /\nENDBOX\nOPERATE\nPERMZ 6* MULTA PERMX 2 1 /\n/\nMINPV\n.3 /\nEND`,
    `DIMENS\n2 2 1 /\nPERMX\n4*1 /\nFAULTS\nF 1 1 1 2 1 1 X /\n/\nMULTFLT\nF 0 /\n/\nMULTNUM\n1 1 2 2 /\nMULTREGT\n1 2 0 /\n/
NNC\n1 1 1 2 2 1 5 /\n/\nCOPYBOX\nPERMX 1 1 4* 2 2 /\n/\nCARFIN\nL 1 1 1 1 1 1 2 2 1 /\nPERMX\n4*2 /\nENDFIN\nPINCH\n/`,
    "SPECGRID\n1 1 1 /\nCOORD\n0 0 0 0 0 1 2 0 0 2 0 1\n0 3 0 0 3 1 2 3 0 2 3 1 /\nZCORN\n4*0 4*1 /\nPERMX\n5 /\n",
  ],
  surfer: ["DSAA\n2 2\n0 1\n0 3\n1 4\n1 2\n1.70141e38 4\n"],
  octave: [
    "# name: K\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n 3 4\n\n# name: c\n# type: int8 matrix\n# ndims: 2\n 1 2\n 1\n 2\n",
    "# name: s\n# type: scalar struct\n# length: 1\n# name: a\n# type: sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n1 2 5\n",
  ],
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
    for (const array of file.arrays) {
      const { shape, values, spacing = [], origin = [] } = array;
      expect(shape.every((size) => Number.isInteger(size) && size > 0)).toBe(true);
      expect(values.length).toBe(shape.reduce((all, size) => all * size));
      expect(spacing.every((side) => Math.abs(side) !== Infinity) && origin.every(Number.isFinite)).toBe(true);
      try {
        const part = partOf(array, {});
        expect([...(part.spacing ?? []), ...(part.origin ?? [])].every(Number.isFinite)).toBe(true);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(outcomes.size).toBe(2);
});
