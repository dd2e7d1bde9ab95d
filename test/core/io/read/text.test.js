import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arrayNamed } from "../../../../src/core/io/import/block";
import { Values } from "../../../../src/core/io/read/text/lines";
import { pushPlain } from "../../../../src/core/io/read/text/numbers";
import { expectRefusal, firstArray, read } from "./support";

const plain = ({ name, shape, values }) => [name, shape, [...values]];
const arraysOf = async (text) => (await read(text)).arrays.map(plain);

describe("a matrix", () => {
  const text = "1.5 2 3\n4 5.25 -6\n";
  test.each([
    text,
    "  1.5\t 2   3 \r\n\r\n4 5.25\t-6\r\n\x1a",
    "1.5,2,3,\r4,5.25,-6,\r",
    "1,5;2;3\n4;5,25;−6",
    "1,5\t2\t3\n4\t5,25\t-6",
    "1,5 2 3\n4 5,25 -6",
    '"1,5",2,3\n4,"5,25",-6',
    'sep=;\n"1.5";"2";"3"\n"4";"5.25";"-6"',
    "# made by hand\n1.5, 2, 3 # top\n% next\n4, 5.25, -6",
    "Permeability in mD\n1.5 2 3\n4 5.25 -6",
    "Layer 3,,,\n,,,\n,1.5,2,3\n,4,5.25,-6\n,,,",
    "2 3\n1.5 2 3\n4 5.25 -6",
    "# a stray \0 byte\n1.5 2 3\n4 5.25 -6",
    "```text\n1.5 2 3\n4 5.25 -6\n```",
    "0,1,2\n1.5,2,3\n4,5.25,-6",
    ",0,1,2\n0,1.5,2,3\n1,4,5.25,-6",
    "   0 1 2\n0 1.5 2 3\n1 4 5.25 -6",
    '"","V1","V2","V3"\n"1",1.5,2,3\n"2",4,5.25,-6',
    '"V1" "V2" "V3"\n"1" 1.5 2 3\n"2" 4 5.25 -6',
    "0.15D+01 2. +3\n.4d1 525e-2 -0.6+001",
    new Uint8Array(Buffer.from(`\ufeff${text}`, "utf16le")),
    new Uint8Array(Buffer.from(`Perméabilité\n${text}`, "latin1")),
  ])("%j", async (source) => {
    const { arrays } = await read(source);
    expect(arrays.map(plain)).toEqual([["", [2, 3], [1.5, 2, 3, 4, 5.25, -6]]]);
    expect(arrays[0]).toMatchObject({ axes: "rows", fastest: "last" });
  });

  test.each(["0,1,2\n3,4,5", "1 2 3\n9 4 7", "0 1 2\n1 0 0"])("%j has no header", async (source) => {
    expect((await firstArray(source)).shape).toEqual([2, 3]);
  });

  test.each(["\t", " ", ";"])("long rows of decimal commas between %j", async (delimiter) => {
    for (let indent = 0; indent < 8; indent++) {
      const row = " ".repeat(indent) + Array(500).fill("2,5e-01").join(delimiter);
      expect(await arraysOf(`${row}\n${row}`)).toEqual([["", [2, 500], Array(1000).fill(0.25)]]);
    }
  });

  test("what is passed over is noted", async () => {
    const { notes } = await read("My field\n,0,1\n0,5,6\n1,7,8");
    expect(notes.join()).toMatch(/line 1, "My field".*line 2, which numbers.*column 1/);
  });
});

