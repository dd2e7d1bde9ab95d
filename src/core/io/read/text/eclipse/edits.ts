// The keywords that change arrays which are already given, in a box or in a region.

import { isUsualMark } from "../../no-data";
import { quote } from "../lines";
import { type Box, type Cells, fillsDownwards, isComputed } from "./cells";
import type { Deck } from "./deck";
import type { Items } from "./lexer";

/** A cell's new value, from its old one and that of the source array. */
type Change = (old: number, x: number) => number;

/** The functions of OPERATE and OPERATER, with their constants a and b. */
const FUNCTIONS: Record<string, (old: number, x: number, a: number, b: number) => number> = {
  MULTA: (_, x, a, b) => a * x + b,
  POLY: (old, x, a, b) => old + a * x ** b,
  SLOG: (_, x, a, b) => 10 ** (a + b * x),
  LOG10: (_, x) => Math.log10(x),
  LOGE: (_, x) => Math.log(x),
  INV: (_, x) => 1 / x,
  MULTX: (_, x, a) => a * x,
  ADDX: (_, x, a) => a + x,
  COPY: (_, x) => x,
  MAXLIM: (_, x, a) => Math.min(a, x),
  MINLIM: (_, x, a) => Math.max(a, x),
  MULTP: (_, x, a, b) => a * x ** b,
  ABS: (_, x) => Math.abs(x),
  MULTIPLY: (old, x) => old * x,
};

/** The keywords that take an array and a constant. */
const WITH_CONSTANT: Record<string, (constant: number) => Change> = {
  EQUALS: (constant) => () => constant,
  ADD: (constant) => (old) => old + constant,
  MULTIPLY: (constant) => (old) => old * constant,
  MAXVALUE: (constant) => (old) => Math.min(old, constant),
  MINVALUE: (constant) => (old) => Math.max(old, constant),
};
const IN_REGIONS: Record<string, string> = { EQUALREG: "EQUALS", ADDREG: "ADD", MULTIREG: "MULTIPLY", COPYREG: "COPY" };

export const EDITS = [
  ...Object.keys(WITH_CONSTANT),
  ...Object.keys(IN_REGIONS),
  "COPY",
  "COPYBOX",
  "OPERATE",
  "OPERATER",
];

/** The array of regions that a letter stands for. Left out, it is FLUXNUM in a deck that has no MULTNUM. */
export function regionsNamed(cells: Cells, letter?: string): string {
  const named = { F: "FLUXNUM", M: "MULTNUM", O: "OPERNUM" }[letter?.[0]?.toUpperCase() ?? ""];
  return named ?? (cells.arrays.has("FLUXNUM") && !cells.arrays.has("MULTNUM") ? "FLUXNUM" : "MULTNUM");
}

interface Edit {
  target: string;
  source?: string;
  change: Change;
  box?: Box;
  region?: { name: string; number: number };
}

/** An edit that reads cells which were left out must see the values that they take from above, or it would be lost. */
function fillBeforeReading({ cells }: Deck, keyword: string, name: string, box?: Box): void {
  const { unset } = cells.property(name);
  if (!unset || !fillsDownwards(name)) return;
  let reads = false;
  cells.each(keyword, box, (cell) => {
    if (unset[cell]) reads = true;
  });
  if (!reads) return;
  cells.spend(unset.length);
  cells.fillDownwards(name);
}

