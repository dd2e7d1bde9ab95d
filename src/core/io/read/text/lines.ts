// Text is walked a line at a time, since a large file's lines would not fit in memory as strings.
import { Refusal } from "../../../scene/refusal";
import { checkValues, MOST_VALUES } from "../data";

export interface Line {
  /** Counted from 1. */
  number: number;
  text: string;
}

const MOST_ON_A_LINE = 4e6;

export function* linesOf(text: string): Generator<Line, undefined> {
  // DOS programs end a file with Ctrl-Z.
  const end = text.endsWith("\x1a") ? text.length - 1 : text.length;
  const nextOf = (mark: string, from: number) => {
    const found = text.indexOf(mark, from);
    return found < 0 ? end : found;
  };
  let [feed, carriage] = [-1, -1];
  for (let at = 0, number = 1; at < end; number++) {
    if (feed < at) feed = nextOf("\n", at);
    if (carriage < at) carriage = nextOf("\r", at);
    const stop = Math.min(feed, carriage);
    if (stop > at) yield { number, text: text.slice(at, stop) };
    at = stop + (text.charCodeAt(stop) === 13 && text.charCodeAt(stop + 1) === 10 ? 2 : 1);
  }
}

/** The first few items, leaving the rest to come. */
export function take<T>(items: Iterator<T>, count: number): T[] {
  const taken: T[] = [];
  while (taken.length < count) {
    const { done, value } = items.next();
    if (done) break;
    taken.push(value);
  }
  return taken;
}

export function checkWidth(count: number): void {
  if (count > MOST_ON_A_LINE)
    throw new Refusal(`A line has more than the limit of ${MOST_ON_A_LINE / 1e6} million values. Wrap it.`);
}

export function split(text: string, separator: string | RegExp): string[] {
  const parts = text.split(separator, MOST_ON_A_LINE + 1);
  checkWidth(parts.length);
  return parts;
}

export function wordsOf(text: string): string[] {
  const trimmed = text.trim();
  // A no-break space, as in text copied from a page, separates values unless it groups thousands.
  const gap = trimmed.includes("\u00a0") ? /(?:[ \t]|(?<!\d)\u00a0|\u00a0(?!\d{3}(?![\d.])))[ \t\u00a0]*/ : /[ \t]+/;
  return trimmed ? split(trimmed, gap) : [];
}

export const quote = (text: string): string => `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
export const refuseLine = (line: number, reason: string): Refusal => new Refusal(`Line ${line}: ${reason}`);

/** A list of numbers that grows up to the limit. */
export class Values {
  private store = new Float64Array(64);
  length = 0;

  push(value: number, times = 1): void {
    const length = this.length + times;
    if (length > this.store.length) {
      checkValues(length);
      const larger = new Float64Array(Math.min(MOST_VALUES, Math.max(length, 2 * this.store.length)));
      larger.set(this.store);
      this.store = larger;
    }
    while (this.length < length) this.store[this.length++] = value;
  }

  done(): Float64Array {
    return this.length === this.store.length ? this.store : this.store.slice(0, this.length);
  }
}
