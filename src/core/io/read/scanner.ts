// Reads words and numbers from the bytes of a file.

import { strToU8 } from "fflate";
import { Refusal } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import { decodeText } from "../text";
import { type NumberType, search, zerosOf } from "./bytes";
import { MOST_MESH_ITEMS, type Numbers } from "./data";
import { TENS } from "./text/numbers";

const [LF, CR, SPACE, HASH, ZERO] = [10, 13, 32, 35, 48];
const [PLUS, MINUS, POINT, LETTER_E] = [43, 45, 46, 101];

const isDigit = (byte: number) => byte >= ZERO && byte <= ZERO + 9;
const LONGEST_WORD = 400;
const LONGEST_LINE = 2000;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

export const quoted = (word: string): string =>
  `"${word.slice(0, 30).replace(/[^ -~]/g, "?")}${word.length > 30 ? "…" : ""}"`;

/** Walks through a file's bytes, since the file may mix text with binary and be too large for one string. */
export class Scanner {
  at = 0;
  /** What is being read, for messages. */
  part = "the header";
  /** Lines mean nothing in a binary file, so its places are given in bytes. */
  binary = false;

  constructor(
    readonly bytes: Uint8Array,
    /** Whether # starts a comment. */
    private readonly comments = false,
  ) {}

  refuse(reason: string): never {
    const { bytes } = this;
    let line = 1;
    for (let k = 0; k < this.at; k++) if (bytes[k] === LF || (bytes[k] === CR && bytes[k + 1] !== LF)) line++;
    throw new Refusal(`${this.binary ? `Byte ${this.at}` : `Line ${line}`}, in ${this.part}: ${reason}`);
  }

  cutShort(): never {
    throw new Refusal(`The file ends in the middle of ${this.part}. It may have been cut short.`);
  }

  /** Moves to the next word, and says whether there is one. */
  more(): boolean {
    const { bytes } = this;
    while (this.at < bytes.length) {
      if (bytes[this.at] <= SPACE) this.at++;
      else if (this.comments && bytes[this.at] === HASH) this.skipLine();
      else return true;
    }
    return false;
  }

