// The text of a deck: keywords at the starts of lines, each followed by records that end at a slash.
import { Refusal } from "../../../../scene/refusal";
import { type Line, linesOf, quote, split, Values } from "../lines";
import { pushPlain, toNumber } from "../numbers";

/** A record's items. Those that are left to their defaults are undefined. */
export type Items = (string | undefined)[];

/** Stands in a list of numbers for a value that is left to its default, as by "3*". */
export const DEFAULTED = -Infinity;

export interface Keyword {
  name: string;
  /** Nothing follows it on its line. */
  alone: boolean;
}

const DEEPEST = 32;
/** No record that matters here has more items. */
const MOST_ITEMS = 32;

const COMMENT = /^\s*(--|#|\/\/|$)/;
const KEYWORD = /^\s*([a-z][\w+]*(?:[-.]\w+)*(?:-(?!-))?)(.*)/is;
const NOT_FINITE = /^(nan|inf(inity)?)$/i;
const REPEAT = /^(\d+)\*(.*)$/s;
/** A quoted item, a comment, the closing slash, or a bare item. */
const TOKEN = /(?:\d+\*)?(?:'[^']*'|"[^"]*")|--|\/|(?:[^\s,/-]|-(?!-))+/g;
/** The same where items are paths, whose own slashes close nothing. */
const PATH_TOKEN = /'[^']*'|"[^"]*"|--|\/(?=\s|$|--)|(?:[^\s/]|\/(?!\s|$|--))+/g;

