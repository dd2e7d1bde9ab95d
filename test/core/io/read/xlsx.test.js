import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { arrayNamed } from "../../../../src/core/io/import/block";
import { expectRefusal, read } from "./support";

const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** A cell is a number, a text, null for none, or `{ xml }`. `top` is the first row's number. */
function sheetOf(rows, top = 1) {
  const cell = (value, r) => {
    if (value?.xml) return `<c r="${r}"${value.xml}</c>`;
    if (typeof value === "string") return `<c r="${r}" t="inlineStr"><is><t>${value}</t></is></c>`;
    return value === null ? "" : `<c r="${r}"><v>${value}</v></c>`;
  };
  const row = (cells, j) =>
    `<row r="${top + j}">${cells.map((each, i) => cell(each, "ABCDEFGHIJKL"[i] + (top + j))).join("")}</row>`;
  return `<worksheet><sheetData>${rows.map(row).join("")}</sheetData></worksheet>`;
}

function workbook(sheets) {
  const names = Object.keys(sheets);
  const each = (write) => names.map(write).join("");
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${RELATIONS}"><sheets>${each((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="r${k}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, k) => `<Relationship Id="r${k}" Type="${RELATIONS}/worksheet" Target="worksheets/s${k}.xml"/>`)}</Relationships>`,
    ...Object.fromEntries(names.map((name, k) => [`xl/worksheets/s${k}.xml`, sheets[name]])),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}

test("each sheet is a table, wherever it starts, with blank cells as holes and formulas as their results", async () => {
  const { arrays, notes } = await read(
    workbook({
      Notes: sheetOf([["Made by hand"]]),
      Points: sheetOf([
        ["x", "y", "poro"],
        [0, 0, 0.1],
        [1, 0, 0.2],
        [0, 1, 0.3],
        [1, 1, 0.4],
      ]),
      Permeability: sheetOf(
        [
          [null, "Layer 3, in mD"],
          [null, 1.5, null, 1e-13],
          [null, 4, { xml: "><f>B5*2</f><v>8</v>" }, 6],
        ],
        3,
      ),
    }),
  );
  expect(arrays.map(({ name, shape }) => [name, shape])).toEqual([
    ["Points/poro", [2, 2]],
    ["Permeability", [2, 3]],
  ]);
  expect([...arrayNamed(arrays).values]).toEqual([1.5, Number.NaN, 1e-13, 4, 8, 6]);
  expect(notes.join()).toMatch(/Passed over the sheet "Notes"/);
});

test("a sheet of values that cannot be read keeps another from standing in", async () => {
  const spoiled = sheetOf([
    [1, 2, 3, 4],
    [5, "six", 7, 8],
    [9, 10, 11, 12],
  ]);
  const { arrays } = await read(
    workbook({
      A: spoiled,
      B: sheetOf([
        [5, 2],
        [3, 4],
      ]),
    }),
  );
  expect(arrays[0].obstacles).toEqual([{ reason: expect.stringMatching(/Sheet "A": Line 2: "six"/), unless: "array" }]);
});

test.each([
  [sheetOf([[1, { xml: "><f>A1</f><v></v>" }]]), /formula in B1 has no stored value/],
  [sheetOf([[1, { xml: ' t="e"><f>1/0</f><v>#DIV/0!</v>' }]]), /formula in B1 gives #DIV\/0!/],
  [sheetOf([Array(12).fill(1)], 1048576), /limit of 10 million cells/],
  [sheetOf([[1, 2]]).replace("B1", "A1"), /damaged/],
  [sheetOf([]), /no table of numbers/],
])("sheet %# is refused", (sheet, reason) => expectRefusal(workbook({ A: sheet }), reason));
