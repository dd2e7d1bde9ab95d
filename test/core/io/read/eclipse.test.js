import { describe, expect, test } from "vitest";
import { arrayNamed, reshaped } from "../../../../src/core/io/import/block";
import { interpret, usualMeaning } from "../../../../src/core/io/import/meaning";
import { partOf } from "../../../../src/core/io/import/part";
import { sceneOfBlock } from "../../../../src/core/io/import/scenes";
import { statisticsOf } from "../../../../src/core/io/import/statistics";
import { readData } from "../../../../src/core/io/read";
import { readTogether } from "../../../../src/core/io/read/together";
import { expectNear, solve } from "../../../support";
import { bytesOf, expectRefusal } from "./support";

const N = Number.NaN;
const COUNTING = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
const PERM = `PERMX\n${COUNTING.join(" ")} /\n`;
const SIZES = "DX\n12*10 /\nDY\n12*5 /\nDZ\n12*2 /\nTOPS\n6*100 /\n";
/** 3 × 2 × 2 cells of 10 × 5 × 2, with κ counting from 1. */
const deck = (more = "", sizes = SIZES) => `RUNSPEC\nDIMENS\n3 2 2 /\nGRID\n${sizes}${PERM}${more}`;

async function arrayOf(text, name, files = {}, layout = undefined) {
  const folder = async (path) => files[path] && bytesOf(files[path]);
  return arrayNamed((await readData(bytesOf(text), { folder, layout })).arrays, name);
}
const valuesOf = async (...given) => [...(await arrayOf(...given)).values];
const part = async (text, cut = {}, choices = {}) => partOf(await arrayOf(text), cut, choices);

/** The flow through a slice under a unit drop in pressure. */
async function flow(text, drive, cut = {}) {
  const array = await arrayOf(text);
  const plane = partOf(array, cut);
  const facts = statisticsOf(plane.values);
  const meaning = usualMeaning(plane, facts, array, "coefficient");
  const scene = sceneOfBlock(plane, meaning, interpret(plane, facts, meaning), { drive, method: { type: "fine" } });
  return (await solve(scene)).reference.energy ** 2;
}

