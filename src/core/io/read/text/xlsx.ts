// Excel workbooks. Each sheet is read as the CSV file that it would be saved as.

import { zipSync } from "fflate";
import Papa from "papaparse";
import readWorkbook from "read-excel-file/universal";
import { Refusal } from "../../../scene/refusal";
import { decodeText } from "../../text";
import type { Member } from "../arrays/zip";
import { damaged } from "../bytes";
import { withObstacle } from "../components";
import { Budget, checkArrays, type DataArray, type DataFile, fileOfArrays } from "../data";
import { quote } from "./lines";
import { readTable } from "./table";

/** The library makes an object of every cell up to a sheet's last row and column, filled or not. */
const MOST_CELLS = 1e7;

/** How many cells the library will make of a sheet. Refuses those that it would turn into blanks without a word. */
function checkSheet(xml: string): number {
  let [rows, columns] = [0, 0];
  for (const [, letters, row] of xml.matchAll(/\sr\s*=\s*["']([A-Za-z]*)([^"']*)/g)) {
    let column = 0;
    for (let k = 0; k < letters.length; k++) column = 26 * column + (letters.charCodeAt(k) & 31);
    columns = Math.max(columns, column);
    rows = Math.max(rows, Number(row));
  }
  const placeBefore = (at: number) => /r="(\w+)"/.exec(xml.slice(xml.lastIndexOf("<c ", at), at))?.[1] ?? "a cell";
  const failed = /<v>(#(?!N\/A)[A-Z/0]+[!?])<\/v>/.exec(xml);
  if (failed)
    throw new Refusal(`The formula in ${placeBefore(failed.index)} gives ${failed[1]}. Mend it, or clear the cell.`);
  const unsolved = /<\/f>(?<!t="str"[^<]{0,40}<f[^<]{0,999}<\/f>)(<v ?\/>|<v><\/v>)?<\/c>/.exec(xml);
  if (unsolved)
    throw new Refusal(
      `The formula in ${placeBefore(unsolved.index)} has no stored value. Open the workbook in a spreadsheet, and save it again.`,
    );
  return rows * Math.max(1, columns);
}

/** The archive again, with only the parts that hold cells, after our own checks of their sizes. */
function vetted(members: Member[]): Uint8Array {
  const budget = new Budget();
  const parts = members.filter(({ name }) => /^xl\/(?!drawings|charts|theme|pivot).*\.(xml|rels)$/.test(name));
  for (const { size } of parts) budget.unpack(size);
  let cells = 0;
  const unpacked = parts.map(({ name, unpack }) => {
    const bytes = unpack();
    const xml = decodeText(bytes);
    if (xml.includes("sheetData")) cells += checkSheet(xml);
    if (!(cells <= MOST_CELLS))
      throw new Refusal(
        `This workbook spans more than the limit of ${MOST_CELLS / 1e6} million cells. Save the sheet as CSV.`,
      );
    return [name, bytes] as const;
  });
  return zipSync(Object.fromEntries(unpacked), { level: 0 });
}

export async function readXlsx(members: Member[]): Promise<DataFile> {
  const sheets = await readWorkbook(vetted(members)).catch((error) => {
    throw damaged(`the workbook cannot be read (${String(error.message).slice(0, 200)})`);
  });
  const filled = sheets.filter(({ data }) => data.length);
  const [arrays, notes, faults]: [DataArray[], string[], string[]] = [[], [], []];
  const textOf = (cell: unknown) => (typeof cell === "boolean" ? Number(cell) : (cell ?? ""));
  for (const { sheet, data } of filled) {
    const named = filled.length > 1 ? `Sheet ${quote(sheet)}: ` : "";
    try {
      const text = Papa.unparse(
        data.map((row) => row.map(textOf)),
        { newline: "\n", quotes: (cell) => cell === "" && data[0].length === 1 },
      );
      const table = readTable(text, ",");
      notes.push(...table.notes.map((note) => named + note));
      for (const array of table.arrays)
        checkArrays(arrays.push(named ? { ...array, name: array.name ? `${sheet}/${array.name}` : sheet } : array));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const numbers = data.reduce((count, row) => count + row.filter((cell) => typeof cell === "number").length, 0);
      notes.push(`Passed over the sheet ${quote(sheet)}. ${error.message}`);
      // A sheet of remarks does no harm, but one of values may be the one that was meant.
      if (numbers > 8 || filled.length === 1) faults.push(named + error.message);
    }
  }
  if (!arrays.length) throw new Refusal(faults[0] ?? "This workbook holds no table of numbers.");
  const obstacle = { reason: `${faults[0]} To import another sheet, name its array.`, unless: "array" } as const;
  const marked = faults.length ? arrays.map((array) => withObstacle(array, obstacle)) : arrays;
  return fileOfArrays("Excel workbook", marked, notes);
}
