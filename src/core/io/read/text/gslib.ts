// GSLIB (Geo-EAS) text: a title, the number of variables, their names, then a row per cell with x fastest.
import { Refusal } from "../../../scene/refusal";
import {
  checkArrays,
  type DataArray,
  type DataFile,
  fileOfArrays,
  isCount,
  isLength,
  MOST_ARRAYS,
  product,
} from "../data";
import { columnArrays, listOf, splitColumns } from "./columns";
import { type Line, linesOf, refuseLine, take, Values, wordsOf } from "./lines";
import { pushWords, toNumber } from "./numbers";

type Grid = Pick<DataArray, "shape" | "spacing" | "origin">;

function* filledLines(text: string) {
  for (const line of linesOf(text)) if (line.text.trim()) yield line;
}

function numbersIn(line?: Line): number[] {
  const numbers = wordsOf(line?.text.slice(0, 1000) ?? "").map(toNumber);
  const end = numbers.indexOf(undefined);
  return numbers.slice(0, end < 0 ? undefined : end) as number[];
}

const isShape = (sizes: number[]) => (sizes.length === 2 || sizes.length === 3) && sizes.every(isCount);

/** GSLIB's own programs follow the count with nx, ny, nz, the first cell's centre and the cell's size. */
function gridAfterCount([, ...numbers]: number[]): Grid | undefined {
  const shape = numbers.slice(0, 3);
  if (!isShape(shape)) return undefined;
  if (numbers.length < 9) return { shape };
  const spacing = numbers.slice(6, 9);
  return { shape, spacing, origin: spacing.map((size, k) => numbers[3 + k] - size / 2) };
}

/** Sizes in a title, such as "250 250 1" or "grid (100x130x30)". */
function shapesIn(title: string): number[][] {
  const runs = title.slice(0, 1000).match(/(?<![\w.])\d+((\s*[x×*,]\s*|\s+)\d+(?![\d.]))+/gi) ?? [];
  const labelled = [...title.slice(0, 1000).matchAll(/\bn[xyz]\s*[=:]\s*(\d+)/gi)].map((match) => Number(match[1]));
  return [labelled, ...runs.map((run) => run.split(/\D+/).slice(0, 3).map(Number))].filter(isShape);
}

function headerOf(lines: Line[]) {
  // The extended form has comments, the word "grid", and a line each for the size, the corner and the cell.
  const mark = lines.findIndex(({ text }, k) => {
    const rest = [1, 2, 3].map((ahead) => numbersIn(lines[k + ahead]));
    return /^\s*grid\s*$/i.test(text) && isShape(rest[0]) && rest.every(({ length }) => length === rest[0].length);
  });
  const at = mark >= 0 ? mark + 4 : lines[0]?.number > 1 && numbersIn(lines[1]).length === 0 ? 0 : 1;
  const [count] = numbersIn(lines[at]);
  if (!isCount(count)) return undefined;
  const names = lines.slice(at + 1, at + 1 + count).map(({ text }) => text.trim());
  const first = lines[at + 1 + count];
  if (
    !numbersIn(first).length ||
    !names.every((name) => /^["'_]?[\p{L}\ufffd]/u.test(name) && toNumber(name) === undefined)
  ) {
    return undefined;
  }
  const [shape, origin, spacing] = [1, 2, 3].map((ahead) => numbersIn(lines[mark + ahead]));
  const grid = mark >= 0 ? { shape, origin, spacing } : gridAfterCount(numbersIn(lines[at]));
  return { names, grid, title: at ? lines[0].text : "", first: first.number };
}

export function readGslib(text: string): DataFile | undefined {
  const header = headerOf(take(filledLines(text), MOST_ARRAYS + 20));
  if (!header) return undefined;
  const { names, title } = header;
  const table = new Values();
  for (const line of filledLines(text)) {
    if (line.number < header.first) continue;
    const before = table.length;
    pushWords(line, table);
    if (table.length % names.length) {
      const count = table.length - before;
      throw refuseLine(line.number, `there are ${count} values for ${names.length} variables. Complete the row.`);
    }
  }
  const columns = splitColumns(names, table.done());
  const rows = table.length / names.length;
  const notes: string[] = [];

  const shape = shapesIn(title).find((sizes) => product(sizes) === rows);
  const grid: Grid | undefined = header.grid ?? (shape && { shape });
  if (!grid) {
    const [hint] = shapesIn(title);
    if (hint) notes.push(`The title's ${hint.join(" × ")} was not taken as the size, since there are ${rows} rows.`);
    return fileOfArrays("GSLIB", columnArrays(columns, notes), notes);
  }

  const cells = product(grid.shape);
  const realisations = rows / cells;
  if (!isCount(realisations))
    throw new Refusal(`This GSLIB grid of ${grid.shape.join(" × ")} needs ${cells} rows, but has ${rows}.`);
  if (grid.spacing && !(grid.spacing.every(isLength) && grid.origin?.every(Number.isFinite))) {
    notes.push("The header's cell size and corner were passed over, since they describe no grid.");
    delete grid.spacing;
    delete grid.origin;
  }
  checkArrays(realisations * names.length);
  if (realisations > 1) notes.push(`The file holds ${realisations} realisations, which are numbered from 1.`);
  const arrays = columns.flatMap(({ name, values }) =>
    Array.from({ length: realisations }, (_, k) => {
      const part = { name: `${name} ${k + 1}`, values: values.slice(k * cells, (k + 1) * cells) };
      return { ...listOf(realisations > 1 ? part : { name, values }), ...grid };
    }),
  );
  return fileOfArrays("GSLIB", arrays, notes);
}
