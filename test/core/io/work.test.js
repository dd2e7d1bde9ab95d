import { readFileSync } from "node:fs";
import { crc32, deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { csvLines, parseCsv } from "../../../src/core/io/csv";
import { taggedPng, taggedSvg } from "../../../src/core/io/figure-tag";
import { packWork, unpackDocument } from "../../../src/core/io/link";
import { readWork } from "../../../src/core/io/open";
import { partsOfText } from "../../../src/core/io/step-text";
import { loadWork } from "../../../src/core/io/work";
import { expectNear, readCase, solve } from "../../support";

const unpackWork = async (fragment) => loadWork(await unpackDocument(fragment));

const fixture = (name) => readFileSync(new URL(`../../fixtures/v1/${name}`, import.meta.url));
const work = loadWork({
  mesoscope: 1,
  scene: readCase("twin-channels"),
  view: { layout: 2, selection: [0.1, 0.9], camera: { zoom: 3 } },
});
const asVersion2 = (text) => JSON.parse(String(text).replace(/"version": ?1/g, '"version":2'));
const linkOf = (text) => `v1=${deflateSync(text).toString("base64url")}`;

test("a link, a file and an autosave of version 1 open whole, and solve to the known error", async () => {
  const stored = asVersion2(fixture("work.mesoscope.json"));
  const opened = [
    await unpackWork(String(fixture("link.txt")).split("#")[1]),
    await readWork(fixture("work.mesoscope.json")),
    loadWork(JSON.parse(fixture("autosave.json")).work),
  ];
  for (const each of opened) expect(each).toMatchObject(stored);
  expect((await readWork(fixture("scene.json"))).scene).toMatchObject(asVersion2(fixture("scene.json")));
  expectNear((await solve(opened[0].scene)).errors.energy, readCase("expected")["twin-channels"].errors.energy, 1e-4);
});

test("saved work with each problem, method and kind of mesh opens whole", () => {
  const works = String(fixture("works.jsonl")).trim().split("\n");
  for (const line of works) expect(loadWork(JSON.parse(line))).toMatchObject(asVersion2(line));
});

test("a link gives back its work, even wrapped by a mail program", async () => {
  const link = await packWork(work);
  expect(link).toMatch(/^v1=[\w-]+$/);
  for (const text of [link, `${link.slice(0, 70)}%0A${link.slice(70)}).`]) expect(await unpackWork(text)).toEqual(work);
});

test("a link cut anywhere, or with a letter changed, is called damaged", async () => {
  const link = await packWork(work);
  const changed = `${link.slice(0, 99)}${link[99] === "A" ? "B" : "A"}${link.slice(100)}`;
  for (const text of [
    changed,
    ...[2, 3, 4, 50, 333, link.length - 9, link.length - 1].map((length) => link.slice(0, length)),
  ]) {
    await expect(unpackWork(text)).rejects.toThrow(/cut short or damaged/);
  }
});

test("a newer link or file says so", async () => {
  await expect(unpackWork("v2=abc")).rejects.toThrow(/newer Mesoscope/);
  expect(() => loadWork({ mesoscope: 2, anything: 1 })).toThrow(/newer Mesoscope/);
});

test("a link or a file past the limit is refused", async () => {
  await expect(unpackWork(linkOf(Buffer.alloc(2e8, " ")))).rejects.toThrow(/limit of 32 MB/);
  await expect(readWork(Buffer.alloc(32e6 + 1, " "))).rejects.toThrow(/limit of 32 MB/);
});

const text = JSON.stringify({ ...readCase("twin-channels"), problem: { type: "diffusion", source: "2×x" } }, null, 2);

test.each([
  ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
  ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["a stray byte in a comment", Buffer.concat([Buffer.from("// \xe9\n", "latin1"), Buffer.from(text)])],
  ["comments and a trailing comma", Buffer.from(`// mine\n${text.replace(/\n}$/, ",\n}")}`)],
])("a scene saved with %s opens as a clean one does", async (_, bytes) => {
  expect(await readWork(bytes)).toEqual(loadWork(JSON.parse(text)));
});

test.each([
  ['{\n  "mesh": {"refine": 3\n  "coarse": [2, 2]}}', /comma expected at line 3, column 3/],
  ['{"mesh": ', /ends too early/],
  [" \n", /empty/],
  ["[".repeat(1e5), /nested too deeply/],
  ["<svg></svg>", /carries no scene/],
])("broken file %# is refused with its fault", (contents, message) =>
  expect(readWork(Buffer.from(contents))).rejects.toThrow(message),
);

test("a tagged figure reopens its work, and stays a valid PNG", async () => {
  const png = Buffer.from(
    "89504e470d0a1a0a0000000d49484452000000010000000108000000003a7e9b550000000049454e44ae426082",
    "hex",
  );
  const tagged = Buffer.from(taggedPng(png, await packWork(work)));
  const end = 41 + tagged.readUInt32BE(33);
  expect(tagged.readUInt32BE(end)).toBe(crc32(tagged.subarray(37, end)));
  expect(await readWork(tagged)).toEqual(work);
  expect(await readWork(Buffer.from(taggedSvg('<svg width="1"></svg>', await packWork(work))))).toEqual(work);
  await expect(readWork(png)).rejects.toThrow(/carries no scene/);
});

test("a step's text tells formulas and live numbers from prices and typos", () => {
  const kinds = partsOfText("$5 and $10, {errors.enrgy}; $a$ $$b$$ {errors.l2}").filter(({ source }) => source.trim());
  expect(kinds.map(({ kind, source }) => `${kind} ${source}`)).toEqual([
    "text $5 and $10, {errors.enrgy}; ",
    "tex a",
    "display b",
    "live errors.l2",
  ]);
});

test("CSV keeps text as text, and numbers as numbers", () => {
  expect(parseCsv(csvLines([["=1+1", "-x", -2, 'a,"b"', undefined]])).rows).toEqual([
    ["'=1+1", "'-x", "-2", 'a,"b"', ""],
  ]);
});