const unquoted = (item: string) => item.replace(/^(['"])(.*)\1$/s, "$2").trim();

/** A line of numbers up to its comment or its slash, after which the rest is a comment too. */
function numbersPart(text: string) {
  const stop = /--|\/|#/.exec(text);
  return { part: text.slice(0, stop?.index), closed: stop?.[0] === "/" };
}

/** Whether the rest of a keyword's line is numbers, as against a remark such as "in mD" or "2 layers". */
const holdsNumbers = (rest: string) =>
  split(numbersPart(rest).part, /[\s,]+/).every(
    (word) => !word || toNumber(word.replace(/^\d+\*/, "") || "0") !== undefined,
  );

/** Whether it is items, as against a remark. */
const holdsItems = (rest: string) => /^\s*['"]|\/(\s|$|--)/.test(rest.replace(/\s--.*/s, "")) || holdsNumbers(rest);

export class Lexer {
  private readonly files: { name: string; lines: Iterator<Line, undefined> }[] = [];
  private held?: Line;
  /** What followed the last keyword on its line. */
  private rest = "";
  private line = 0;
  private file = "";

  constructor(text: string) {
    this.enter("", text);
  }

  /** Goes on in an included file, and returns to the present one at its end. */
  enter(name: string, text: string): void {
    if (this.files.some((file) => file.name === name)) throw this.refuse(`${quote(name)} includes itself.`);
    if (this.files.length > DEEPEST) throw this.refuse(`INCLUDE is nested deeper than the limit of ${DEEPEST} files.`);
    this.files.push({ name, lines: linesOf(text) });
    this.rest = "";
  }

  leave(): void {
    this.files.pop();
  }

  refuse(reason: string): Refusal {
    return new Refusal(`Line ${this.line}${this.file && ` of ${this.file}`}: ${reason}`);
  }

  /** The next line of the present file that is neither a comment nor between SKIP and ENDSKIP. A title may start with SKIP. */
  private next(isTitle = false): string | undefined {
    const file = this.files.at(-1);
    let skipping = false;
    for (let line = this.held ?? file?.lines.next().value; file && line; line = file.lines.next().value) {
      this.held = undefined;
      this.line = line.number;
      this.file = file.name;
      const { text } = line;
      if (skipping) skipping = !/^\s*ENDSKIP\b/i.test(text);
      else if (/^\s*[\d.]/.test(text) || (isTitle && !COMMENT.test(text))) return text;
      // SKIP300 hides lines only from the compositional simulator.
      else if (/^\s*(SKIP(100)?(\s|--|$)|skip\s*(--|$))/.test(text)) skipping = true;
      else if (!COMMENT.test(text) && !/^\s*(ENDSKIP|SKIP300)\b/i.test(text)) return text;
    }
    return undefined;
  }

  /** The next line of a list, whose closing slash may follow the INCLUDE that holds its values. */
  private nextInList(): string | undefined {
    const text = this.next();
    if (text !== undefined || this.files.length < 2) return text;
    const { line, file } = this;
    this.leave();
    const after = this.next();
    if (after !== undefined && /^\s*\//.test(after)) return after;
    if (after !== undefined) this.putBack(after);
    // A fault then lies at the end of the included file.
    Object.assign(this, { line, file });
    return undefined;
  }

  private putBack(text: string): void {
    this.held = { number: this.line, text };
  }

  /** The first line of a keyword's data, which some people put on the keyword's own line. */
  private first(holdsData: (rest: string) => boolean): string | undefined {
    const { rest } = this;
    this.rest = "";
    return !COMMENT.test(rest) && holdsData(rest) ? rest : this.next();
  }

  /** The next keyword. Lines that start with none are handed to `stray`. */
  keyword(stray: (text: string) => void): Keyword | undefined {
    while (this.files.length) {
      const text = this.next();
      if (text === undefined) {
        this.leave();
        continue;
      }
      const [, word, rest] = KEYWORD.exec(text) ?? [];
      const alone = word !== undefined && COMMENT.test(rest);
      // A sentence such as "End of the grid" is a remark, although it starts as a keyword does.
      const sentence = word && !alone && word !== word.toUpperCase() && !holdsItems(rest) && !/^PERM/i.test(word);
      if (!word || sentence || NOT_FINITE.test(word)) stray(text);
      else {
        this.rest = rest;
        return { name: word.toUpperCase().slice(0, 80), alone };
      }
    }
    return undefined;
  }

  /** Passes over the line of a title, unless the title is missing and `isKeyword` knows the line. */
  skipTitle(isKeyword: (word: string) => boolean): void {
    const text = this.next(true);
    if (text !== undefined && isKeyword(text.replace(/--.*/s, "").trim())) this.putBack(text);
  }

  record(keyword: string, paths = false): Items {
    const items: Items = [];
    for (let text = this.first(holdsItems); text !== undefined; text = this.next()) {
      for (const [token] of text.matchAll(paths ? PATH_TOKEN : TOKEN)) {
        if (token === "--") break;
        if (token === "/") return items;
        const [, times = 1, item = token] = REPEAT.exec(token) ?? [];
        for (let k = 0; k < Number(times) && items.length < MOST_ITEMS; k++)
          items.push(item ? unquoted(item) : undefined);
      }
    }
    throw this.refuse(`${keyword} has no closing /. The file may be cut short; if not, add one.`);
  }

  /** The records of a keyword that ends at an empty one. */
  *records(keyword: string, paths = false): Generator<Items> {
    for (;;) {
      const text = this.first(holdsItems);
      if (text === undefined) return;
      this.putBack(text);
      const items = this.record(keyword, paths);
      if (!items.length) return;
      yield items;
    }
  }

  /**
   * A keyword's list of numbers, or undefined if none follows. A list that is not `needed` may turn out to be something else, or longer than `most`.
   * Commas may part the numbers only where their count will be checked, since they could be decimal marks.
   */
  numbers(keyword: string, needed: boolean, commas: boolean, most = Infinity): Float64Array | undefined {
    const values = new Values();
    for (let text = this.first(holdsNumbers); text !== undefined; text = this.nextInList()) {
      if (pushPlain(text, values)) continue;
      const [, word, rest] = KEYWORD.exec(text) ?? [];
      if (word && !NOT_FINITE.test(word)) {
        if (needed && values.length && COMMENT.test(rest))
          throw this.refuse(`${quote(word)} comes before the / that ends ${keyword}.`);
        if (!needed || !values.length) return void this.putBack(text);
      }
      const { part, closed } = numbersPart(text);
      for (const item of split(part, commas ? /[\s,]+/ : /,?(?:\s+|$)/)) {
        if (!item) continue;
        const [, times = 1, written = item] = REPEAT.exec(item) ?? [];
        const value = written ? toNumber(written) : DEFAULTED;
        if (!needed && values.length + Number(times) > most) return undefined;
        if (value !== undefined) values.push(value, Number(times));
        else if (!needed) return undefined;
        else throw this.refuse(`${quote(item)} is not a number. Put a plain number there, such as 1234.5.`);
      }
      if (closed) return values.length ? values.done() : undefined;
    }
    if (needed && values.length)
      throw this.refuse(`${keyword || "the list"} has no closing /. The file may be cut short; if not, add one.`);
    return undefined;
  }

  /** An item as a number. Without a default, it must be given. */
  numberIn(keyword: string, item: string | undefined, usual?: number): number {
    const value = item === undefined ? usual : toNumber(item);
    if (value !== undefined && !Number.isNaN(value)) return value;
    throw this.refuse(`${keyword} needs a number${item === undefined ? " here" : ` in place of ${quote(item)}`}.`);
  }
}
