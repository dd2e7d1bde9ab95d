import { expect, test } from "vitest";
import { meshFacts } from "../../../../src/core/io/read/mesh";
import { seededRandom } from "../../../../src/core/linalg/random";
import { Refusal } from "../../../../src/core/scene/refusal";
import { folderOf } from "./folder";

const WORDS = [
  "-",
  "0",
  "1",
  "3",
  ".5",
  " ",
  "\n",
  "<",
  '"',
  "=",
  "e300",
  "99999999999",
  "nan",
  "\0",
  "\xff\xff\xff\x7f",
];

function expectSound(file) {
  for (const { shape, values, spacing = [], origin = [], diagonal = [] } of file.arrays) {
    expect(shape.every((size) => Number.isInteger(size) && size > 0)).toBe(true);
    for (const each of [values, ...diagonal]) expect(each.length).toBe(shape.reduce((all, size) => all * size));
    expect(spacing.every((size) => size > 0 && size < Infinity) && origin.every(Number.isFinite)).toBe(true);
  }
  if (file.kind !== "mesh") return;
  const { area, cells } = meshFacts(file.mesh);
  expect(area).toBeGreaterThan(0);
  for (const { components, values } of file.mesh.cellFields) expect(values.length).toBe(components * cells);
}

test.each([
  ["volumes", /\.tif$/],
  ["volumes", /\.(mhd|mha)$/],
  ["volumes", /\.(nrrd|nhdr)$/],
  ["vtk", /\.vtk$/],
  ["vtk", /\.vt[irups]$/],
  ["vtk", /\.msh$/],
])("%s %s, damaged at random, are read whole or refused with a cause", async (folder, pattern) => {
  const { names, bytes, open } = folderOf(folder);
  const samples = names(pattern).map((name) => Buffer.from(bytes(name)).toString("latin1"));
  const random = seededRandom(7);
  const below = (count) => Math.floor(random() * count);
  const outcomes = new Set();
  for (let trial = 0; trial < Number(process.env.MESOSCOPE_TRIALS ?? 600); trial++) {
    let text = samples[below(samples.length)];
    for (let edits = 1 + below(2); edits > 0; edits--) {
      const at = below(text.length);
      const word = below(3) ? WORDS[below(WORDS.length)] : String.fromCharCode(below(256));
      text = text.slice(0, at) + word + text.slice(at + (below(4) ? word.length : below(12)));
    }
    const file = await open(Buffer.from(text, "latin1")).catch((error) => error);
    outcomes.add(file instanceof Refusal);
    // readData words any other error this way.
    if (file instanceof Refusal) expect(file.message, `trial ${trial}`).not.toMatch(/^Reading this file failed/);
    else expectSound(file);
  }
  expect(outcomes.size).toBe(2);
});
