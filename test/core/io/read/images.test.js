import { crc32, deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { expectRamp, expectRefusal, firstArray, fixture, ramp, read, tabulate } from "./support";

const same = (value) => value;
const deep = (value) => 200 * value;
const odd = (value) => value % 2;
const luminance = (v) => Math.round((299 * v + 587 * (255 - v) + 114 * (v >> 1)) / 1000);
const inBoth = (name, ...rest) => ["png", "tif"].map((kind) => [`${name}.${kind}`, ...rest]);

test.each([
  ...inBoth("1-bit", odd),
  ...inBoth("8-bit", same),
  ...inBoth("16-bit", deep),
  ...inBoth("colour", luminance, /luminance/),
  ...inBoth("alpha", same, /Transparency/),
  ...inBoth("grey-palette", (value) => [200, 10, 90, 255][value % 4], /grey levels/),
  ...inBoth("colour-palette", (value) => value % 4, /indices/),
  ...["sub", "up", "avg", "paeth"].map((filter) => [`filter-${filter}.png`, deep]),
  ...[1, 2, 4, 8].map((bits) => [`interlaced-${bits}.png`, (value) => value % 2 ** bits]),
  ...["runs", "3", "3-mixed", "4"].map((coding) => [`fax-${coding}.tif`, odd]),
  ["drawing.png", same, /opacity/],
  ["equal-luminance.png", (value) => 76 + odd(value), /moved apart/],
  ["packbits.tif", (value) => value >> 6],
  ["predictor.tif", deep],
  ["tiles.tif", deep],
  ["planes.tif", luminance, /luminance/],
  ["white-is-zero.tif", (value) => 255 - value, /stored ones/],
])("%s", async (name, change, note = /^$/) => {
  const { arrays, notes } = await read(fixture(name));
  expectRamp(arrays[0], [19, 21], change);
  expect(arrays[0]).toMatchObject({ axes: "rows", content: "image" });
  expect(notes.join()).toMatch(note);
});

test.each([
  ["lzw.tif", [80, 90], same, "image"],
  ["signed.tif", [3, 5], (value) => value - 125, "image"],
  ["float.tif", [3, 5], (value) => value / 4, undefined],
  ["float-predictor.tif", [3, 5], (value) => value / 4, undefined],
  ["stack.tif", [2, 3, 4], same, "image"],
  ["imagej.tif", [2, 3, 4], same, "image"],
])("%s", async (name, shape, change, content) => {
  const array = await firstArray(fixture(name));
  expectRamp(array, shape, change);
  expect(array.content).toBe(content);
});

test.each([
  ["black", 0],
  ["white", 1],
])("fax codes for every length of %s run", async (colour, first) => {
  const { shape, values } = await firstArray(fixture(`fax-${colour}-runs.tif`));
  expect(shape).toEqual([106, 2700]);
  const run = (row) => (row < 64 ? row : 64 * (row - 63));
  const wrong = values.findIndex((value, k) => value !== (k % 2700 < run(Math.floor(k / 2700)) ? first : 1 - first));
  expect(wrong).toBe(-1);
});

test.each(["baseline", "progressive", ...[2, 3, 4, 5, 6, 7, 8].map((tag) => `turned-${tag}`)])(
  "%s.jpg",
  async (name) => {
    const array = await firstArray(fixture(`${name}.jpg`));
    expect(array.shape).toEqual([24, 40]);
    expect([...array.values]).toEqual(tabulate(array, (index) => ramp(index.map((i) => i >> 3))));
  },
);

function png(width, height, rows) {
  const word = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const chunk = (type, ...parts) => {
    const content = Buffer.concat([Buffer.from(type), ...parts]);
    return [word(content.length - 4), content, word(crc32(content))];
  };
  const header = chunk("IHDR", word(width), word(height), Buffer.of(8, 0, 0, 0, 0));
  return Buffer.concat([
    fixture("8-bit.png").subarray(0, 8),
    ...header,
    ...chunk("IDAT", deflateSync(rows)),
    ...chunk("IEND"),
  ]);
}

function edited(name, edit) {
  const bytes = Buffer.from(fixture(name));
  edit(bytes);
  return bytes;
}

// Pillow puts its directory at byte 8, with the width and the height first.
const tiffOf = (size) => edited("8-bit.tif", (bytes) => [18, 30].map((at) => bytes.writeUInt32LE(size, at)));
const jpegOf = (size) =>
  edited("baseline.jpg", (bytes) =>
    [5, 7].map((at) => bytes.writeUInt16BE(size, bytes.indexOf("ffc0", 0, "hex") + at)),
  );

test.each([
  [/more than its header declares/, png(2, 2, Buffer.alloc(1e7))],
  [/less than its header declares/, png(2, 2, Buffer.alloc(5))],
  [/64 million/, png(9000, 9000, Buffer.alloc(5))],
  [/64 million/, tiffOf(9000)],
  [/64 million/, jpegOf(9000)],
  [/cut short/, jpegOf(5000)],
  [/circle/, edited("8-bit.tif", (bytes) => bytes.writeUInt32LE(8, 10 + 12 * bytes[8]))],
  [/checksum/, edited("8-bit.png", (bytes) => bytes[60]++)],
  [/Zstandard/, fixture("zstandard.tif")],
  ...["8-bit.png", "8-bit.tif", "lzw.tif", "progressive.jpg"].map((name) => [
    /cut short/,
    fixture(name).subarray(0, -20),
  ]),
])("refusal %#: %s", (message, bytes) => expectRefusal(bytes, message));
