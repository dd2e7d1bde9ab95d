// Eclipse keyword text (GRDECL and include files): a keyword, its values, and a slash.
import { Refusal } from "../../../scene/refusal";
import { counted } from "../../../scene/wording";
import type { DataArray, DataFile } from "../data";
import { checkArrays, checkValues, product } from "../limits";
import { linesOf, quote, refuseLine, take, Values, wordsOf } from "./lines";
import { numberOn } from "./numbers";

const KEYWORD = /^[a-z][\w+-]{0,31}$/i;
const PROPERTY = /^(PERM[XYZ]|PORO|NTG|ACTNUM)$/;
const SIZES = /^(SPECGRID|DIMENS)$/;
/** Keywords that take no values. */
const SWITCHES = /^(NOECHO|ECHO|RUNSPEC|GRID|EDIT|PROPS|REGIONS|ENDBOX|INIT|END|METRIC|FIELD|OIL|WATER|GAS)$/;
/** Keywords that change other keywords' values, in records that end at an empty one. */
const EDITS = /^(COPY|EQUALS|MULTIPLY|ADD|OPERATE|M(AX|IN)VALUE|(COPY|EQUAL|MULTI|ADD)REG)$/;
/** Numbers that are not one to a cell. */
const NOT_CELLS = /^(COORD|ZCORN|COORDSYS|MAPAXES|GDORIENT|BOX|PINCH|MINPV|GRIDFILE|D[XYZ]V|START|NNC|\w+DIMS)$/;

/** Each line's words up to a comment or a slash, after which the rest is a comment too. */
function* statements(text: string) {
  for (const line of linesOf(text)) {
    const plain = line.text.includes("'") ? line.text.replace(/'[^']*'/g, "'text'") : line.text;
    const stop = /--|\/|^\s*#/.exec(plain);
    const words = wordsOf(plain.slice(0, stop?.index));
    const closed = stop?.[0] === "/";
    if (words.length || closed) yield { line: line.number, words, closed };
  }
}

