// Cuts a table's lines into cells: comments, the delimiter and quotes.
import Papa from "papaparse";
import { checkWidth, type Line, linesOf, quote, refuseLine, split, wordsOf } from "./lines";
import { isNumeric } from "./numbers";

/** A space stands for any run of spaces and tabs. */
export type Delimiter = "," | ";" | "\t" | "|" | " ";

export interface Row extends Line {
  cells: string[];
}

// A spreadsheet's error values look like comments, and a per cent sign may belong to a number.
const COMMENT = /^\s*"?(#(?!N\/A|[A-Z/0]+[!?](?:[\s,;"]|$))|%|\/\/|```)/;
const END_COMMENT = /[ \t](#(?!N\/A|[A-Z/0]+[!?]|#+([\s,;]|$))|% ?\p{L})/u;

export const isComment = (text: string): boolean => COMMENT.test(text);

/**
 * The lines that hold something, without their comments. A quoted cell may run over a few lines.
 * Those with nothing but delimiters are handed to `empty`.
 */
export function* contentLines(text: string, empty?: (line: Line) => void): Generator<Line, undefined> {
  const [comments, quotes] = [/[#%/`]/.test(text), text.includes('"')];
  let held: Line | undefined;
  for (let line of linesOf(text)) {
    if (held) line = { number: held.number, text: `${held.text} ${line.text}` };
    else if (comments && isComment(line.text)) continue;
    const quoted = quotes && line.text.includes('"');
    const unclosed = quoted && line.text.length < 2000 && line.text.split('"').length % 2 === 0;
    held = unclosed && /(^|[,;\t])"[^"]*$/.test(line.text) ? line : undefined;
    if (held) continue;
    const end = comments && !quoted ? line.text.search(END_COMMENT) : -1;
    if (end >= 0) line.text = line.text.slice(0, end);
    const first = line.text.charCodeAt(0);
    if ((first >= 48 && first <= 57) || /[^\s,;|"]/.test(line.text) || line.text === '""') yield line;
    else empty?.(line);
  }
  if (held) throw refuseLine(held.number, "a quotation mark is never closed. Close it, or remove it.");
}

/** A line's cells, up to the last that is not empty. */
export function cellsOf(text: string, delimiter: Delimiter): string[] {
  const quoted = text.includes('"');
  if (quoted) split(text, delimiter === " " ? /\s+/ : delimiter);
  if (delimiter === " ") {
    if (!quoted) return wordsOf(text);
    const words = text.match(/"[^"]*"(?!\S)|\S+/g) ?? [];
    return words.map((word) => word.replace(/^"(.*)"$/, "$1").trim());
  }
  const parts = quoted ? Papa.parse<string[]>(text, { delimiter, newline: "\n" }).data[0] : split(text, delimiter);
  checkWidth(parts.length);
  const cells = parts.map((cell) => (quoted ? cell.trim().replace(/^"(.*)"$/, "$1") : cell).trim());
  while (cells.length > 1 && !cells[cells.length - 1]) cells.pop();
  return cells;
}

/** How many cells a line has room for, with the empty ones at its end. */
export const roomIn = ({ text }: Line, delimiter: Delimiter): number =>
  delimiter === " " ? 0 : text.replace(/"[^"]*"/g, "").split(delimiter).length;

export function* rowsOf(text: string, delimiter: Delimiter, from: number): Generator<Row, undefined> {
  for (const line of contentLines(text)) {
    if (line.number >= from) yield { number: line.number, text: line.text, cells: cellsOf(line.text, delimiter) };
  }
}

/** Lines such as 1,5 are one number or two. Only something else in the file can tell. */
function commaOrDecimal(lines: Line[], above?: Line): Delimiter {
  if (above?.text.includes(",") && cellsOf(above.text, ",").length === 2 && !/, /.test(above.text)) return ",";
  const texts = lines.map(({ text }) => text.trim());
  const decimal =
    texts.slice(0, -1).some((text) => !text.includes(",")) ||
    texts.some((text) => /,0\d|^-0,/.test(text)) ||
    texts.every((text) => /^-?\d,\d+e/i.test(text)) ||
    (above && /^[^\s,]+( [([].*)?$/.test(above.text.trim()));
  if (decimal) return " ";
  const { number, text } = lines.find((line) => line.text.includes(",")) as Line;
  const fix = "Write a decimal point for one, or a space after each comma for two.";
  throw refuseLine(number, `${quote(text.trim())} could be one number or two. ${fix}`);
}

/** Enough of a line to judge by, ending on a digit so that the cut looks like no delimiter. */
const startOf = (text: string) => (text.length > 2000 ? (/^.*\d/.exec(text.slice(0, 2000))?.[0] ?? "") : text);

/** The delimiter of the lines that are most nearly all numbers. */
export function delimiterOf(sample: Line[]): Delimiter {
  const declared = /^"?sep=([,;\t|])/i.exec(sample[0].text);
  if (declared) return declared[1] as Delimiter;
  const shares = sample.map(({ text }) => {
    const words = startOf(text).match(/[^\s,;|"]+/g) ?? [""];
    return words.filter(isNumeric).length / words.length;
  });
  const pure = sample.filter((_, k) => shares[k] === 1);
  const some = sample.filter((_, k) => shares[k] > 0);
  const lines = 4 * pure.length >= some.length ? pure : some;
  const texts = lines.map(({ text }) => startOf(text).replace(/"[^"]*"/g, "0"));
  const most = (pattern: RegExp) => 2 * texts.filter((text) => pattern.test(text)).length >= Math.max(1, texts.length);
  const any = (pattern: RegExp) => texts.some((text) => pattern.test(text));

  // MATLAB's rows end in a semicolon, which then separates nothing.
  if (most(/;.*[^\s;]/)) return ";";
  if (most(/\|/)) return "|";
  if (most(/,\s+\S|\s,|,[^,]*,\s*$/)) return ",";
  if (most(/\S *\t\s*\S/) && !any(/[\d.] +(?!\d{3}\b(?!\.))[-+.\d]/) && texts.every((text) => text.includes("\t"))) {
    return "\t";
  }
  if (most(/;\s*$/) && !any(/\d[ \t]+[-+.\d]|,.*,|\..*,|,.*\./)) return ";";
  if (!any(/,/) || (most(/\d[ \t]+[-+.\d]/) && !any(/,[^\s]*,[^\s]*,/) && lines === pure)) return " ";
  if (texts.every((text) => isNumeric(text.trim()) && !/,\s*$|^\s*,/.test(text))) {
    // Here each line could be a single number.
    const commas = texts.filter((text) => text.includes(","));
    if (commas.every((text) => /^[^.,]*,[^.,]*$/.test(text)) && !any(/\./)) {
      return commaOrDecimal(lines, sample[sample.indexOf(lines[0]) - 1]);
    }
    if (texts.slice(0, -1).some((text) => !text.includes(",")) || any(/,0\d/)) return " ";
  }
  return ",";
}
