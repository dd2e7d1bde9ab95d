// Plain text and CSV: a list, a matrix, or named columns.
import { Refusal } from "../../../scene/refusal";
import type { DataArray, DataFile } from "../data";
import { product } from "../limits";
import { cellsOf, contentLines, delimiterOf, type Row, rowsOf } from "./cells";
import { columnArrays, listOf, splitColumns, unnamedColumns } from "./columns";
import { type Header, headerOf, isValueLike } from "./header";
import { type Line, quote, refuseLine, Values } from "./lines";
import { cellValue, decimalMark, isMissing, isNumeric, notANumber } from "./numbers";

const FORMATS = {
  " ": "Text",
  ",": "Text with commas",
  ";": "Text with semicolons",
  "\t": "Text with tabs",
  "|": "Text with bars",
};

/** Three columns with this many rows are more likely points than a picture. */
const TALL = 20;

/** Enough of the first lines to judge the layout by. */
function sampleOf(text: string): Line[] {
  const sample: Line[] = [];
  let length = 0;
  for (const line of contentLines(text)) {
    length += line.text.length;
    if (sample.push(line) >= 1000 || (length > 1e6 && sample.length >= 4)) break;
  }
  if (!sample.length) throw new Refusal("This file holds no numbers, only blank lines or comments.");
  return sample;
}

/** A line such as "60 220" above rows of another length. It must turn out to count the values. */
function sizesIn([first, second, third]: Row[]): number[] | undefined {
  const whole = first.cells.length <= 3 && first.cells.every((cell) => /^[1-9]\d*$/.test(cell));
  const apart = third && first.cells.length !== second.cells.length && third.cells.length <= second.cells.length;
  return whole && apart ? first.cells.map(Number) : undefined;
}

const ragged = (row: Row, first: Row) =>
  refuseLine(
    row.number,
    `${quote(row.text.trim())} has ${row.cells.length} ${row.cells.length > 1 ? "values" : "value"}, but line ` +
      `${first.number} has ${first.cells.length}. Give every row the same number, or start a remark with #.`,
  );

/** What each column holds, going by the first row. The other rows must agree. */
function rolesOf({ cells }: Row, { names, labelled }: Header, next?: Row) {
  return Array.from({ length: Math.max(cells.length, names?.length ?? 0) }, (_, k) => {
    const cell = cells[k] ?? "";
    if (labelled && !k) return "label";
    if (!cell) return names?.[k] && k < 3 && cells.length > k ? "value" : "text";
    const word = !isMissing(cell) && !isValueLike(cell);
    const other = Boolean(names && names.length > 1 && !isNumeric(cell) && !isMissing(cell));
    return next && (other || (word && !k && cells.length > 1)) ? "text" : "value";
  });
}

function readRows(rows: Iterable<Row>, first: Row, roles: string[], mark: "." | ",", mayWrap: boolean) {
  const values = new Values();
  const width = roles.lastIndexOf("value") + 1;
  let count = 0;
  let short: Row | undefined;
  let last = first;
  for (const row of rows) {
    const { cells, number } = row;
    if (short) throw ragged(short, first);
    if (cells.length > roles.length) throw ragged(row, first);
    for (let k = 0; k < cells.length; k++) {
      if (roles[k] === "label") continue;
      const value = cellValue(cells[k], mark);
      if (roles[k] === "value") {
        if (value === undefined) throw notANumber(cells[k], number, roles.length > 1 ? k + 1 : undefined);
        values.push(value);
      } else if (value !== undefined) throw notANumber(first.cells[k] ?? "", first.number, k + 1);
    }
    if (cells.length < width) {
      // A delimiter for every column, with nothing after it, marks a missing value and not a short line.
      const marks = ({ text }: Row) => text.replace(/[^,;\t|]/g, "").length;
      if (marks(first) && marks(row) === marks(first)) throw notANumber("", number, cells.length + 1);
      if (!mayWrap) throw ragged(row, first);
      short = row;
    }
    count++;
    last = row;
  }
  return { values: values.done(), count, short, gaps: last.number - first.number + 1 - count };
}