describe("a list", () => {
  test.each([
    "0.05\n2\n3.5\n4\n5",
    "0.05 2 3.5 4 5",
    "0.05,2,3.5,4,5",
    "0.05 2\n3.5 4\n5",
    "0.05, 2,\n3.5, 4,\n5",
    "0,05\n2\n3,5\n4\n5",
    "perm\n0.05\n2\n3.5\n4\n5",
    'Export\n""\nperm\n0.05\n2\n3.5\n4\n5',
    "0.05\u00a02\u00a0 3.5 4 5",
    "5 1\n0.05\n2\n3.5\n4\n5",
    ",0\n0,0.05\n1,2\n2,3.5\n3,4\n4,5",
    "0,0.05\n1,2\n2,3.5\n3,4\n4,5",
    '"x"\n"1" 0.05\n"2" 2\n"3" 3.5\n"4" 4\n"5" 5',
  ])("%j", async (text) => {
    const { shape, values, axes } = await firstArray(text);
    expect([shape, [...values], axes]).toEqual([[5], [0.05, 2, 3.5, 4, 5], "xyz"]);
  });

  test.each([
    ["NaN\n-inf\nInfinity\n1.0-103", [Number.NaN, -Infinity, Infinity, 1e-103]],
    ['"1,234.5"\n"2,000"\n3', [1234.5, 2000, 3]],
    ["1.234,5;2.000;3", [1234.5, 2000, 3]],
    ["1 234,5;7", [1234.5, 7]],
  ])("%j", async (text, values) => expect([...(await firstArray(text)).values]).toEqual(values));
});

describe("named columns", () => {
  test("each is an array, and text is passed over", async () => {
    expect(await arraysOf("kx,rock,ky\n1,sand,2\n3,shale,4")).toEqual([
      ["kx", [2], [1, 3]],
      ["ky", [2], [2, 4]],
    ]);
  });

  const rows = "15,3,4\n15,1,1\n25,3,5\n25,1,2\n35,3,6\n35,1,3";
  test.each([
    `x,y,perm\n${rows}`,
    `Export\nX (m),Y (m),perm\n${rows}`,
    `x,y,perm\n(m),(m),(mD)\n${rows}`,
    `# x y perm\n${rows.replaceAll(",", " ")}`,
    `y,x,perm\n${rows.replace(/^(\d+),(\d+)/gm, "$2,$1")}`,
  ])("coordinates give the grid: %j", async (text) => {
    const { arrays } = await read(text);
    expect(arrays.map(plain)).toEqual([["perm", [3, 2], [1, 2, 3, 4, 5, 6]]]);
    expect(arrays[0]).toMatchObject({ axes: "xyz", fastest: "first", spacing: [10, 2], origin: [10, 0] });
  });

  test("coordinates need no header", async () => {
    const { arrays, notes } = await read(rows.replaceAll(",", " "));
    expect(arrays.map(plain)).toEqual([["value", [3, 2], [1, 2, 3, 4, 5, 6]]]);
    expect(notes.join()).toMatch(/taken as x, y, value/);
  });

  test("k is a value or an index", async () => {
    expect(await arraysOf("i,j,k\n1,1,5\n1,2,7\n2,1,6\n2,2,8")).toEqual([["k", [2, 2], [5, 6, 7, 8]]]);
    expect(await arraysOf("i,j,k,v\n1,1,2,7\n1,1,1,5\n2,1,1,6\n2,1,2,8")).toEqual([["v", [2, 1, 2], [5, 6, 7, 8]]]);
  });

  test("rows that are left out are holes, and the columns stay for a mesh's nodes", async () => {
    const { arrays } = await read("x,y,k\n0,0,5\n1,0,6\n0,1,7");
    expect(plain(arrayNamed(arrays))).toEqual(["k (on the grid)", [2, 2], [5, 6, 7, Number.NaN]]);
    expect(plain(arrays[0])).toEqual(["k", [3], [5, 6, 7]]);
  });

  test.each(["0,0,5\n1,0,6\n0.3,1,7", "0,0,5\n1,0,6\n0,1,7\n0,1,8"])("%j is no grid", async (text) => {
    const { arrays, notes } = await read(`x,y,v\n${text}`);
    expect(arrays.map(({ name, shape }) => `${name}${shape.length}`)).toEqual(["v1", "x1", "y1"]);
    expect(notes.join()).toMatch(/do not fill a regular grid/);
  });
});

