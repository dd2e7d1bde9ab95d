import { describe, expect, test } from "vitest";
import { readData } from "../../../../src/core/io/read/index";
import { MissingFile, MissingLayout } from "../../../../src/core/io/read/source";
import { folderOf } from "./folder";
import { expectRamp } from "./support";

const { bytes, open, edited } = folderOf("volumes");
const first = async (file) => (await open(file)).arrays[0];
const byName = ({ arrays }) => Object.fromEntries(arrays.map((array) => [array.name, array]));
const quarterWithHole = (value) => (value === 7 ? Number.NaN : value / 4);

describe("TIFF", () => {
  test.each(["hyperstack", "hyperstack-unlisted", "shaped", "ome"])(
    "%s has a volume per channel and frame",
    async (name) => {
      const { arrays } = await open(`${name}.tif`);
      expect(arrays).toHaveLength(4);
      for (const array of arrays) {
        const [channel, frame] = ["channel", "frame"].map((word) =>
          Number(RegExp(`${word} (\\d)`).exec(array.name)[1]),
        );
        expectRamp(array, [2, 3, 4], (value) => value + 1000 * channel + 300 * frame);
        expect(array).toMatchObject({ spacing: [8, 2, 0.5], unit: "µm", content: "image" });
      }
    },
  );

  test("OME's description may lie in a companion file or in another TIFF, which is asked for", async () => {
    const [xml] = /<OME.*<\/OME>/s.exec(Buffer.from(bytes("ome.tif")).toString());
    const bare = edited("ome.tif", /<OME.*<\/OME>/s, (all) =>
      '<OME><BinaryOnly MetadataFile="a.ome"/></OME>'.padEnd(all.length),
    );
    for (const companion of [Buffer.from(xml), bytes("ome.tif")]) {
      const { arrays } = await readData(bare, { folder: async () => companion });
      expect([arrays.length, arrays[0].shape, arrays[0].spacing]).toEqual([4, [2, 3, 4], [8, 2, 0.5]]);
    }
    expect((await first(bare)).obstacles).toMatchObject([{ reason: expect.stringMatching(/"a.ome"/), missing: true }]);
  });

  test("a resolution in centimetres gives the pixels' size", async () => {
    // The tag ResolutionUnit, changed from inches.
    const metric = edited("printed.tif", "\x28\x01\x03\0\x01\0\0\0\x02", "\x28\x01\x03\0\x01\0\0\0\x03");
    expect(await first(metric)).toMatchObject({
      spacing: [expect.closeTo(1 / 300, 12), expect.closeTo(1 / 300, 12)],
      unit: "cm",
    });
  });

  test("OME's pages go where TiffData puts them", async () => {
    const blocks = '<TiffData IFD="1"/><TiffData IFD="0" FirstZ="1"/>';
    const swapped = edited("ome.tif", /<Channel .*<\/Pixels>/s, (all) => `${blocks}</Pixels>`.padStart(all.length));
    const { values } = await first(swapped);
    expect([values.length, values[0], values[12]]).toEqual([24, 31, 0]);
  });

  test.each([
    ["frames", [2, 3, 4], (value) => value],
    ["planar", [2, 3, 4], (value) => value],
    ["three-slices", [3, 3, 5], (value) => value],
    ["12-bit", [3, 4], (value) => 16 * value],
    ["signed", [3, 4], (value) => value - 68],
    ["quadratic", [3, 4], (value) => 1 + value / 2 + 2 * value ** 2],
    ["printed", [3, 4], (value) => value],
    ["big-endian-strips", [300, 2], (value) => value],
  ])("%s", async (name, shape, change) => {
    const array = await first(`${name}.tif`);
    expectRamp(array, shape, change);
    expect([array.spacing, array.content]).toEqual([undefined, name === "quadratic" ? undefined : "image"]);
  });

  test("samples that are no colours are channels, and an unknown calibration stops an import", async () => {
    expectRamp(byName(await open("samples.tif"))["channel 1"], [3, 4], (value) => value + 1000);
    expect((await first("rodbard.tif")).obstacles[0].reason).toMatch(/cf=7/);
  });

  test.each(["map", "map-scaled"])("GeoTIFF: %s", async (name) => {
    const array = await first(`${name}.tif`);
    expectRamp(array, [3, 4], quarterWithHole);
    expect([array.spacing, array.origin, array.unit, array.content]).toEqual([[10, 25], [5000, 1000], "m", undefined]);
  });
});

describe("HDF5 and MATLAB", () => {
  test("datasets of several types, in groups", async () => {
    const file = await open("arrays.h5");
    const arrays = byName(file);
    expectRamp(arrays["rock/scan"], [2, 3, 4]);
    expect(arrays["rock/scan"]).toMatchObject({ spacing: [8, 2, 0.5], unit: "µm" });
    for (const name of ["half", "wide"]) expectRamp(arrays[name], [3, 4]);
    expectRamp(arrays.mask, [3, 4], (value) => value % 2);
    expect(arrays.mask.content).toBe("boolean");
    expect(file.notes.join()).toMatch(/"gone".*"title".*text.*"z".*real numbers/);
  });

  test("coordinates, packing and missing values as NetCDF has them", async () => {
    const { k } = byName(await open("scales.h5"));
    expectRamp(k, [4, 3], (_, [i, j]) => quarterWithHole(31 * i + 7 * j));
    expect(k).toMatchObject({ axes: "xyz", spacing: [0.5, 2], origin: [10, 20] });
  });

  test("version 7.3 keeps MATLAB's order and classes", async () => {
    const file = await open("mrst-7.3.mat");
    expectRamp(byName(file).cube, [4, 3, 2], (value) => value / 4);
    expectRamp(byName(file).basis, [3, 4], (value) => value / 4);
    expect(byName(file).mask).toMatchObject({ shape: [3, 4], content: "boolean" });
    expect(file.notes.join()).toMatch(/"list".*cell array.*"none".*empty.*"title".*text/);
  });

  test("a tensor without its grid is no picture", async () => {
    expect((await first("mrst-no-grid.mat")).obstacles[0].reason).toMatch(/rock.perm.*Save G/);
  });

  test.each(["mrst.mat", "mrst-7.3.mat"])("%s puts rock.perm on the grid G", async (name) => {
    const perm = byName(await open(name))["rock.perm"];
    for (const [k, values] of perm.diagonal.entries())
      expectRamp({ ...perm, values }, [4, 3, 2], (value, index) =>
        `${index}` === "1,0,0" ? Number.NaN : (k + 1) * value,
      );
    expect(perm).toMatchObject({ spacing: [0.75, 2, 8], origin: [0, 0, 100], graded: [{ index: 0 }] });
    expect([...perm.graded[0].widths]).toEqual([0.5, 0.5, 0.5, 1.5]);
  });
});

