// Plain text and CSV: a list, a matrix, or named columns.
import { Refusal } from "../../../scene/refusal";
import { type DataArray, type DataFile, fileOfArrays, gridArray, namesOf, product, rankOf } from "../data";
import { cellsOf, contentLines, type Delimiter, delimiterOf, type Row, roomIn, rowsOf } from "./cells";
import { columnArrays, listOf, splitColumns, unnamedColumns } from "./columns";
import { headerOf } from "./header";
import { type Line, quote } from "./lines";
import { looksWrapped, withBlankEdges } from "./matrix";
import { decimalMark, notANumber } from "./numbers";
import { pivotIn, readPivot } from "./pivot";
import { ragged, readRows, rolesOf, withEmptyRows } from "./rows";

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

/** With no header, row numbers show as a first column that counts up beside values that are not whole. */
function hasRowNumbers(values: Float64Array, rows: number, width: number): boolean {
  if (rows < 4 || width < 2 || (values[0] !== 0 && values[0] !== 1)) return false;
  for (let row = 0; row < rows; row++) if (values[row * width] !== values[0] + row) return false;
  return !values.every(Number.isInteger);
}

/** `known` is the delimiter, where the text was made from a sheet. */
export function readTable(text: string, known?: Delimiter, mayBeSized = true): DataFile {
  const lines = sampleOf(text);
  const delimiter = known ?? delimiterOf(lines);
  const sample = lines.map((line) => ({ ...line, cells: cellsOf(line.text, delimiter) }));
  const notes: string[] = [];
  const file = (arrays: DataArray[]) => fileOfArrays(FORMATS[delimiter], arrays, notes);
  const markFrom = ({ number }: Line) => {
    const commas = text.includes(",") && (delimiter !== "," || /"[^",\n]*\d,\d/.test(text));
    const mark = commas
      ? decimalMark(rowsOf(text, delimiter, number), delimiter === ";" ? "," : undefined, text.includes("."))
      : ".";
    if (mark === ",") notes.push("Commas were read as decimal marks.");
    return mark;
  };
  const pivot = pivotIn(sample);
  if (pivot) return file([readPivot({ text, delimiter, mark: markFrom(pivot.top) }, pivot, notes)]);

  const header = headerOf(text, sample, delimiter);
  notes.push(...header.notes);
  const top = sample.slice(header.start);
  const sizes = mayBeSized ? sizesIn(top) : undefined;
  const [first, next] = top.slice(sizes ? 1 : 0);
  const table = { text, delimiter, mark: markFrom(first) } as const;
  const roles = rolesOf(table, first, header, next);
  const names = header.names?.filter((_, k) => roles[k] === "value");
  const mayWrap = !(names && names.length > 1) && !roles.includes("label");
  let { values, count, short, gaps, empty, above, below } = readRows(table, first, roles, mayWrap, header.line);
  let width = roles.filter((role) => role === "value").length;
  if (!width) throw notANumber(first.cells.at(-1) ?? "", first.number);
  if (empty.length && !names && width > 1 && !short) {
    values = withEmptyRows(values, width, empty);
    [count, gaps] = [count + empty.length, gaps - empty.filter(({ after }) => after).length];
  }
  if (sizes && product(sizes) !== values.length) {
    // They were values, if the rest of their row is blank cells.
    if (roomIn(top[0], delimiter) >= first.cells.length) return readTable(text, delimiter, false);
    throw ragged(first, top[0]);
  }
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
  if (short) notes.push(`Line ${short.number} is shorter than those above it, so the values were read as one list.`);
  if (width === 1 && !names && first.text === "0" && next?.text.includes(".")) {
    notes.push(`The 0 on line ${first.number} was read as a value. Delete it if it is the header that pandas writes.`);
  }

  if (names) return file(columnArrays(splitColumns(names, values), notes));
  // Rows that match neither of the stated sizes are a wrapped list.
  const wrapped = short || (sizes && !(sizes.length > 1 && sizes.includes(width) && sizes.includes(count)));
  if (wrapped || width === 1 || count === 1) {
    const list = listOf({ name: "", values });
    if (!sizes || rankOf(sizes) < 2) return file([list]);
    notes.push("Its first number was taken as the cells along x, which runs fastest.");
    return file([{ ...list, shape: sizes }]);
  }
  const columns = sizes ? undefined : unnamedColumns(values, width);
  if (columns) {
    notes.push(`With no header, the columns were taken as ${namesOf(columns)}.`);
    return file(columnArrays(columns, notes));
  }
  if (width === 3 && count >= TALL && !sizes)
    notes.push(`The first two columns fill no regular grid as x and y, so this is a table of ${count} rows by 3.`);
  const doubt = !sizes && !header.width && !roles.includes("label") && looksWrapped(values, width, delimiter);
  const matrix = gridArray("rows", [count, width], values);
  if (doubt) return file([{ ...matrix, wrapped: true }]);
  // A sheet's table may start anywhere, and stated sizes say where a matrix ends.
  if (known || sizes) return file([matrix]);
  const start = roles.indexOf("value");
  const edges = {
    left: first.cells.slice(0, start).some(Boolean) ? 0 : start,
    right: header.width ? 0 : Math.max(0, roomIn(first, delimiter) - roles.lastIndexOf("value") - 1),
    top: header.start ? 0 : above,
    bottom: below,
  };
  return file([withBlankEdges(matrix, edges, notes)]);
}