/** With no header, row numbers show as a first column that counts up beside values that are not whole. */
function hasRowNumbers(values: Float64Array, rows: number, width: number): boolean {
  if (rows < 4 || width < 2 || (values[0] !== 0 && values[0] !== 1)) return false;
  for (let row = 0; row < rows; row++) if (values[row * width] !== values[0] + row) return false;
  return !values.every(Number.isInteger);
}

export function readTable(text: string): DataFile {
  const lines = sampleOf(text);
  const delimiter = delimiterOf(lines);
  const sample = lines.map((line) => ({ ...line, cells: cellsOf(line.text, delimiter) }));
  const header = headerOf(text, sample, delimiter);
  const { notes } = header;
  const top = sample.slice(header.start);
  const sizes = sizesIn(top);
  const [first, next] = top.slice(sizes ? 1 : 0);
  const rows = () => rowsOf(text, delimiter, first.number);
  const commas = text.includes(",") && (delimiter !== "," || /"[^",\n]*\d,\d/.test(text));
  const mark = commas ? decimalMark(rows(), delimiter === ";" ? "," : undefined) : ".";
  if (mark === ",") notes.push("Commas were read as decimal marks.");

  const roles = rolesOf(first, header, next);
  const names = header.names?.filter((_, k) => roles[k] === "value");
  const mayWrap = !(names && names.length > 1) && !roles.includes("label");
  let { values, count, short, gaps } = readRows(rows(), first, roles, mark, mayWrap);
  let width = roles.filter((role) => role === "value").length;
  if (!width) throw notANumber(first.cells.at(-1) ?? "", first.number);
  if (sizes && product(sizes) !== values.length) throw ragged(first, top[0]);
  if (sizes) notes.push(`Line ${top[0].number} gives the size as ${sizes.join(" × ")}.`);
  if (gaps) notes.push(`Passed over ${gaps} blank or comment ${gaps > 1 ? "lines" : "line"} among the values.`);
  for (const [k, role] of roles.slice(0, 1000).entries()) {
    const name = header.names?.[k];
    if (role === "text" && name) notes.push(`Passed over the column ${quote(name)}, which holds no numbers.`);
    else if (role !== "value" && first.cells[k]) notes.push(`Passed over column ${k + 1}, which labels the rows.`);
  }
  if (!names && !short && roles[0] === "value" && hasRowNumbers(values, count, width)) {
    values = values.filter((_, k) => k % width > 0);
    width--;
    notes.push("Passed over column 1, which numbers the rows.");
  }
  if (short) notes.push(`Line ${short.number} is shorter than the others, so the values were read as one list.`);
  if (width === 1 && !names && first.text === "0" && next?.text.includes(".")) {
    notes.push(`The 0 on line ${first.number} was read as a value. Delete it if it is the header that pandas writes.`);
  }

  const file = (arrays: DataArray[]): DataFile => ({ kind: "grid", format: FORMATS[delimiter], notes, arrays });
  if (names) return file(columnArrays(splitColumns(names, values), notes));
  // Rows that match neither of the stated sizes are a wrapped list.
  const wrapped = short || (sizes && !(sizes.length > 1 && sizes.includes(width) && sizes.includes(count)));
  if (wrapped || width === 1 || count === 1) {
    const list = listOf({ name: "", values });
    if (!sizes || sizes.filter((size) => size > 1).length < 2) return file([list]);
    notes.push("Its first number was taken as the cells along x, which runs fastest.");
    return file([{ ...list, shape: sizes }]);
  }
  const columns = sizes ? undefined : unnamedColumns(values, width);
  if (columns) {
    notes.push(`With no header, the columns were taken as ${columns.map(({ name }) => name).join(", ")}.`);
    return file(columnArrays(columns, notes));
  }
  if (width === 3 && count >= TALL && !sizes)
    notes.push(`The first two columns fill no regular grid as x and y, so this is a table of ${count} rows by 3.`);
  return file([{ name: "", shape: [count, width], fastest: "last", values, axes: "rows" }]);
}