describe("MetaImage and NRRD", () => {
  const PLACE = { axes: "xyz", spacing: [0.5, 2, 8], origin: [10, 20, 30] };

  test.each(
    "plain.mhd packed.mha mirrored.mha channels.mha packed.nrrd detached.nhdr text.nrrd big-endian.nrrd channels.nrrd".split(
      " ",
    ),
  )("%s", async (name) => {
    const { arrays } = await open(name);
    expect(arrays).toHaveLength(name.startsWith("channels") ? 2 : 1);
    for (const [k, array] of arrays.entries()) {
      expectRamp(array, [4, 3, 2], (value) => value + 1000 * k);
      expect(array).toMatchObject(PLACE);
    }
  });

  test.each([
    ["plain.mhd", /ElementDataFile.*/, "HeaderSize = 5\r\nElementDataFile = z%02d.raw 1 2 1"],
    ["plain.mhd", /ElementDataFile.*/, "HeaderSize = -1\nElementDataFile = LIST 2D\nz01.raw\nz02.raw"],
    ["detached.nhdr", /data file.*/, "line skip: 1\ndata file: LIST\nz01.raw\nz02.raw"],
  ])("slices in files of their own, case %#", async (name, from, to) => {
    const slice = (k) => Buffer.concat([Buffer.from("head\n"), bytes("plain.raw").subarray(24 * k, 24 * k + 24)]);
    const folder = async (path) => ({ "z01.raw": slice(0), "z02.raw": slice(1) })[path];
    expectRamp((await readData(edited(name, from, to), { folder })).arrays[0], [4, 3, 2]);
  });

  test("a turned grid keeps its own axes, and a sheared one cannot be imported", async () => {
    const withMatrix = (matrix) => first(edited("plain.mhd", "1 0 0 0 1 0 0 0 1", matrix));
    expect((await withMatrix("0.6 0.8 0 -0.8 0.6 0 0 0 1")).spacing).toEqual(PLACE.spacing);
    expect((await withMatrix("1 0 0 0.6 0.8 0 0 0 1")).obstacles[0].reason).toMatch(/sheared/);
  });

  test("a header asks for its values", () => expect(readData(bytes("plain.mhd"))).rejects.toBeInstanceOf(MissingFile));
});

describe("raw values", () => {
  const raw = async (content, layout) => (await readData(content, { name: "rock.raw", layout })).arrays[0];

  test("lie as a person says, even where they look like text or another format", async () => {
    const swapped = Buffer.concat([Buffer.from("II*\0"), Buffer.from(bytes("plain.raw")).swap16()]);
    expectRamp(await raw(swapped, { shape: [4, 3, 2], type: "i2", bigEndian: true, offset: 4 }), [4, 3, 2]);
    expect([...(await raw(Buffer.from("1 2\n"), { shape: [2, 2] })).values]).toEqual([49, 32, 50, 10]);
  });

  test.each([
    [/48 bytes.*shape/, {}],
    [/uint16 or int16/, { shape: [4, 3, 2] }],
    [/need 96 bytes, but the file has 48/, { shape: [4, 3, 2], type: "f4" }],
  ])("ask again: %s", async (message, layout) => {
    const error = await raw(bytes("plain.raw"), layout).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(MissingLayout);
    expect(error.message).toMatch(message);
  });
});

test.each([
  [/"k", "lzf", cannot be read/, "lzf.h5"],
  [/64 million/, "vast.h5"],
  [/limit of 1000 arrays/, "circle.h5"],
  [/cut short/, bytes("arrays.h5").subarray(0, 4000)],
  [/cut short/, bytes("hyperstack-unlisted.tif").subarray(0, 400)],
  [/heaps is broken/, edited("scales.h5", /(GCOL.{12}).{16}/s, `$1${"\0".repeat(16)}`)],
  [/"bzip2"/, "bzip2.nrrd"],
  [/declares 96 bytes of values, but there are 48/, edited("plain.mhd", "MET_SHORT", "MET_FLOAT")],
  [/declares 24 bytes of values, but there are 48/, edited("plain.mhd", "MET_SHORT", "MET_UCHAR")],
  [/64 million/, edited("packed.mha", "DimSize = 4 3 2", "DimSize = 4000 3000 2000")],
  [/more than its header declares/, edited("packed.nrrd", "sizes: 4 3 2", "sizes: 4 3 1")],
  [/checksum/, edited("packed.mha", /.$/s, "?")],
])("refusal %#: %s", (message, file) => expect(open(file)).rejects.toThrow(message));
