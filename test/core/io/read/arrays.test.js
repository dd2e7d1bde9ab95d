import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { LARGEST_FILE } from "../../../../src/core/io/read/data";
import { expectRamp, expectRefusal, firstArray, fixture, ramp, read } from "./support";

const holes = (value) => (value % 3 === 1 ? value / 4 : 0);
const latin1 = (text) => new Uint8Array(Buffer.from(text, "latin1"));
const edited = (name, from, to) => latin1(Buffer.from(fixture(name)).toString("latin1").replace(from, to));

describe("NumPy", () => {
  test.each("i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8".split(" "))("%s in both byte orders", async (type) => {
    const { arrays } = await read(fixture(`${type}.npz`));
    expect(arrays.map(({ name }) => name)).toEqual(["little", "big"]);
    for (const array of arrays) expectRamp(array, [3, 5], (v) => ({ i: v - 125, u: v, f: v / 4 - 9 })[type[0]]);
  });

  test.each(["cube.npy", "fortran-v2.npy", "fortran-v3.npy"])("%s", async (name) => {
    expectRamp(await firstArray(fixture(name)), [2, 3, 4]);
  });

  test("a Buffer that starts inside its memory", async () => {
    expectRamp(await firstArray(Buffer.concat([Buffer.alloc(3), fixture("cube.npy")]).subarray(3)), [2, 3, 4]);
  });

  test("truth values, wide integers and text in one archive", async () => {
    const { arrays, notes } = await read(fixture("stored.npz"));
    expectRamp(arrays[0], [3, 5], (value) => value % 2);
    expect(arrays[0]).toMatchObject({ content: "boolean", axes: "unknown" });
    expect([...arrays[1].values]).toEqual([-(2 ** 40) - 1, 2 ** 53]);
    expect(notes).toEqual(['Passed over "title", which holds text.']);
  });

  test("zip64", async () => expectRamp((await read(fixture("zip64.npz"))).arrays[1], [2, 3, 4]));

  test.each(["csr", "csc", "coo"])("a sparse matrix in %s form", async (layout) => {
    expectRamp(await firstArray(fixture(`${layout}.npz`)), [3, 5], holes);
  });

  test("an archive is held to the size that it declares", async () => {
    const declaring = (size) => {
      const bytes = Buffer.from(zipSync({ "a.npy": new Uint8Array(1e6) }));
      bytes.writeUInt32LE(size, bytes.indexOf("PK\x01\x02") + 24);
      return bytes;
    };
    await expectRefusal(declaring(100), /more than its header declares/);
    await expectRefusal(declaring(1e9), /limit of 512 MB/);
  });
});

describe("MATLAB", () => {
  test.each(["plain.mat", "packed.mat"])("%s", async (name) => {
    const { arrays, notes } = await read(fixture(name));
    expect(arrays.map((array) => array.name)).toEqual(["k", "mask", "rock.perm", "basis"]);
    expectRamp(arrays[0], [2, 3, 4], (value) => value / 4);
    expectRamp(arrays[1], [3, 5], (value) => value % 2);
    expect(arrays[1].content).toBe("boolean");
    expectRamp(arrays[2], [3, 5]);
    expectRamp(arrays[3], [3, 5], holes);
    expect(notes.join()).toMatch(/"title".*text.*"rock.cells".*cell array.*"z".*complex/);
  });

  test("big-endian doubles stored as integers", async () => {
    expectRamp(await firstArray(fixture("big-endian.mat")), [3, 5]);
  });
});

describe("Matrix Market", () => {
  test.each(["array", "coordinate"])("%s", async (layout) => {
    const matrix = (kind) => firstArray(fixture(`${layout}-${kind}.mtx`));
    expectRamp(await matrix("general"), [3, 5], holes);
    expectRamp(await matrix("symmetric"), [4, 4], (value, [i, j]) => value + ramp([j, i]));
    expectRamp(await matrix("skew"), [4, 4], (value, [i, j]) => value - ramp([j, i]));
  });

  test("pattern", async () => {
    expectRamp(await firstArray(fixture("pattern.mtx")), [3, 5], (value) => Math.sign(holes(value)));
  });
});

const market = (rest) => `%%MatrixMarket matrix coordinate real general\n${rest}`;

test.each([
  [/empty/, ""],
  [/complex numbers/, fixture("complex.npy")],
  [/Python objects/, fixture("object.npy")],
  [/cut short/, fixture("cube.npy").subarray(0, -1)],
  [/cut short/, fixture("f8.npz").subarray(0, -30)],
  [/cut short/, fixture("packed.mat").subarray(0, -1)],
  [/checksum/, edited("stored.npz", "False", "True ")],
  [/9999 × 9999 .* 64 million/, edited("cube.npy", "(2, 3, 4), }   ", "(9999, 9999), }")],
  [/100000 × 100000 .* 64 million/, fixture("vast.npz")],
  [/version 4.*-v7/, fixture("v4.mat")],
  [/no HDF5 data/, `${"MATLAB 7.3 MAT-file".padEnd(124)}\0\x02IM`],
  [/64 million/, market("100000 100000 0")],
  [/Line 3: \(0, 1\) is outside/, market("2 2 1\n0 1 5")],
  [/1 of its 2 entries/, market("2 2 2\n1 1 5")],
  [/xlsb.*CSV/, zipSync({ "xl/workbook.bin": strToU8("<workbook/>") })],
  [/HDF5/, latin1("\x89HDF\r\n\x1a\n")],
  [/gzip/, latin1("\x1f\x8b\x08\0")],
  [/PDF/, "%PDF-1.7\n1 0 obj"],
  [/GIF/, "GIF89a\x01\0"],
  [/BMP/, "BM:\0\0\0\0\0\0\x006\0"],
  [/JSON/, "[[1, 2], [3, 4]]"],
  [/binary file/, new Uint8Array(Float64Array.of(1.5, 2.5, 3.5).buffer)],
])("refusal %#: %s", (message, source) => expectRefusal(source, message));

test("a file past the limit", () => expectRefusal(new Uint8Array(LARGEST_FILE + 1), /limit of 256 MB/));