describe("cells with no data", () => {
  const N = Number.NaN;
  test.each([
    ["1,2,3\n4,,6\n7,8,9", [3, 3], [1, 2, 3, 4, N, 6, 7, 8, 9]],
    [",2,3\n4,5,6\n7,8,9", [3, 3], [N, 2, 3, 4, 5, 6, 7, 8, 9]],
    ["1,,\n4,5,6\n7,8,", [3, 3], [1, N, N, 4, 5, 6, 7, 8, N]],
    ["1,5;;3\r\n4;#N/A;6", [2, 3], [1.5, N, 3, 4, N, 6]],
    ["1\t2\t3\n4\t\t6", [2, 3], [1, 2, 3, 4, N, 6]],
    ["9,2,,3\n4,5,,6", [2, 4], [9, 2, N, 3, 4, 5, N, 6]],
    ["5,2,\n,,\n4,5,6", [3, 3], [5, 2, N, N, N, N, 4, 5, 6]],
    ["0,1,2\n1.5,2.5,\n4.5,5.5,", [2, 3], [1.5, 2.5, N, 4.5, 5.5, N]],
    ["0,1\n,\n1.5,\n4.5,5.5", [3, 2], [N, N, 1.5, N, 4.5, 5.5]],
    [
      ",2,4,8,16,32,64,128\n2,4,8,16,32,64,128,256\n4,8,16,32,64,128,256,512\n8,16,32,64,128,256,512,1024",
      [4, 8],
      [...Array(32).keys()].map((k) => (k ? 2 ** ((k % 8) + (k >> 3)) : N)),
    ],
    ["1.5 NA 3\n4 5 6", [2, 3], [1.5, N, 3, 4, 5, 6]],
    ['perm\n""\n2\n3', [3], [N, 2, 3]],
    ["x,y,k\n0,0,\n1,0,6\n0,1,7\n1,1,", [2, 2], [N, 6, 7, N]],
    ["Title\n1 2 2 1\nk\n-999\n2\n1e21\n4", [2, 2, 1], [N, 2, N, 4]],
    ["-1.5 -9999 2\n1e33 0 -999.25", [2, 3], [-1.5, N, 2, N, 0, N]],
    // Among values of their own size, they are values.
    ["-999 -1000\n-950 3", [2, 2], [-999, -1000, -950, 3]],
    ["1e33 2e31\n5e22 4e19", [2, 2], [1e33, 2e31, 5e22, 4e19]],
  ])("%j", async (text, shape, values) => {
    expect(plain(await firstArray(text)).slice(1)).toEqual([shape, values]);
  });
});

describe("a pivot table", () => {
  const body = "1,1,9,4\n3,2,7,5";
  test.each([
    `y,15,25,35\n${body}`,
    `Layer 2\ny \\ x,15.0,25.0,35.0\n${body}`,
    `,15,25,35\n${body}`,
    `x,15,25,35\ny,,,\n${body}`,
    `,k,k,k\nx,15,25,35\ny,,,\n${body}`,
    "y;35;25;15\n3,0;5;7;2\n1,0;4;9;1",
    ",x=15,x=25,x=35\ny=1,1,9,4\ny=3,2,7,5",
    "| y | 15 | 25 | 35 |\n|---|---|---|---|\n| 1 | 1 | 9 | 4 |\n| 3 | 2 | 7 | 5 |",
    "x,1,3\n15,1,2\n25,9,7\n35,4,5",
    "x 15 25 35\ny\n1 1 9 4\n3 2 7 5",
    ",y,15,25,35\n,1,1,9,4\n,3,2,7,5",
    "Row Labels,15,25,35,Grand Total\n1,1,9,4,14\n3,2,7,5,14\nGrand Total,3,16,9,28",
  ])("%j", async (text) => {
    const array = await firstArray(text);
    expect(plain(array)).toEqual(["", [3, 2], [1, 9, 4, 2, 7, 5]]);
    expect(array).toMatchObject({ axes: "xyz", fastest: "first", spacing: [10, 2], origin: [10, 0] });
  });

  test("depths count downwards, and uneven coordinates stop an import", async () => {
    expect([...(await firstArray(`depth (m),15,25,35\n${body}`)).values]).toEqual([2, 7, 5, 1, 9, 4]);
    expect((await firstArray(`y,15,25,55\n${body}`)).obstacles[0].reason).toMatch(/not evenly spaced/);
  });
});

