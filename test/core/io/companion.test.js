import { expect, test } from "vitest";
import { companionNamedIn, keptApart, storable, withData } from "../../../src/core/io/companion";
import { packNumbers } from "../../../src/core/io/import/pack";
import { packWork, unpackDocument } from "../../../src/core/io/link";
import { loadWork } from "../../../src/core/io/work";
import { loadScene } from "../../../src/core/study/scene/load";

const numbers = (first) => packNumbers(new Float64Array(120).map((_, k) => first + Math.sqrt(k)));
const sceneOf = (first) =>
  loadScene({
    mesh: { coarse: [2, 2, 2], fine: [6, 5, 4] },
    medium: { grid: { shape: [6, 5, 4], values: numbers(first), valuesZ: numbers(7) } },
  });
const scene = sceneOf(1);
const { document, companion } = keptApart(scene, "rock");
const withValues = (change) => ({
  ...document,
  medium: { grid: { ...document.medium.grid, values: { ...document.medium.grid.values, ...change } } },
});

test("a scene comes back whole from its two files, and a small one stays in one", () => {
  expect(JSON.stringify(document)).not.toContain("zlib");
  expect(companionNamedIn(document)).toBe(companion.name);
  expect(loadScene(withData(JSON.parse(JSON.stringify(document)), companion.bytes))).toEqual(scene);
  expect(storable(scene, "rock")).toEqual({ document: scene });
});

test("the steps of a lesson store their data once", () => {
  const work = loadWork({ mesoscope: 1, lesson: { title: "Rock", steps: [{ scene }, { scene }] } });
  const apart = keptApart(work, "rock");
  expect(apart.companion).toEqual(companion);
  expect(withData(apart.document, companion.bytes)).toEqual(work);
});

test("other data get another name, and are refused under this one", () => {
  const other = keptApart(sceneOf(2), "rock").companion;
  expect(other.name).not.toBe(companion.name);
  for (const bytes of [other.bytes, companion.bytes.subarray(1), companion.bytes.with(99, ~companion.bytes[99])])
    expect(() => withData(document, bytes)).toThrow(`${companion.name} has changed`);
  expect(() => withData(withValues({ bytes: [0, companion.bytes.length] }), companion.bytes)).toThrow(/not the bytes/);
});

test("a link without its data is refused by the file's name", async () => {
  const linked = await unpackDocument(await packWork({ mesoscope: 1, scene: document }));
  expect(() => loadWork(linked)).toThrow(`kept in the file ${companion.name}`);
});

test.each(["../rock.mesodata", "data/rock.mesodata", "C:rock.mesodata", "notes.txt"])(
  "%s cannot be a companion",
  (file) => expect(() => companionNamedIn(withValues({ file }))).toThrow(/without a folder/),
);