function apply(deck: Deck, keyword: string, { target, source = target, change, box, region }: Edit): void {
  const { cells, lexer } = deck;
  // Arrays that only the simulator knows, such as DEPTH, have no values here.
  const unknown = [source, region?.name ?? target].find(
    (name) => name !== target && (!cells.has(name) || isComputed(name)),
  );
  if (!cells.has(target) && Number.isNaN(change(Number.NaN, 1)) && !deck.matters(target)) return;
  if (unknown) {
    const reason = `${keyword} makes ${target} from ${unknown}, whose values the deck has not given.`;
    if (target === "PERMX") throw lexer.refuse(reason);
    // Without a pore volume only MINPV is in doubt, and that says so itself.
    if (deck.matters(target) && !/^(PORO|PORV|MULTPV)$/.test(target)) deck.obstacles.push({ reason });
    cells.arrays.delete(target);
    return;
  }
  if (Number.isNaN(change(Number.NaN, 1))) fillBeforeReading(deck, keyword, target, box);
  if (source !== target) fillBeforeReading(deck, keyword, source, box);
  const [to, from] = [cells.property(target), cells.property(source)];
  const regions = region && cells.property(region.name).values;
  if (from.unset && !to.unset) to.unset = cells.marks(keyword);
  const [{ values, unset }, xs] = [to, from.values];
  cells.each(keyword, box, (cell) => {
    if (regions && regions[cell] !== region.number) return;
    values[cell] = change(values[cell], xs[cell]);
    if (unset) unset[cell] = Number.isNaN(values[cell]) ? unset[cell] | (from.unset?.[cell] ?? 0) : 0;
  });
}

function copyBox({ cells, lexer }: Deck, name: string, items: Items): void {
  const [from, to] = [1, 7].map((first) => cells.boxOf("COPYBOX", items.slice(first), cells.box));
  const sides = (box?: Box) => String(box && [0, 2, 4].map((k) => box[k + 1] - box[k]));
  if (sides(from) !== sides(to)) throw lexer.refuse("the two boxes of COPYBOX differ in size.");
  if (!cells.has(name)) return;
  const { values, unset } = cells.property(name);
  for (const array of unset ? [values, unset] : [values]) {
    const copied = new Float64Array(cells.countIn("COPYBOX", from));
    cells.each("COPYBOX", from, (cell, place) => {
      copied[place] = array[cell];
    });
    cells.each("COPYBOX", to, (cell, place) => {
      array[cell] = copied[place];
    });
  }
}

export function readEdits(deck: Deck, keyword: string): void {
  const { cells, lexer } = deck;
  const number = (item?: string, usual?: number) => lexer.numberIn(keyword, item, usual);
  const nameIn = (item?: string) => {
    if (item && /^[a-z]/i.test(item)) return item.toUpperCase();
    throw lexer.refuse(`${keyword} needs the name of an array${item ? ` in place of ${quote(item)}` : ""}.`);
  };
  const operation = ([kind = "", source, a, b]: Items) => {
    if (!Object.hasOwn(FUNCTIONS, kind.toUpperCase()))
      throw lexer.refuse(`${keyword} has no function called ${quote(kind)}.`);
    const [compute, alpha, beta] = [FUNCTIONS[kind.toUpperCase()], number(a, 0), number(b, 0)];
    return { source: nameIn(source), change: (old: number, x: number) => compute(old, x, alpha, beta) };
  };
  // Infinity keeps a mark for no data through later edits, and unlike NaN does not look like a cell that was left out.
  const constantIn = (kind: string, name: string, item?: string) =>
    kind === "EQUALS" && name.startsWith("PERM") && isUsualMark(number(item)) ? Infinity : number(item);
  // A record that gives no box has that of the record before it.
  let { box } = cells;
  for (const items of lexer.records(keyword)) {
    const name = nameIn(items[0]);
    if (keyword === "COPYBOX") copyBox(deck, name, items);
    else if (keyword === "OPERATE") {
      box = cells.boxOf(keyword, items.slice(1), box);
      apply(deck, keyword, { target: name, ...operation(items.slice(7)), box });
    } else if (keyword === "OPERATER") {
      const region = { name: items[6]?.toUpperCase() ?? "OPERNUM", number: number(items[1]) };
      apply(deck, keyword, { target: name, ...operation(items.slice(2)), region });
    } else {
      const kind = IN_REGIONS[keyword] ?? keyword;
      const edit =
        kind === "COPY"
          ? { target: nameIn(items[1]), source: name, change: (_: number, x: number) => x }
          : { target: name, change: WITH_CONSTANT[kind](constantIn(kind, name, items[1])) };
      if (kind === keyword) {
        box = cells.boxOf(keyword, items.slice(2), box);
        apply(deck, keyword, { ...edit, box });
      } else
        apply(deck, keyword, { ...edit, region: { name: regionsNamed(cells, items[3]), number: number(items[2]) } });
    }
  }
}