test("a list that is wrapped anew for each row is a list", async () => {
  expect(await arraysOf("1.5 2 3\n4 5\n6 7 8\n9 10\n")).toEqual([["", [10], [1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10]]]);
  await expectRefusal("1.5 2 3\n4 5\n6 7 8\n9 10 11\n12 13", /Line 2: "4 5" has 2 values/);
});

test("rows of digits are a picture, and whole numbers of one length are not", async () => {
  expect(await arraysOf("Rock\r\n0110\r\n1000\r\n")).toEqual([["", [2, 4], [0, 1, 1, 0, 1, 0, 0, 0]]]);
  expect(await arraysOf("1000\n2000\n1100")).toEqual([["", [3], [1000, 2000, 1100]]]);
  expect(await arraysOf("10000000\n20000000")).toEqual([["", [2], [1e7, 2e7]]]);
});

test("a Surfer grid's nodes are the centres of cells", async () => {
  const array = await firstArray("DSAA\r\n3 2\r\n15 35\r\n1 3\r\n1 6\r\n1 2\r\n1.70141e38\r\n\r\n4 5 6\r\n");
  expect(plain(array)).toEqual(["", [3, 2], [1, 2, Number.NaN, 4, 5, 6]]);
  expect(array).toMatchObject({ axes: "xyz", spacing: [10, 2], origin: [10, 0] });
});

test("Octave's variables keep their shapes and their structs' names", async () => {
  const variable = (name, type, rest) => `# name: ${name}\n# type: ${type}\n${rest}\n\n\n`;
  const { arrays, notes } = await read(
    `# Created by Octave 9.2.0\n${[
      variable("title", "sq_string", "# elements: 1\n# length: 5\n1 2 x"),
      variable("rock", "scalar struct", "# ndims: 2\n 1 1\n# length: 2"),
      variable("perm", "matrix", "# rows: 2\n# columns: 3\n 1 2 3\n 4 NA 6"),
      variable("n", "scalar", "7"),
      variable("cube", "int16 matrix", "# ndims: 3\n 2 1 2\n  1\n  2\n  3\n  4"),
      variable("S", "sparse matrix", "# nnz: 1\n# rows: 2\n# columns: 2\n2 1 8"),
      variable("z", "complex matrix", "# rows: 1\n# columns: 2\n (1,2) (3,4)"),
    ].join("")}`,
  );
  expect(arrays.map((array) => [...plain(array), array.fastest])).toEqual([
    ["rock.perm", [2, 3], [1, 2, 3, 4, Number.NaN, 6], "last"],
    ["rock.n", [1, 1], [7], "last"],
    ["cube", [2, 1, 2], [1, 2, 3, 4], "first"],
    ["S", [2, 2], [0, 0, 8, 0], "last"],
  ]);
  expect(notes.join()).toMatch(/"title".*"z"/);
});