describe("the text of a deck", () => {
  const wrong = "PERMX\n12*99 /\n";
  test.each([
    deck(),
    deck().replaceAll("\n", "\r\n").toLowerCase(),
    `RUNSPEC\nTITLE\n  PERMX 3/4, it's 'case' 1\nDIMENS\n\n 3 2 2/\nOIL\nEQLDIMS\n/\nGRID ======\nINIT\n${SIZES}${PERM}`,
    `RUNSPEC\nTITLE\n\nDIMENS 3 2 2 /\nGRID\n${SIZES}PERMX ${COUNTING.join(", ")}/ in mD`,
    deck().replace("PERMX", "End of the sizes\nPERMX  2 layers, in mD/cP\n-- a / comment\n"),
    deck().replace("5 6", `5\nSKIP\n0 0 /\nENDSKIP\n0.6D1 -- a/b\n`),
    deck(`SKIP100\n${wrong}ENDSKIP\nRPTGRID\nPERMX\nACTNUM /\nEND\n${wrong}`),
    deck(
      "A_LONG_NAME_FROM_PETREL\n12*3 /\nPROPS\nPVTO\n1 2 3 /\n4 5 6 /\n/\nEQUALS\nSWL .1 /\n/\nCOPY\nSGL SGU /\n/\n",
    ),
    deck(`SUMMARY\nBPR\n1 1 1 /\n/\nPORO\nSCHEDULE\nINCLUDE\n'wells.inc' /\nTSTEP\n1 /\n${wrong}`),
    deck("CARFIN\n'L' 1 1 1 1 1 1 2 2 1 /\nPORO\n4*.1 /\nENDFIN\nFAULTS\n'F' 1 1 1 2 1 2 'X' /\n/\nMULTX\n12*1 /\n"),
    `DXV\n3*10 /\nDYV\n2*5 /\nDZV\n2*2 /\n${PERM}`,
    deck().replace("DIMENS", "TITLE\nSKIP test of wells\nDIMENS"),
    `${PERM}${SIZES}SPECGRID\n3 2 2 1 F /`,
    new Uint8Array(Buffer.from(`-- perméabilité\n${deck()}`, "latin1")),
    new Uint8Array(Buffer.from(`\ufeff${deck()}`, "utf16le")),
  ])("%j", async (text) => {
    const array = await arrayOf(text);
    expect([array.name, array.shape, array.spacing, [...array.values]]).toEqual([
      "PERMX",
      [3, 2, 2],
      [10, 5, 2],
      COUNTING,
    ]);
    expect([...partOf(array, { slice: 1 }).values]).toEqual(COUNTING.slice(6));
  });

  test("without a shape the keywords are lists, which keep their sizes and their tensor when they get one", async () => {
    const list = await arrayOf(
      `${SIZES.replace("6*100", "12*100")}${PERM}COPY\nPERMX PERMY /\n/\nMULTIPLY\nPERMY 3 /\n/`,
    );
    expect(list.shape).toEqual([12]);
    const { spacing, diagonal } = partOf(reshaped(list, [6, 2]), {});
    expect([spacing, diagonal[1].values[11]]).toEqual([[10, 5], 36]);
    const boxed = `${PERM}EQUALS\nPERMX 0 1 1 2 2 /\n/`;
    await expectRefusal(boxed, /EQUALS needs the grid's shape/);
    expect(await valuesOf(boxed, "PERMX", {}, { shape: [6, 2] })).toEqual(COUNTING.with(6, 0));
  });

  test.each([
    ["PERMX\n99999999999*1 /", /64 million/],
    ["DIMENS\n9999 9999 9999 /\nEQUALS\nPERMX 1 /\n/", /64 million/],
    ["PERMX\n1 2 3\n4 5 6", /PERMX has no closing \//],
    ["PERMX\n1 2\nPERMY\n3 4 /", /Line 3: "PERMY" comes before the \//],
    ["PERMX\n1 2 /\n3 4 /", /Line 3: "3" follows the \/ that ends PERMX/],
    ["PERMX\n1 two /", /Line 2: "two" is not a number/],
    ["PERMX\n1,5 2,5 /", /Line 2: "1,5" is not a number/],
    ["PERMX\n1 2 3 /\nACTNUM\n1 0 /", /ACTNUM has 2 values, but PERMX has 3/],
    ["DIMENS\n2 2 1 /\nPERMX\n3*1 /", /PERMX has 3 values.*4 cells/],
    [deck("BOX\n1 4 1 1 1 1 /"), /box 1 4 1 1 1 1 of BOX is not within the 3 × 2 × 2/],
    [deck("OPERATE\nPERMX 6* MULTX DEPTH 2 /\n/"), /OPERATE makes PERMX from DEPTH/],
    [deck("OPERATE\nPERMX 6* SINE PERMX /\n/"), /no function called "SINE"/],
    ["DIMENS\n2 2 1 /\nIMPORT\n'a.bin' /", /no permeability.*IMPORT/],
  ])("%j is refused", expectRefusal);
});

describe("edits", () => {
  const changed = (changes) => COUNTING.map((value, cell) => changes[cell] ?? value);
  const regions = "FLUXNUM\n1 2 9*1 2 /\n";
  test.each([
    ["BOX\n2 3 1 1 2 2 /\nPERMX\n20 1* /\nENDBOX\nADD\nPERMX 1 1 1 1 1 1 1 /\n/", { 0: 2, 7: 20 }],
    ["BOX\n1 1 2 2 2* /\nMULTIPLY\n'PERMX' 10 /\n/", { 3: 40, 9: 100 }],
    [
      "EQUALS\nPORO .2 3 3 2 2 1 1 / one cell\nPERMX 50 /\nPERMX 60 4* 2 2 /\n/",
      { 5: 50, 6: 60, 7: 60, 8: 60, 9: 60, 10: 60, 11: 60 },
    ],
    ["MAXVALUE\nPERMX 11 /\n/\nMINVALUE\nPERMX 2 /\n/", { 0: 2, 11: 11 }],
    ["PORO\n12*.5 /\nCOPY\nPORO PERMX 1 1 1 1 1 2 /\n/", { 0: 0.5, 6: 0.5 }],
    ["COPYBOX\nPERMX 1 2 1 1 1 1 2 3 1 1 1 1 /\n/", { 1: 1, 2: 2 }],
    [
      "PORO\n12*.5 /\nOPERATE\nPERMX 1 1 1 1 1 1 SLOG PORO 1 4 /\nPERMX 2 2 1 1 1 1 POLY PORO 8 2 /\n/",
      { 0: 1000, 1: 4 },
    ],
    [`${regions}EQUALREG\nPERMX 7 2 F /\n/\nMULTIREG\nPERMX 2 2 /\n/\nADDREG\nPERMX 1 2 'F' /\n/`, { 1: 15, 11: 15 }],
    ["OPERNUM\n11*1 2 /\nOPERATER\nPERMX 2 MULTA PERMX 2 1 /\n/", { 11: 25 }],
    ["EQUALS\nPERMX -999 1 1 1 1 1 1 /\n/\nMULTIPLY\nPERMX .1 1 1 1 1 1 1 /\n/", { 0: Infinity }],
    ["EQUALS\nACTNUM 0 1 1 1 1 1 1 /\n/", { 0: N }],
    ["BOX\n1 2 1 1 1 1 /\nPERMX\n-999 1e33 /\nMULTIPLY\nPERMX 1e-20 /\n/", { 0: N, 1: N }],
  ])("%j", async (edits, changes) => expect(await valuesOf(deck(edits))).toEqual(changed(changes)));

  test("layers that are left out take the one above, and other gaps stop an import", async () => {
    const start = "DIMENS\n2 1 2 /\nEQUALS\nPERMX 5 1 1 1 1 1 1 /\n";
    expect(await valuesOf(`${start}PERMX 6 2 2 /\n/`)).toEqual([5, 6, 5, 6]);
    await expect(part(`${start}/`)).rejects.toThrow(/leaves PERMX without a value/);
  });

  test("an edit of a layer that was left out starts from the values above", async () => {
    const top = "DIMENS\n1 1 3 /\nEQUALS\nPERMX 5 4* 1 1 /\n/\n";
    expect(await valuesOf(`${top}MULTIPLY\nPERMX 2 4* 2 2 /\n/`)).toEqual([5, 10, 5]);
    expect(await valuesOf(`${top}EQUALS\nPERMZ 1 /\n/\nCOPY\nPERMX PERMZ 4* 3 3 /\n/`, "PERMZ")).toEqual([1, 1, 5]);
  });

  test("no other array stands in for the permeability", async () => {
    const text = `DIMENS\n3 2 2 /\n${SIZES}PORO\n12*.25 /`;
    await expect(part(text)).rejects.toThrow(/no permeability.*PORO/);
    expect((await part(text, {}, { array: true })).values[0]).toBe(0.25);
  });
});

describe("included files", () => {
  const main = "RUNSPEC\nDIMENS\n3 2 2 /\nPATHS\n'G' 'in/grid' /\n/\nGRID\nINCLUDE\n$G/a.inc /\nADD\nPERMX 1 /\n/";
  const inner = `${PERM}ENDINC\nPERMX\n12*0 /`;
  const raised = COUNTING.map((value) => value + 1);

  test("are read in place, from the deck's own folder", async () => {
    const files = { "in/grid/a.inc": "INCLUDE 'in\\b--2.inc' /", "in/b--2.inc": inner };
    expect(await valuesOf(main, undefined, files)).toEqual(raised);
    await expect(arrayOf(main, undefined, { "in/grid/a.inc": "INCLUDE\n'in/grid/a.inc' /" })).rejects.toThrow(/itself/);
    await expect(arrayOf(main, undefined, { "in/grid/a.inc": "PERMX\n1 x /" })).rejects.toThrow(
      /Line 2 of in\/grid\/a/,
    );
  });

  test.each([
    ["/", ""],
    ["", "/"],
  ])("may hold a keyword's values alone, with %j inside and %j after", async (inside, after) => {
    const text = deck(`PERMY\nINCLUDE\n'ky' /\n${after}\nPORO\n12*.2 /`);
    expect(await valuesOf(text, "PERMY", { ky: `12*7 ${inside}\n` })).toEqual(Array(12).fill(7));
    await expect(arrayOf(text.replace("\n/\n", "\n"), "PERMY", { ky: "5*7" })).rejects.toThrow(
      /of ky: PERMY has no closing/,
    );
  });

  test("are asked for all at once, and an array that is there can still be described", async () => {
    await expectRefusal(`${main}\nINCLUDE\n../b.inc /`, /"in\/grid\/a.inc", "..\/b.inc".*outside its own folder/);
    const array = await arrayOf(deck("INCLUDE\n'more.inc' /"));
    expect(() => partOf(array, {}, { array: true, cellSize: true })).toThrow(/needs the file "more.inc"/);
  });

  test("are found among files that are handed over together, each for one path", async () => {
    const handed = (files) => Object.entries(files).map(([path, text]) => ({ path, blob: new Blob([text]) }));
    const { first, file } = await readTogether(handed({ "A.INC": inner, "notes.txt": "1 2", "case.data": main }));
    expect([first, [...file.arrays[0].values], file.notes.join()]).toEqual([
      2,
      raised,
      "It makes no use of notes.txt.",
    ]);
    const tree = { "x/case.data": main, "x/old/a.inc": "PERMX\n12*0 /", "x/in/grid/a.inc": inner };
    expect([...(await readTogether(handed(tree))).file.arrays[0].values]).toEqual(raised);
    const twice = await readTogether(handed({ "case.data": `${main}\nINCLUDE\nother/a.inc /`, "a.inc": inner }));
    expect(twice.lack).toMatchObject({ files: true, reason: expect.stringMatching(/"other\/a.inc"/) });
  });
});

describe("κ", () => {
  const uniform = (more) => deck(`EQUALS\nPERMX 100 /\nPERMY 7 /\nPERMZ 0.5 /\n/\n${more}`);

  test.each([
    [{}, "right", (100 * 10) / 30],
    [{}, "up", (7 * 30) / 10],
    [{ transpose: true }, "right", (7 * 30) / 10],
    [{ axis: 1 }, "up", (0.5 * 30) / 4],
    [{ axis: 0 }, "right", (7 * 4) / 10],
  ])("is a tensor, in the slice %j with flow %s", async (cut, drive, rate) => {
    expectNear(await flow(uniform(""), drive, cut), rate, 1e-12);
  });

  test("differs from cell to cell along y, so that rows conduct in series", async () => {
    expectNear(await flow(deck("PERMY\n3*2 3*8 6*1 /"), "up"), 30 / (5 / 2 + 5 / 8), 1e-12);
  });

  test("is a tensor under Petrel's names too", async () => {
    expectNear(await flow(`DIMENS\n3 2 2 /\n${SIZES}PERMI\n12*9 /\nPERMJ\n12*2 /`, "up"), (2 * 30) / 10, 1e-12);
  });

  test("is scaled by NTG along the layers only", async () => {
    expectNear(await flow(uniform("NTG\n12*.25 /"), "up"), (0.25 * 7 * 30) / 10, 1e-12);
    expectNear(await flow(uniform("NTG\n12*.25 /"), "up", { axis: 1 }), (0.5 * 30) / 4, 1e-12);
  });

  test("seals where it is zero, and is refused where it is zero one way", async () => {
    expectNear(await flow(deck("PERMX\n3*0 9*1 /"), "right"), 5 / 30, 1e-12);
    await expect(flow(deck("PERMZ\n6*0 6*1 /"), "up", { axis: 1 })).rejects.toThrow(/PERMZ is zero where PERMX is not/);
  });

  // A cell holds 100 m³, or 100 ft³, which is 17.8 barrels.
  test.each([
    ["PORO\n0 11*.2 /", [N, 2, 3]],
    ["PORO\n.2 .05 10*.2 /\nMINPV\n6 /", [1, N, 3]],
    ["FIELD\nPORO\n.2 .2 10*.5 /\nMINPV\n6 /", [N, N, 3]],
    ["PORO\n12*.2 /\nEDIT\nEQUALS\nPORV 0 3 3 /\n/", [1, 2, N]],
  ])("has holes where %j leaves too little pore volume", async (more, row) => {
    expect([...(await part(deck(more))).values.subarray(0, 3)]).toEqual(row);
  });

  test.each([
    [
      "MULTX\n0 11*1 /",
      /MULTX/,
      {},
      [{ slice: 1 }, { axis: 0 }, { crop: [1, 0, 3, 2] }, { flip: "x", crop: [0, 0, 2, 2] }],
    ],
    ["MULTY-\n3*.5 3*1 6*.5 /", /MULTY-/, { slice: 1 }, [{}, { axis: 1 }]],
    ["EQUALS\nMULTZ 0 /\n/\nEDIT\nMULTZ\n12*1 /", /MULTZ/, { axis: 1 }, [{}, { slice: 1 }]],
    ["EDIT\nMULTIPLY\nTRANX .1 4* 2 2 /\n/", /TRANX/, { slice: 1 }, [{}]],
    ["FAULTS\nF1 1 3 1 1 1 1 J /\n/\nMULTFLT\n'F*' .1 /\n/", /MULTFLT/, {}, [{ slice: 1 }, { axis: 1 }]],
    ["MULTREGT\n2 1 0 /\n/\nMULTNUM\n6*1 6*2 /", /MULTREGT/, { axis: 0 }, [{}]],
    ["NNC\n1 1 1 3 2 1 9 /\n1 1 2 3 1 1 9 /\n/", /NNC/, {}, [{ slice: 1 }]],
    ["CARFIN\nL 1 1 1 1 2 2 2 2 1 /\nPERMX\n4*9 /\nENDFIN", /CARFIN.*PERMX/, { slice: 1 }, [{}]],
    ["AQUNUM\n1 1 1 2 9 9 .2 9 /\n/", /AQUNUM/, { slice: 1 }, [{}]],
    ["PERMXY\n6*0 6*.1 /", /PERMXY/, { slice: 1 }, [{}, { axis: 1 }]],
    ["MULTFLT\nF 0 /\n/", /MULTFLT/, {}, []],
    ["OPERATE\nNTG 6* MULTX DEPTH 2 /\n/", /NTG from DEPTH/, {}, []],
    ["COORD\n1 2 3 /", /COORD should have 72/, {}, []],
    ["PERMMULT\n6*1 6*.5 /", /PERMMULT/, { slice: 1 }, [{}]],
    ["MINPV\n1 /", /MINPV/, {}, []],
    ["DUALPORO", /DUALPORO/, {}, []],
    ["RADIAL", /RADIAL/, {}, []],
  ])("%j stops only the slices that it touches", async (more, name, touched, others) => {
    expect(await valuesOf(deck(more))).toEqual(COUNTING);
    await expect(part(deck(more), touched)).rejects.toThrow(name);
    for (const cut of others) await part(deck(more), cut);
  });
});

describe("sizes", () => {
  test("unequal cells are divided into equal ones, and conduct as they should", async () => {
    const text = deck("PERMX\n1 2 4 1 2 4 6*1 /", "DXV\n10 25 5 /\nDY\n6*5 /\nDZV\n2 3 /\n");
    expect(await part(text)).toMatchObject({ shape: [8, 2], spacing: [5, 5] });
    expectNear(await flow(text, "right"), 10 / (10 / 1 + 25 / 2 + 5 / 4), 1e-12);
    expect([...(await part(text, { axis: 0, slice: 2 })).values]).toEqual([1, 1, 1, 1, 1, 1, 4, 4, 4, 4]);
    expect(await part(text, { transpose: true, crop: [0, 1, 2, 3] })).toMatchObject({ shape: [2, 6] });
  });

  test.each([
    ["DXV\n1 3.14159 2.71828 /\nDYV\n2*5 /\n", /DXV gives cells from 1 to 3.142/],
    ["DX\n3*1 3*2 /\nDY\n12*5 /\n", /DX does not give the cells of each row/],
  ])("%j is refused, unless a size is given", async (sizes, reason) => {
    await expect(part(deck("", sizes))).rejects.toThrow(reason);
    expect((await part(deck("", sizes), {}, { cellSize: true })).shape).toEqual([3, 2]);
  });

  test("the sizes are arrays too, and a larger pore volume leaves MINPV in no doubt", async () => {
    expect(await valuesOf(deck(), "DZ")).toEqual(Array(12).fill(2));
    const { values } = await part(deck("PORO\n12*.2 /\nMINPV\n1e-6 /\nEDIT\nMULTIPLY\nPORV 10 /\n/"));
    expect([...values]).toEqual(COUNTING.slice(0, 6));
  });

  test("thickness and dip never stop a layer, and stop only the sections that they bend", async () => {
    const dipping = deck("", SIZES.replace("6*100", "1 2 3 1 2 3"));
    const uneven = deck("", SIZES.replace("12*2", "6*2 1 2 3 1 2 3"));
    for (const [text, name] of [
      [dipping, /TOPS/],
      [uneven, /DZ/],
    ]) {
      expect((await part(text, { slice: 1 })).spacing).toEqual([10, 5]);
      await expect(part(text, { axis: 1 })).rejects.toThrow(name);
      expect((await part(text, { axis: 0, slice: 1 })).spacing).toEqual([5, 2]);
    }
  });

  /** COORD and ZCORN from a pillar's place and a corner's depth. */
  function corners(place, depth) {
    const range = (count) => [...Array(count).keys()];
    const pillars = range(3).flatMap((j) => range(4).flatMap((i) => [...place(i, j), 0, ...place(i, j), 9]));
    const up = (k) => (k + 1) >> 1;
    const depths = range(4).flatMap((k) => range(4).flatMap((j) => range(6).map((i) => depth(up(i), up(j), up(k)))));
    return deck("GRIDUNIT\n'FEET' /", `COORD\n${pillars.join(" ")} /\nZCORN\n${depths.join(" ")} /\n`);
  }
  const level = (_i, _j, k) => 2 * k;

  test("corner points give sizes and a corner where they are regular, and a layer always", async () => {
    const square = (i, j) => [70 + 10 * i, 5 * j];
    expect(await part(corners(square, level))).toMatchObject({ spacing: [10, 5], origin: [70, 0], unit: "ft" });
    expect((await part(corners(square, level), { axis: 1 })).spacing).toEqual([10, 2]);
    const turned = corners((i, j) => [4e5 + 6 * i + 4 * j, 6e6 + 8 * i - 3 * j], level);
    expect(await part(turned)).toMatchObject({ spacing: [10, 5], origin: undefined });
    expect((await part(corners((i, j) => [10 * i * i, 5 * j], level))).shape).toEqual([9, 2]);
    // No equal cells fit these columns exactly, and in the second grid they are sheared too.
    for (const shear of [0, 0.1]) {
      const { places, spacing } = await part(
        corners((i, j) => [[0, 1, 1 + Math.PI, 1 + Math.PI + Math.E][i] + shear * j, 5 * j], level),
      );
      for (const [column, width] of [1, Math.PI, Math.E].entries()) {
        const imported = spacing[0] * places[0].filter((place) => place === column).length;
        expect(Math.abs(imported / width - 1)).toBeLessThan(shear ? 0.25 : 0.02);
      }
    }
    const dipping = corners(square, (i, _j, k) => 2 * k + i);
    const sheared = corners((i, j) => [10 * i + j, 5 * j], level);
    for (const [text, name] of [
      [dipping, /ZCORN/],
      [sheared, /COORD/],
    ]) {
      expect((await part(text)).shape).toEqual([3, 2]);
      await expect(part(text, { axis: 1 })).rejects.toThrow(name);
    }
  });
});
