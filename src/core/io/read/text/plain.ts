// Nearly every line of a large file is only decimal numbers. Those are read here without making a string of each.
import type { Values } from "./lines";

const [TAB, SPACE, PLUS, MINUS, ZERO, LOWER_E] = [..."\t +-0e"].map((each) => each.charCodeAt(0));

/** Doubles hold these powers exactly, so that one product or quotient is rounded correctly (Clinger 1990). */
export const TENS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/**
 * Adds a line's numbers to `values` and counts them, if it holds only decimal numbers with the delimiter between.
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