test("the quick reading of a line gives what the language's own does", () => {
  const digits = fc.stringMatching(/^[-+]?\d{1,20}(\.\d{0,20})?([eE][-+]?\d{1,3})?$/);
  const written = fc.oneof(digits, fc.double({ noNaN: true, noDefaultInfinity: true }).map(String));
  const property = fc.property(fc.array(written, { minLength: 1 }), fc.constantFrom(" ", ",", "\t"), (words, mark) => {
    const values = new Values();
    expect(pushPlain(` ${words.join(`${mark} `)}`, values, mark)).toBe(words.length);
    expect([...values.done()]).toEqual(words.map(Number));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
  for (const line of ["", "1 2x", "1e", "1.2.3", "1-2", "- 1", "1,2"]) expect(pushPlain(line, new Values())).toBe(0);
});

test.each([
  ["*Heading\n mesh.inp\n*NODE\n1, 0, 0, 0", /Abaqus/],
  ['(0 "grid")\n(2 2)\n(10 (0 1 7d 0))', /Fluent/],
  ['<?xml version="1.0"?>\n<Xdmf Version="3.0">', /XDMF/],
  ["solid a\n facet normal 0 0 1\n", /STL/],
  ["NDIME= 2\nNELEM= 1\n5 0 1 2", /SU2/],
  ["** deck\n*GRID *CART 2 2 1\n*PERMI *ALL\n1 2 3 4", /CMG/],
  ["TITLE = a\nVARIABLES = x, y, k\nZONE I=2, J=2\n0 0 1", /Tecplot/],
  [" 'PERMX   '           4 'REAL'\n 1 2 3 4", /Eclipse output/],
  ["FoamFile\n{\n version 2.0;\n}\n4(1 2 3 4)", /OpenFOAM/],
  ["DSRB\x04\0\0\0", /binary Surfer/],
  ["\x01\0\0\0\x02\0\0\0\x03\0\0\0\x14\0\0\0\x02\0\0\0", /binary Medit/],
  [`${"\0".repeat(128)}DICM`, /DICOM/],
  [`\x5c\x01${"\0".repeat(342)}n+1\0`, /NIfTI/],
  [new Uint8Array(Buffer.from("1 2 3\n4 5 6\n", "utf16le")), /UTF-16 text without a byte-order mark/],
])("%j is refused under its own name", expectRefusal);

test("a first line of sizes gives a list its shape", async () => {
  expect(await firstArray("3 2\n1.5\n2\n3\n4\n5\n6")).toMatchObject({ shape: [3, 2], fastest: "first", axes: "xyz" });
});

test("three columns that fill no grid stay a table, with a note", async () => {
  const { arrays, notes } = await read(Array.from({ length: 20 }, (_, k) => `${k * k} ${k % 3} 1.5`).join("\n"));
  expect([arrays[0].shape, notes.join()]).toEqual([[20, 3], expect.stringMatching(/fill no regular grid/)]);
});

test.each(["xllcorner 100\nyllcorner 50", "XLLCENTER 105\r\nYLLCENTER 55"])("an ESRI grid with %j", async (corner) => {
  const array = await firstArray(`ncols 3\nnrows 2\n${corner}\ncellsize 10\nNODATA_value -9999\n1 2 3\n4 -9999 6.5\n`);
  expect(plain(array)).toEqual(["", [2, 3], [1, 2, 3, 4, Number.NaN, 6.5]]);
  expect(array).toMatchObject({ axes: "rows", spacing: [10, 10], origin: [50, 100] });
});

describe("GSLIB", () => {
  const rows = "k\nphi\n1 .1\n2 .2\n3 .3\n4 .4\n5 .5\n6 .6";
  test.each([
    ["A field\n2", { shape: [6] }],
    ["\n2", { shape: [6] }],
    ["3 2 1\n2", { shape: [3, 2, 1] }],
    ["grid (3x2x1)\n2", { shape: [3, 2, 1] }],
    ["SGSIM\n2 3 2 1 5 1 .5 10 2 1 1", { shape: [3, 2, 1], spacing: [10, 2, 1], origin: [0, 0, 0] }],
    ["# made here\ngrid\n3 2\n1.0 2.0\n0.5 0.25\n2", { shape: [3, 2], spacing: [0.5, 0.25], origin: [1, 2] }],
  ])("%j", async (header, grid) => {
    const { arrays, format } = await read(`${header}\n${rows}`);
    expect([format, arrays[1].name, [...arrays[0].values]]).toEqual(["GSLIB", "phi", [1, 2, 3, 4, 5, 6]]);
    expect(arrays[0]).toMatchObject({ name: "k", axes: "xyz", fastest: "first", ...grid });
  });

  test("realisations", async () => {
    expect((await arraysOf("Runs\n1 2 1 1\nk\n1\n2\n3\n4"))[1]).toEqual(["k 2", [2, 1, 1], [3, 4]]);
  });
});

test.each([
  ["1,234\n2,345", /Line 1: "1,234" could be one number or two/],
  ["1,234\t5\n6\t7", /Line 1: "1,234" could be 1234 or/],
  ["0,5;1.234\n6;7", /Line 1: "1.234" could be 1234 or/],
  ["0.5;1\n2,5;3", /Line 2: "2,5" has a decimal comma/],
  ["0,1,2\n1,0,0", /Line 1: .* column numbers or values/],
  ["abc,2,3\n4,5,6\n7,8,9", /Line 1: "abc" in column 1 is not a number/],
  ["1 x 3\n4 5 6\n7 8 9", /Line 1: "x" in column 2 is not a number/],
  ["perm\nabout 1.5\n2\n3", /Line 2: "about" in column 1 is not a number/],
  ["perm\n１２\n2\n3", /Line 2: "１２" is not a number/],
  ["x,y,perm\n0,0,\n1,0,", /no column of values/],
  ["1.2.3\n2\n3", /Line 1: "1.2.3" is not a number/],
  ["1\n0x10\n3", /Line 2: "0x10" is not a number/],
  ["1 2 3\n4 5\n6 7 8", /Line 2: "4 5" has 2 values, but line 1 has 3/],
  ["kx ky\n1 2\n3", /Line 3/],
  ['1,2\n"3,4\n5,6', /Line 2: a quotation mark is never closed/],
  ["1,2,3\n,,\n4,5,6", /Line 2: this empty row could be a gap or a row of holes/],
  ["1,2,3\n4,#DIV/0!,6", /Line 2: "#DIV\/0!" in column 2 is not a number/],
  [`${"0110\n0100\n".repeat(60)}011`, /Line 121: "011" is not a row of 4 digits/],
  ["DSAA\n3 2\n0 1\n0 1\n0 1\n1 2 3 4 5", /3 × 2 nodes has 5 values/],
  ["# name: K\n# type: matrix\n# rows: 2\n# columns: 2\n1 2\n3", /"K" has 3 numbers, but its header calls for 4/],
  ["just some words", /no numbers/],
  ["# nothing\n\n", /no numbers/],
  ["ncols 3\nnrows 2\ncellsize 1\n1 2 3\n4 5", /3 × 2 cells has 5 values/],
  ["ncols 99999\nnrows 99999\ncellsize 1\n1", /64 million/],
  ["Title\n1 2 2 1\nk\n1\n2\n3", /needs 4 rows, but has 3/],
  ["Title\n2\nk\nphi\n1 2\n3", /Line 6/],
])("%j is refused", expectRefusal);

test("blank edges are holes around a masked region, a margin around a full matrix, and otherwise refused", async () => {
  const N = Number.NaN;
  const masked = await firstArray(",,,,\n,,1.5,,\n,2.5,3.5,4.5,\n,,5.5,,\n,,,,\n");
  expect([masked.shape, [...masked.values.subarray(10, 15)]]).toEqual([
    [5, 5],
    [N, 2.5, 3.5, 4.5, N],
  ]);
  for (const numbered of [
    "0,1,2,3\n,1.5,,\n2.5,3.5,4.5,\n,5.5,,\n,,,\n",
    "0,,1.5,,\n1,2.5,3.5,4.5,\n2,,5.5,,\n3,,,,\n",
  ])
    expect((await firstArray(numbered)).shape).toEqual([4, 4]);
  const full = await read(",1.5,2.5\n,3.5,4.5\n");
  expect([full.arrays[0].shape, full.notes]).toEqual([[2, 2], [expect.stringMatching(/left as a margin/)]]);
  const { obstacles } = await firstArray(",1.5,2.5,7\n,3.5,,9\n,1.5,4.5,2\n");
  expect(obstacles[0].reason).toMatch(/could be a margin or holes/);
});

test("a narrow matrix is told from a wrapped list by which values are alike", async () => {
  const lines = (rows, width, at) =>
    Array.from({ length: rows }, (_, j) => Array.from({ length: width }, (_, i) => at(i, j).toFixed(3)).join(" ")).join(
      "\n",
    );
  const field = (x, y) => 5 + Math.sin(x / 5) + Math.cos(y / 7);
  for (const [rows, width] of [
    [40, 8],
    [100, 6],
    [200, 10],
  ]) {
    const listed = (i, j) => field((i + j * width) % 40, Math.floor((i + j * width) / 40));
    expect((await firstArray(lines(rows, width, field))).wrapped).toBeUndefined();
    expect((await firstArray(lines(rows, width, listed))).wrapped).toBe(true);
  }
});
