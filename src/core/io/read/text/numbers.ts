// Numbers as programs and spreadsheets write them.

import { type Line, quote, refuseLine, type Values, wordsOf } from "./lines";

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
// Fortran writes D for doubles, and drops the letter to make room for a third digit.
const FORTRAN = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+))[dq]([-+]?\d+)$|^([-+]?\d*\.\d+)([-+]\d{3})$/i;

export function toNumber(word: string): number | undefined {
  if (PLAIN.test(word)) return Number(word);
  if (/^[-+]?nan(\(\w*\))?$/i.test(word)) return Number.NaN;
  if (/^[-+]?inf(inity)?$/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
  const parts = FORTRAN.exec(word);
  if (parts) return Number(`${parts[1] ?? parts[3]}e${parts[2] ?? parts[4]}`);
  return word.length < 400 && word.includes("−") ? toNumber(word.replaceAll("−", "-")) : undefined;
}

export const isMissing = (cell: string): boolean => /^(|n\/?a|<na>|null|none|missing|[-–—?.*]+|#.*[!?A#])$/i.test(cell);

/** An empty cell, or what R, pandas and spreadsheets write for one. A dash or a failed formula is not one. */
export const isBlank = (cell: string): boolean => /^(|#?n\/?a|<na>|null|none|missing)$/i.test(cell);

export function notANumber(word: string, line: number, column?: number) {
  const where = column ? ` in column ${column}` : "";
  if (!word) return refuseLine(line, `the value${where} is missing. Fill it in.`);
  return refuseLine(line, `${quote(word)}${where} is not a number. Put a plain number there, such as 1234.5.`);
}

export function numberOn(line: number, word: string): number {
  const value = toNumber(word);
  if (value === undefined) throw notANumber(word, line);
  return value;
}

/** Adds the numbers of a line that has spaces between them. */
export function pushWords({ number, text }: Line, values: Values): void {
  if (!pushPlain(text, values)) for (const word of wordsOf(text)) values.push(numberOn(number, word));
}

const COMMA_GROUPS = /^[-+−]?[1-9]\d{0,2}(,\d{3}){1,9}(\.\d*)?$/;
const POINT_GROUPS = /^[-+−]?[1-9]\d{0,2}(\.\d{3}){1,9}(,\d*)?$/;
const SPACE_GROUPS = /^[-+−]?[1-9]\d{0,2}([ \u00a0\u202f\u2009'’]\d{3}){1,9}([.,]\d*)?$/;
const EITHER = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;

/** A cell's value, given the decimal mark. Thousands may be grouped. */
export function cellValue(cell: string, mark: "." | ","): number | undefined {
  const plain = mark === "." ? toNumber(cell) : undefined;
  if (plain !== undefined) return plain;
  if (SPACE_GROUPS.test(cell)) return cellValue(cell.replace(/[^-+−\d.,]/g, ""), mark);
  if (mark === ".") return COMMA_GROUPS.test(cell) ? toNumber(cell.replaceAll(",", "")) : undefined;
  if (POINT_GROUPS.test(cell)) return toNumber(cell.replaceAll(".", "").replace(",", "."));
  return cell.includes(".") ? undefined : toNumber(cell.replace(",", "."));
}

export const isNumeric = (cell: string): boolean => (cellValue(cell, ".") ?? cellValue(cell, ",")) !== undefined;

/** The decimal mark that the cells agree on. Where they leave it open, `presumed` settles it or the file is refused. */
export function decimalMark(
  rows: Iterable<{ number: number; cells: string[] }>,
  presumed: "," | undefined,
  hasPoints: boolean,
): "." | "," {
  type Example = { line: number; cell: string };
  const sure: { "."?: Example; ","?: Example } = {};
  const unsure: typeof sure = {};
  let grouped = false;
  for (const { number: line, cells } of rows) {
    for (const cell of cells) {
      if (!/[.,]/.test(cell) || !isNumeric(cell)) continue;
      if (EITHER.test(cell)) unsure[cell.includes(",") ? "," : "."] ??= { line, cell };
      else {
        const mark = cellValue(cell, ".") === undefined ? "," : ".";
        if (mark === "," && !hasPoints) return mark;
        sure[mark] ??= { line, cell };
        grouped ||= cell.includes(mark === "." ? "," : ".");
      }
    }
  }
  if (sure["."] && sure[","]) {
    const { line, cell } = sure[","];
    const other = `${quote(sure["."].cell)} on line ${sure["."].line}`;
    throw refuseLine(line, `${quote(cell)} has a decimal comma, unlike ${other}. Use points throughout.`);
  }
  const mark = sure[","] || (!sure["."] && unsure[","] && presumed) ? "," : ".";
  const doubt = unsure[mark === "," ? "." : ","];
  if (doubt && !grouped) {
    const readings = `${doubt.cell.replace(/[.,]/, "")} or a number with three decimals`;
    const fix = "Write decimal points throughout, and no thousands separators.";
    throw refuseLine(doubt.line, `${quote(doubt.cell)} could be ${readings}. ${fix}`);
  }
  return mark;
}

const [TAB, SPACE, PLUS, MINUS, ZERO, LOWER_E] = [..."\t +-0e"].map((each) => each.charCodeAt(0));

/** Doubles hold these powers exactly, so that one product or quotient is rounded correctly (Clinger 1990). */
export const TENS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/**
 * Nearly every line of a large file is only decimal numbers, which this reads without making a string of each.
 * It adds them to `values` and counts them, if the line holds nothing else but the delimiter between them.
 * Any other line adds nothing and gives 0. A space stands for any run of spaces and tabs.
 */
export function pushPlain(text: string, values: Values, delimiter = " ", mark = "."): number {
  const [before, end, between] = [values.length, text.length, delimiter.charCodeAt(0)];
  const point = mark.charCodeAt(0);
  const tab = between === TAB ? SPACE : TAB;
  let at = 0;
  let code = end ? text.charCodeAt(0) : 0;
  for (;;) {
    while (code === SPACE || code === tab) code = ++at < end ? text.charCodeAt(at) : 0;
    const start = at;
    const negative = code === MINUS;
    if (negative || code === PLUS) code = ++at < end ? text.charCodeAt(at) : 0;
    let mantissa = 0;
    let digits = 0;
    let whole = -1;
    for (; ; code = ++at < end ? text.charCodeAt(at) : 0) {
      if (code >= ZERO && code <= ZERO + 9) {
        mantissa = 10 * mantissa + (code - ZERO);
        digits++;
      } else if (code === point && whole < 0) whole = digits;
      else break;
    }
    if (!digits) break;
    let power = whole < 0 ? 0 : whole - digits;
    if ((code | 32) === LOWER_E) {
      code = ++at < end ? text.charCodeAt(at) : 0;
      const sign = code === MINUS ? -1 : 1;
      if (code === MINUS || code === PLUS) code = ++at < end ? text.charCodeAt(at) : 0;
      const first = at;
      let exponent = 0;
      for (; code >= ZERO && code <= ZERO + 9; code = ++at < end ? text.charCodeAt(at) : 0)
        exponent = 10 * exponent + (code - ZERO);
      if (at === first) break;
      power += sign * exponent;
    }
    if (mantissa <= Number.MAX_SAFE_INTEGER && Math.abs(power) < TENS.length) {
      const size = power < 0 ? mantissa / TENS[-power] : mantissa * TENS[power];
      values.push(negative ? -size : size);
    } else values.push(Number(text.slice(start, at).replace(",", ".")));
    const stop = at;
    while (code === SPACE || code === tab) code = ++at < end ? text.charCodeAt(at) : 0;
    if (at >= end) return values.length - before;
    if (between === SPACE ? at === stop : code !== between) break;
    if (between !== SPACE) code = ++at < end ? text.charCodeAt(at) : 0;
  }
  values.length = before;
  return 0;
}