function isEclipse(text: string): boolean {
  const [first, second] = take(statements(text), 2);
  if (!first?.words.length) return false;
  const [word, next] = first.words;
  const slash = /(^|[\s\d.])\/[ \t]*($|--)/m.test(text);
  if (/^\d+\*[-+.\d]/.test(word)) return true;
  if (/^[-+.\d]/.test(word)) return slash && /\/\s*$/.test(text.slice(-100));
  if (!KEYWORD.test(word) || (next && !/^[-+.\d]/.test(next))) return false;
  // With no slash, PERMX above one number a line is a column with a header.
  const known = SIZES.test(word) || (PROPERTY.test(word) && (second?.words.length > 1 || /\d\*|^--/m.test(text)));
  return slash || known || (PROPERTY.test(word.toUpperCase()) && /[\s\d]\//.test(text));
}

function readKeywords(text: string) {
  const lists = new Map<string, Float64Array>();
  const passed = new Set<string>();
  const notes = new Set<string>();
  let total = 0;
  let keywords = 0;
  // The keyword being read. It has no `values` when they are being skipped.
  let open: { name: string; line: number; values?: Values } | undefined;
  for (const { line, words, closed } of statements(text)) {
    const isKeyword = KEYWORD.test(words[0] ?? "") && !/^(nan|inf)$/i.test(words[0]);
    const alone = isKeyword && words.length === 1 && !closed;
    if (open && alone && !EDITS.test(open.name)) {
      if (open.values?.length) throw refuseLine(line, `${quote(words[0])} comes before the / that ends ${open.name}.`);
      if (open.values || PROPERTY.test(words[0])) open = undefined;
    }
    if (!open && (isKeyword || !keywords)) {
      checkArrays(++keywords);
      const name = isKeyword ? (words.shift() as string).toUpperCase() : "";
      if (SWITCHES.test(name)) continue;
      open = { name, line, values: EDITS.test(name) || NOT_CELLS.test(name) ? undefined : new Values() };
    }
    if (!open) {
      if (lists.size && /^[-+.\d]/.test(words[0] ?? "") && !closed && !passed.size) {
        throw refuseLine(line, `${quote(words[0])} follows a /, with no keyword. Remove the / or add the keyword.`);
      }
      if (words.length) notes.add("Records that follow no keyword were passed over.");
      continue;
    }

    const { name } = open;
    const textual = words.some((word) => /^['a-z]/i.test(word));
    if (textual && name && !open.values?.length && !PROPERTY.test(name) && !SIZES.test(name)) open.values = undefined;
    for (const word of words) {
      if (!open.values || (SIZES.test(name) && open.values.length >= 3)) break;
      const repeat = /^(\d+)\*(.*)$/.exec(word);
      if (repeat && !repeat[2]) {
        if (PROPERTY.test(name)) throw refuseLine(line, `${quote(word)} leaves values to a default. Write them out.`);
        open.values = undefined;
        break;
      }
      const times = repeat ? Number(repeat[1]) : 1;
      total += times;
      checkValues(total);
      open.values.push(numberOn(line, repeat ? repeat[2] : word), times);
    }
    if (!closed || (EDITS.test(name) && words.length)) continue;
    if (lists.has(name) && open.values?.length) notes.add(`${name} is given more than once, and the last was kept.`);
    if (open.values?.length) lists.set(name, open.values.done());
    else if (EDITS.test(name) || /^(BOX|INCLUDE)$/.test(name)) notes.add(`${name} was not applied.`);
    else passed.add(name);
    open = undefined;
  }
  if (open?.values?.length) {
    throw refuseLine(
      open.line,
      `${open.name || "the list"} has no closing /. The file may be cut short; if not, add one.`,
    );
  }
  return { lists, passed, notes };
}

/** Takes the values out of the cells that ACTNUM switches off, which makes holes of them. */
function blankInactive(arrays: DataArray[], notes: Set<string>): void {
  const active = arrays.find(({ name }) => name === "ACTNUM")?.values;
  if (!active?.includes(0)) return;
  const inactive = counted(active.filter((flag) => flag === 0).length, "cell");
  for (const { name, values } of arrays) {
    if (values === active) continue;
    if (values.length !== active.length) notes.add(`ACTNUM was not applied to ${name}, whose length differs.`);
    else {
      for (let k = 0; k < values.length; k++) if (active[k] === 0) values[k] = Number.NaN;
      notes.add(`ACTNUM leaves ${inactive} inactive, and so without a value.`);
    }
  }
}

export function readEclipse(text: string): DataFile | undefined {
  if (!isEclipse(text)) return undefined;
  const { lists, passed, notes } = readKeywords(text);
  const sizes = lists.get("SPECGRID") ?? lists.get("DIMENS");
  const shape = sizes && Array.from(sizes.subarray(0, 3));
  if (shape && !(shape.length === 3 && shape.every((size) => Number.isInteger(size) && size > 0))) {
    throw new Refusal(`SPECGRID or DIMENS should give three whole numbers of cells, not ${shape.join(" ")}.`);
  }
  const steps = ["DX", "DY", "DZ"].map((name) => lists.get(name));
  const even = steps.every((list) => list?.every((step) => step === list[0] && step > 0 && step < Infinity));
  const spacing = shape && even ? steps.map((list) => list?.[0] as number) : undefined;

  const arrays: DataArray[] = [];
  for (const [name, values] of lists) {
    if (SIZES.test(name) || (spacing && /^D[XYZ]$/.test(name))) continue;
    if (!shape || values.length === product(shape)) {
      const grid = { shape: shape ?? [values.length], ...(spacing && { spacing }) };
      arrays.push({ name, ...grid, fastest: "first", values, axes: "eclipse" });
    } else if (PROPERTY.test(name)) {
      const cells = `${shape.join(" × ")} = ${product(shape)} cells`;
      throw new Refusal(`${name} has ${values.length} values, but the grid has ${cells}.`);
    } else passed.add(name);
  }
  blankInactive(arrays, notes);
  if (passed.size) notes.add(`Passed over ${[...passed].join(", ")}: not one value per cell.`);
  if (!arrays.length) {
    throw new Refusal(["This Eclipse file has no keyword with a value per cell, such as PERMX.", ...notes].join(" "));
  }
  const rank = ({ name }: DataArray) => (name === "PERMX" ? 0 : name.startsWith("PERM") ? 1 : 2);
  return {
    kind: "grid",
    format: "Eclipse keywords",
    notes: [...notes],
    arrays: arrays.sort((a, b) => rank(a) - rank(b)),
  };
}
