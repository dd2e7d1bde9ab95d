import { describe, expect, test } from "vitest";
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

  test.each(["0,0,5\n1,0,6\n0,1,7", "0,0,5\n1,0,6\n0,1,7\n0,1,8"])("%j is no grid", async (text) => {
    const { arrays, notes } = await read(`x,y,v\n${text}`);
    expect(arrays.map(({ name, shape }) => `${name}${shape.length}`)).toEqual(["v1", "x1", "y1"]);
    expect(notes.join()).toMatch(/do not fill a regular grid/);
  });
});

describe("Eclipse", () => {
  test("repeats, comments, sizes and other keywords", async () => {
    const { arrays, notes } = await read(`-- it's a/b\nNOECHO\nGRIDUNIT\n'METRES' /\nSPECGRID\n3 1 2 1 F /
      DX\n6*10 /\nDY\n6*5 /\nDZ\n6*2 /\nCOORD\n48*0 /\nPORO\n6*.2/\nPERMX -- mD\n2*0.5 1D2 -- top\n3*7\n/ end
      MULTIPLY\nPERMX 2 /\n'PORO' 2 /\n/\nINCLUDE\n'../a.inc' /`);
    expect(arrays.map(plain)).toEqual([
      ["PERMX", [3, 1, 2], [0.5, 0.5, 100, 7, 7, 7]],
      ["PORO", [3, 1, 2], Array(6).fill(0.2)],
    ]);
    expect(arrays[0]).toMatchObject({ axes: "eclipse", fastest: "first", spacing: [10, 5, 2] });
    expect(notes.join()).toMatch(/MULTIPLY was not applied.*INCLUDE.*COORD/);
  });

  test("with no size, a list", async () => {
    expect(await arraysOf("PERMX\n1 2\n3 4 /")).toEqual([["PERMX", [4], [1, 2, 3, 4]]]);
  });
});

test("cells that ACTNUM switches off have no value", async () => {
  const { arrays, notes } = await read("DIMENS\n3 1 1 /\nPERMX\n4 5 6 /\nACTNUM\n1 0 1 /");
  expect(arrays.map(({ values }) => [...values])).toEqual([
    [4, Number.NaN, 6],
    [1, 0, 1],
  ]);
  expect(notes.join()).toMatch(/ACTNUM leaves 1 cell inactive/);
});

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
  ["1,2,3\n4,,6\n7,8,9", /Line 2: the value in column 2 is missing/],
  ["1,,3\n4,5,6\n7,8,9", /Line 1: the value in column 2 is missing/],
  ["1,2,3\n4,5,6\n7,8,", /Line 3: the value in column 3 is missing/],
  ["1\t2\t3\n4\t\t6", /Line 2: the value in column 2 is missing/],
  ["a,b,c,d\n1,2,3,\n4,5,6,7", /Line 2: the value in column 4 is missing/],
  ["abc,2,3\n4,5,6\n7,8,9", /Line 1: "abc" in column 1 is not a number/],
  ["1 x 3\n4 5 6\n7 8 9", /Line 1: "x" in column 2 is not a number/],
  ["perm\nabout 1.5\n2\n3", /Line 2: "about" in column 1 is not a number/],
  ["perm\n１２\n2\n3", /Line 2: "１２" is not a number/],
  ['perm\n""\n2\n3', /Line 2: the value is missing/],
  ["x,y,perm\n0,0,\n1,0,", /no column of values/],
  ["NA\n2\n3", /Line 1: "NA" is not a number/],
  ["1.2.3\n2\n3", /Line 1: "1.2.3" is not a number/],
  ["1\n#N/A\n3", /Line 2: "#N\/A" is not a number/],
  ["1\n0x10\n3", /Line 2: "0x10" is not a number/],
  ["1 2 3\n4 5\n6 7 8", /Line 2: "4 5" has 2 values, but line 1 has 3/],
  ["kx ky\n1 2\n3", /Line 3/],
  ['1,2\n"3,4\n5,6', /Line 2: a quotation mark is never closed/],
  ["just some words", /no numbers/],
  ["# nothing\n\n", /no numbers/],
  ["PERMX\n99999999999*1 /", /64 million/],
  ["PERMX\n1 2 3\n4 5 6", /PERMX has no closing \//],
  ["PERMX\n1 2\nPERMY\n3 4 /", /Line 3: "PERMY" comes before the \//],
  ["PERMX\n1 2* /", /Line 2: "2\*" leaves values to a default/],
  ["PERMX\n1 two /", /Line 2: "two" is not a number/],
  ["DIMENS\n2 2 1 /\nPERMX\n3*1 /", /PERMX has 3 values.*4 cells/],
  ["ncols 3\nnrows 2\ncellsize 1\n1 2 3\n4 5", /3 × 2 cells has 5 values/],
  ["ncols 99999\nnrows 99999\ncellsize 1\n1", /64 million/],
  ["Title\n1 2 2 1\nk\n1\n2\n3", /needs 4 rows, but has 3/],
  ["Title\n2\nk\nphi\n1 2\n3", /Line 6/],
])("%j is refused", expectRefusal);