  /** Whether another word follows on this line. */
  moreOnLine(): boolean {
    const { bytes } = this;
    while (bytes[this.at] <= SPACE && bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++;
    return !this.endsWord(this.at);
  }

  /** Stops before the line's end. */
  skipLine(): void {
    const { bytes } = this;
    while (this.at < bytes.length && bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++;
  }

  /** Moves to the start of the next line. */
  nextLine(): void {
    this.skipLine();
    if (this.at === this.bytes.length) return;
    this.at += this.bytes[this.at] === CR && this.bytes[this.at + 1] === LF ? 2 : 1;
  }

  /** Moves past the next `text`. */
  skipPast(text: string): void {
    const found = search(this.bytes, strToU8(text, true), this.at);
    if (found < 0) this.cutShort();
    this.at = found + text.length;
  }

  /** The next line that is not blank, or what is left of this one. */
  line(): string {
    if (!this.more()) this.cutShort();
    const start = this.at;
    this.skipLine();
    if (this.at - start > LONGEST_LINE) this.refuse(`the line is longer than ${counted(LONGEST_LINE, "byte")}.`);
    return decodeText(this.bytes.subarray(start, this.at)).trim();
  }

  word(): string {
    if (!this.more()) this.cutShort();
    let word = "";
    for (; !this.endsWord(this.at); this.at++)
      if (word.length < LONGEST_WORD) word += String.fromCharCode(this.bytes[this.at]);
    return word.length < LONGEST_WORD ? word : `${word}…`;
  }

  /** Also takes Fortran's exponents, as in 1.5D-3. */
  real(): number {
    const plain = this.shortDecimal();
    if (plain !== undefined) return plain;
    const word = this.word();
    if (DECIMAL.test(word)) return Number(word) || Number(word.replace(/d/i, "e"));
    if (!this.moreOnLine() && this.at === this.bytes.length) this.cutShort();
    if (/^[+-]?(nan|inf)/i.test(word)) this.refuse(`${quoted(word)} is not a finite number.`);
    if (/^[+-]?\d+,\d/.test(word)) this.refuse(`${quoted(word)} has a comma. Write decimals with a point.`);
    return this.refuse(`expected a number, but found ${quoted(word)}.`);
  }

  /** A value of a field, which unlike a coordinate may be missing or infinite. */
  value(): number {
    if (!this.more()) this.cutShort();
    const { bytes, at } = this;
    const first = bytes[bytes[at] === MINUS || bytes[at] === PLUS ? at + 1 : at];
    if (first <= ZERO + 9) return this.real();
    const word = this.word();
    if (/^[+-]?nan/i.test(word)) return Number.NaN;
    if (/^[+-]?inf/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
    return this.refuse(`expected a number, but found ${quoted(word)}.`);
  }

  values(count: number, type: NumberType): Numbers {
    if (2 * count - 1 > this.bytes.length - this.at) this.cutShort();
    // Text often has more digits than the single precision that it declares.
    const values = zerosOf(type[0] === "f" ? "f8" : type, count);
    for (let k = 0; k < count; k++) {
      const value = this.value();
      values[k] = value;
      if (values[k] !== value && type[0] !== "f") this.refuse(`${value} does not fit the type that the file declares.`);
    }
    return values;
  }

  integer(): number {
    if (!this.more()) this.cutShort();
    const { bytes } = this;
    let [k, value] = [this.at, 0];
    for (; isDigit(bytes[k]); k++) value = 10 * value + (bytes[k] - ZERO);
    if (this.endsWord(k)) this.at = k;
    else value = this.real();
    if (!Number.isSafeInteger(value)) this.refuse(`expected a whole number of up to 15 digits, but found ${value}.`);
    return value;
  }

  /** Returns a count from the file, once it is known that so many items of `numbers` numbers each could follow. */
  checked(count: number, noun: string, numbers: number, most = MOST_MESH_ITEMS): number {
    if (count < 0) this.refuse(`the number of ${noun} is ${count}.`);
    const declared = `the file declares ${count.toLocaleString("en")} ${noun}`;
    if (count > most) this.refuse(`${declared}, and the limit is ${most.toLocaleString("en")}.`);
    // No number takes less than a digit and a space.
    if (2 * numbers * count > this.bytes.length - this.at)
      this.refuse(`${declared}, but is too small to hold them. It may have been cut short.`);
    return count;
  }

  /**
   * Most numbers have few digits and a small exponent. Both parts are then exact, so that one product or quotient
   * rounds correctly (Clinger, "How to read floating point numbers accurately", 1990). Others are left unread.
   */
  private shortDecimal(): number | undefined {
    if (!this.more()) return undefined;
    const { bytes } = this;
    const sign = bytes[this.at] === MINUS ? -1 : 1;
    const start = sign < 0 ? this.at + 1 : this.at;
    let [k, digits, power] = [start, 0, 0];
    for (; isDigit(bytes[k]); k++) digits = 10 * digits + (bytes[k] - ZERO);
    if (k === start) return undefined;
    if (bytes[k] === POINT) for (k++; isDigit(bytes[k]); k++, power--) digits = 10 * digits + (bytes[k] - ZERO);
    if ((bytes[k] | 32) === LETTER_E && (bytes[k + 1] === MINUS || bytes[k + 1] === PLUS) && isDigit(bytes[k + 2])) {
      const direction = bytes[k + 1] === MINUS ? -1 : 1;
      let exponent = 0;
      for (k += 2; isDigit(bytes[k]); k++) exponent = 10 * exponent + (bytes[k] - ZERO);
      power += direction * exponent;
    }
    if (!this.endsWord(k) || digits > Number.MAX_SAFE_INTEGER || Math.abs(power) >= TENS.length) return undefined;
    this.at = k;
    return sign * (power < 0 ? digits / TENS[-power] : digits * TENS[power]);
  }

  private endsWord(k: number): boolean {
    return k >= this.bytes.length || this.bytes[k] <= SPACE || (this.comments && this.bytes[k] === HASH);
  }
}
