// Tells a table's titles, header and row labels from its values.
import { cellsOf, type Delimiter, isComment, type Row, roomIn } from "./cells";
import { hasCoordinates } from "./columns";
import { linesOf, quote, refuseLine } from "./lines";
import { isMissing, isNumeric } from "./numbers";

export interface Header {
  /** The first row of values, as an index into the sample. */
  start: number;
  /** One name for each cell of a row, where the columns are named. */
  names?: string[];
  /** Where a header numbers the columns: its line, and how many cells a row has. */
  line?: number;
  width?: number;
  /** The first cell of each row only labels it. */
  labelled: boolean;
  notes: string[];
}

/** A number, or a try at one such as "1.2.3" or "5%", as against a word or a title such as "100x100". */
export const isValueLike = (cell: string): boolean =>
  isNumeric(cell) ||
  (/^[-+−(<>~=$€£']{0,2}\.?\p{Nd}/u.test(cell) && !/\p{L}{3}|\d ?[x×] ?\d|^\d+[-/]\d+[-/]/u.test(cell));

export const countsUp = (cells: string[]) =>
  /^[01]$/.test(cells[0]) && cells.every((cell, k) => cell === String(Number(cells[0]) + k));

/** V1, V2, … or A, B, … number a matrix's columns, whereas k1, k2, k3 name quantities. */
function isNumbering(names: string[]): boolean {
  if (names.length > 3 && names.slice(0, 26).every((name, k) => name === String.fromCharCode(65 + k))) return true;
  const prefix = /^\D*/.exec(names[0])?.[0] ?? "";
  const generic = /^(|v|x|var|c|col|column|field|unnamed:)[ _.]?$/i.test(prefix);
  const numbers = names.map((name) =>
    name.startsWith(prefix) ? name.slice(prefix.length).replace(/^0(?=\d)/, "") : "",
  );
  return (generic || names.length > 3) && countsUp(numbers);
}

/** Whether a first row of 0, 1, 2, … is the header that pandas writes, and not values. */
function isCountingHeader({ cells, number, text }: Row, next: string[], delimiter: Delimiter): boolean {
  if (cells.length < 2 || !countsUp(cells)) return false;
  const whole = next.filter((cell) => /^[-+]?\d+$/.test(cell)).length;
  const step = Number(next[1]) - Number(next[0]);
  const ramp = step && next.every((cell, k) => Number(cell) === Number(next[0]) + k * step);
  if (whole === next.length && ramp) return false;
  const likePandas = cells[0] === "0" && delimiter !== " ";
  if (cells.length >= 8 || (cells[0] === "0" && !whole) || (likePandas && whole < next.length)) return true;
  if (likePandas ? cells.length < 3 : whole || cells.length < 4) return false;
  const fix = `Start the line with # if it is a header, or write ${cells[0]}.0 if it holds values.`;
  throw refuseLine(number, `${quote(text)} could be column numbers or values. ${fix}`);
}

const isUnit = (cell: string) => /^([([].*[)\]]|-|m|mD|ft|m\^?2|m²|)$/.test(cell);
const PROSE = /^(of|in|on|the|for|by|from|with|and|field|data|map|grid|model|values|matrix|table|\d+)$|[:=]/i;

/** A line's cells as names. If spaces separate them, a unit is joined to its name, and a sentence gives no names. */
function namesIn(cells: string[], delimiter: Delimiter): string[] {
  if (delimiter !== " ") return cells;
  const names: string[] = [];
  for (const cell of cells) names.push(names.length && /^[([]/.test(cell) ? `${names.pop()} ${cell}` : cell);
  return names.length > 1 && !hasCoordinates(names) && !countsUp(names) && names.some((name) => PROSE.test(name))
    ? []
    : names;
}

/** numpy.savetxt writes its header as a comment. Other comments are told from it by their words. */
function commentedNames(text: string, first: Row, delimiter: Delimiter): string[] | undefined {
  let last = "";
  for (const line of linesOf(text)) {
    if (line.number >= first.number) break;
    if (isComment(line.text)) last = line.text.slice(0, 2000).replace(/^[\s#%/]+/, "");
  }
  return [delimiter, " " as const, "," as const]
    .map((mark) => namesIn(cellsOf(last, mark), mark))
    .filter(({ length }) => length > 1 && length === first.cells.length)
    .find((names) => hasCoordinates(names) || names.every((name) => /^(k|perm|poro|phi)\S*$/i.test(name)));
}

/** The first row of values. A row with a bad cell must count as one, or it would be dropped as a title. */
function firstValues(rows: Row[]): number {
  const numbers = rows.map(({ cells }) => cells.slice(0, 1000).filter(isValueLike).length);
  const filled = rows.map(({ cells }) => cells.slice(0, 1000).filter((cell) => !isMissing(cell)).length);
  // The last row that is at least as full of numbers as most rows are shows what values look like.
  const usual = numbers.filter(Boolean).sort((a, b) => a - b);
  const typical = numbers.lastIndexOf(usual[usual.length >> 1]);
  if (typical < 0) return -1;
  const { length: width } = rows[typical].cells;
  return rows.findIndex(({ cells }, k) => {
    if (!filled[k]) {
      // Missing values count, but not a rule, a row of dashes for units, or a gap between titles.
      const dashes = /^[-–—.*]{3}/.test(cells[0]) || (k > 0 && width > 1 && cells.every((cell) => cell === "-"));
      const after = filled.findIndex((count, later) => later > k && count > 0);
      return cells.length === width && !dashes && numbers[after] >= numbers[typical];
    }
    if (numbers[k] === filled[k]) return true;
    // Under a column's name, "about 12.5" is a bad value and no title.
    const underName = width === 1 && k > 0 && /^\p{L}\S*$/u.test(rows[k - 1].text.trim());
    if (underName && cells.length === 2 && /\d[.,]\d/.test(cells[1]) && numbers[k]) return true;
    if (cells.length !== width) return 3 * numbers[k] > 2 * filled[k] && isNumeric(cells[0]) && cells.length > 4;
    const labels = /^(index|row|id)$/i.test(cells[0]) && countsUp(cells.slice(1));
    return !labels && (numbers[k] >= numbers[typical] || isNumeric(cells[0]) || 2 * numbers[k] >= filled[k]);
  });
}

export function headerOf(text: string, rows: Row[], delimiter: Delimiter): Header {
  let start = firstValues(rows);
  if (start < 0) {
    const fix = "A text file should hold a column or a table of numbers.";
    throw refuseLine(rows[0].number, `no numbers were found in or after ${quote(rows[0].text.trim())}. ${fix}`);
  }
  const [top, next] = rows.slice(start);
  const named = rows.slice(0, start).some(({ cells }) => hasCoordinates(cells));
  if (next && !named) {
    const corner = !top.cells[0] && countsUp(top.cells.slice(1));
    const shorter = top.cells.length > 1 && top.cells.length === next.cells.length - 1 && countsUp(top.cells);
    const label = /^[01]$/.test(next.cells[0]) || (next.cells[0] && !isValueLike(next.cells[0]));
    const level = [next.cells.length, roomIn(next, delimiter)].includes(top.cells.length);
    if (((corner || shorter) && label) || (level && isCountingHeader(top, next.cells.filter(Boolean), delimiter)))
      start++;
  }

  const first = rows[start];
  const labels = rows.slice(start, start + 3).map(({ cells }) => cells[0]);
  const hasLabels = countsUp(labels) || first.text.startsWith('"') || !labels.some(isValueLike);
  const candidates = rows.slice(0, start).flatMap((row) => {
    const names = namesIn(row.cells, delimiter);
    // R writes no name above its row labels.
    const short = names.length === first.cells.length - 1 && hasLabels;
    const plausible = names.length > 1 || (row.text.startsWith('"') && first.text.startsWith('"'));
    if (short && plausible) return [{ row, names: ["", ...names] }];
    const fits = names.length === first.cells.length || (delimiter !== " " && names.length > first.cells.length);
    return fits && !names.every(isUnit) && !/^sep=/i.test(row.text) ? [{ row, names }] : [];
  });
  const header = candidates.find(({ names }) => hasCoordinates(names)) ?? candidates.at(-1);
  const titles = rows.slice(0, start).filter((row) => row !== header?.row);
  const notes = titles.slice(0, 5).map((row) => `Passed over line ${row.number}, ${quote(row.text.trim())}.`);
  if (titles.length > 5) notes.push(`Passed over ${titles.length - 5} more lines above the values.`);
  if (!header) return { start, names: commentedNames(text, first, delimiter), labelled: false, notes };

  const { row, names } = header;
  const labelled = names.length > 1 && /^(|unnamed: 0|index|idx|row|id)$/i.test(names[0]) && first.cells[0] !== "";
  const numbered = isNumbering(names.slice(labelled ? 1 : 0).filter(Boolean));
  if (numbered) notes.push(`Passed over line ${row.number}, which numbers the columns.`);
  else if (names.length > 1) notes.push(`Line ${row.number} names the columns.`);
  return { start, ...(numbered ? { line: row.number, width: names.length } : { names }), labelled, notes };
}
