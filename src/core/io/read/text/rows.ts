// The rows of a table, from its first row of values on.

import { checkValues } from "../data";
import { cellsOf, contentLines, type Delimiter, type Row, roomIn, rowsOf } from "./cells";
import { type Header, isValueLike } from "./header";
import { type Line, quote, refuseLine, Values } from "./lines";
import { cellValue, isBlank, isMissing, isNumeric, notANumber, pushPlain } from "./numbers";

export interface Table {
  text: string;
  delimiter: Delimiter;
  /** The decimal mark. */
  mark: "." | ",";
}

type Role = "value" | "label" | "text";

/** A row with nothing but delimiters, and how many rows of values come before it. */
interface EmptyRow {
  line: number;
  after: number;
}

export const ragged = (row: Row, first: Row) =>
  refuseLine(
    row.number,
    `${quote(row.text.trim())} has ${row.cells.length} ${row.cells.length > 1 ? "values" : "value"}, but line ` +
      `${first.number} has ${first.cells.length}. Give every row the same number, or start a remark with #.`,
  );

/** The first cell of each column that is not empty. */
function firstFilled({ text, delimiter }: Table, first: Row): string[] {
  const filled = Array.from(
    { length: Math.max(first.cells.length, roomIn(first, delimiter)) },
    (_, k) => first.cells[k] ?? "",
  );
  let open = [...filled.keys()].filter((k) => !filled[k]);
  for (const { cells } of open.length ? rowsOf(text, delimiter, first.number) : []) {
    open = open.filter((k) => {
      filled[k] = cells[k] ?? "";
      return !filled[k];
    });
    if (!open.length) break;
  }
  return filled;
}

/** What each column holds, going by its first cell. The other rows must agree. */
export function rolesOf(table: Table, first: Row, { names, labelled, width = 0 }: Header, next?: Row): Role[] {
  const cells = firstFilled(table, first);
  const [from, to] = [cells.findIndex(Boolean), cells.findLastIndex(Boolean)];
  // Some people line their columns up with two tabs.
  const padded = table.delimiter === "\t" && cells.slice(from, to).every((cell, k) => k % 2 === 0 || !cell);
  return Array.from({ length: Math.max(to + 1, first.cells.length, names?.length ?? width) }, (_, k) => {
    const cell = cells[k] ?? "";
    if (labelled && !k) return "label";
    // A column that is empty throughout is a margin, unless it lies within a matrix.
    if (!cell)
      return cells.length === 1 || (!names && !padded && (k < width || (k > from && k < to))) ? "value" : "text";
    const word = !isMissing(cell) && !isValueLike(cell);
    const other = Boolean(names && names.length > 1 && !isNumeric(cell) && !isMissing(cell));
    return next && (other || (word && !k && cells.length > 1)) ? "text" : "value";
  });
}

/** A cell's value, which is NaN if it is blank. */
export function valueIn(cell: string, mark: Table["mark"], line: number, column?: number): number {
  const value = cellValue(cell, mark) ?? (isBlank(cell) ? Number.NaN : undefined);
  if (value === undefined) throw notANumber(cell, line, column);
  return value;
}

/**
 * Empty rows count from the first row of values on, or from the line `from` if there is such a header. Those around
 * them are `above` and `below`.
 */
export function readRows(
  { text, delimiter, mark }: Table,
  first: Row,
  roles: Role[],
  mayWrap: boolean,
  from = first.number,
) {
  const values = new Values();
  const width = roles.lastIndexOf("value") + 1;
  const labelled = roles[0] === "label" && delimiter !== " ";
  const plain = mark !== delimiter && roles.every((role, k) => role === "value" || (labelled && !k));
  const empty: EmptyRow[] = [];
  let [count, last, above] = [0, first.number, 0];
  // A list may be wrapped anew for each of its rows or layers, and then a short line comes at even intervals.
  let short: Row | undefined;
  let [period, shorts] = [0, 0];
  const room = roomIn(first, delimiter);
  const noteEmpty = (line: Line) => {
    if (room < 2 || roomIn(line, delimiter) !== room) return;
    if (line.number > from) empty.push({ line: line.number, after: count });
    else above++;
  };
  for (const line of contentLines(text, noteEmpty)) {
    const { number } = line;
    if (number < first.number) continue;
    if (short && count >= period * (shorts + 1)) throw ragged(short, first);
    count++;
    last = number;
    const rest = labelled ? line.text.slice(line.text.indexOf(delimiter) + 1 || line.text.length) : line.text;
    const pushed = plain ? pushPlain(rest, values, delimiter, mark) : 0;
    if (pushed && pushed + Number(labelled) === width) continue;
    values.length -= pushed;
    const cells = cellsOf(line.text, delimiter);
    if (cells.length > roles.length) throw ragged({ ...line, cells }, first);
    // A delimiter for every column, with nothing after it, marks a blank cell and not a short line.
    if (cells.length < width && roomIn(line, delimiter) >= Math.max(room, width))
      while (cells.length < width) cells.push("");
    for (let k = 0; k < cells.length; k++) {
      if (roles[k] === "value") values.push(valueIn(cells[k], mark, number, roles.length > 1 ? k + 1 : undefined));
      else if (roles[k] === "text" && cellValue(cells[k], mark) !== undefined)
        throw notANumber(first.cells[k] ?? "", first.number, k + 1);
    }
    if (cells.length < width) {
      short ??= { ...line, cells };
      period ||= count;
      if (!mayWrap || count !== period * ++shorts || cells.length !== short.cells.length) throw ragged(short, first);
    }
  }
  if (short && count !== period * shorts) throw ragged(short, first);
  const gaps = last - first.number + 1 - count;
  const within = empty.filter(({ after }) => after < count);
  return { values: values.done(), count, short, gaps, empty: within, above, below: empty.length - within.length };
}

/** An empty row within a matrix is a row of holes if other cells are blank too. Otherwise it may only be a gap. */
export function withEmptyRows(values: Float64Array, width: number, empty: EmptyRow[]): Float64Array {
  if (!values.some(Number.isNaN))
    throw refuseLine(empty[0].line, "this empty row could be a gap or a row of holes. Delete it, or fill it with NaN.");
  checkValues(values.length + width * empty.length);
  const all = new Float64Array(values.length + width * empty.length).fill(Number.NaN);
  for (let k = 0; k <= empty.length; k++) {
    const from = width * (empty[k - 1]?.after ?? 0);
    all.set(values.subarray(from, empty[k] && width * empty[k].after), from + k * width);
  }
  return all;
}
