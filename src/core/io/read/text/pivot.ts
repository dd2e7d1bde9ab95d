// A matrix with one coordinate along its header and the other down its first column, as a pivot table has.

import { component, gathered } from "../components";
import { type DataArray, gridArray } from "../data";
import { cellsOf, contentLines, type Row, roomIn } from "./cells";
import { aroundLevels, bare, levelsOf } from "./columns";
import { countsUp } from "./header";
import { quote, refuseLine, Values } from "./lines";
import { cellValue, pushPlain } from "./numbers";
import { ragged, type Table, valueIn } from "./rows";

export interface Pivot {
  top: Row;
  first: Row;
  /** The column that labels the rows. */
  margin: number;
  /** The header's coordinates, as written. */
  labels: string[];
  /** What the rows' coordinate is called. */
  down: string;
}

const COORDINATE = /^([xyzij]|row|col(umn)?|depth|(east|north)ing|lat(itude)?|lon(gitude)?|row labels)$/;
const TOTAL = /^(all|sum|(grand )?total)$/i;

const RULE = /^:?[-=]{3}/;

/** A coordinate may be written as "x = 5". */
const unnamed = (label: string) => label.replace(/^\p{L}+ ?= ?/u, "");
const numbersIn = (cells: string[]) =>
  cells.map(unnamed).map((cell) => cellValue(cell, ".") ?? cellValue(cell, ",") ?? Number.NaN);
const stepsOf = (numbers: ArrayLike<number>) =>
  Array.from({ length: numbers.length - 1 }, (_, k) => numbers[k + 1] - numbers[k]);
const isOrdered = (steps: number[]) =>
  steps.length > 0 && (steps.every((step) => step > 0) || steps.every((step) => step < 0));
const isNear = (a: number, b: number) => Math.abs(a - b) <= 0.05 * Math.abs(b);

/** A corner such as "y", "y \ x" or "depth (m)" names the rows' coordinate first. */
const nameIn = (corner: string) => bare(corner.replace(/\s*[\\/([].*/s, "").trim());

function pivotAt(rows: Row[], at: number): Pivot | undefined {
  const top = rows[at];
  // pandas may give the rows' name a line of its own.
  const alone = rows[at + 1]?.cells.filter(Boolean) ?? [];
  const named = alone.length === 1 && COORDINATE.test(nameIn(alone[0]));
  const body = rows
    .slice(at + (named ? 2 : 1))
    .filter(({ cells }) => ![TOTAL, RULE].some((kind) => kind.test(cells.find(Boolean) ?? "")));
  if (body.length < 2) return undefined;
  const margin = Math.max(0, body[0].cells.findIndex(Boolean));
  // R writes nothing above its row labels.
  const cornerless = top.cells.length > 3 && top.cells.length === body[0].cells.length - 1;
  const [corner = "", ...labels] = cornerless ? ["", ...top.cells] : top.cells.slice(margin);
  if (TOTAL.test(labels.at(-1) ?? "")) labels.pop();
  const column = (k: number) => body.map(({ cells }) => cells[margin + k] ?? "");
  const [across, downwards] = [labels, column(0)].map((cells) => stepsOf(numbersIn(cells)));
  if (!Number.isNaN(numbersIn([corner])[0]) || !isOrdered(across) || !isOrdered(downwards)) return undefined;
  const down = nameIn(named ? alone[0] : corner || (/^(\p{L}+) ?=/u.exec(column(0)[0])?.[1] ?? ""));
  const pivot = { top, first: body[0], margin, labels, down };
  if (COORDINATE.test(down) && down !== "row") return pivot;
  // Without a name, they may be a table's own numbers for its rows and columns, or values around a blank first cell.
  if (countsUp(labels) && countsUp(column(0))) return undefined;
  const even = [across, downwards].every((steps) => steps.every((step) => isNear(step, steps[0])));
  const inner = [body[0].cells.slice(margin + 1), column(1)].map((cells) => stepsOf(numbersIn(cells)));
  const ramp = [across, downwards].every((steps, k) => steps.every((step, i) => isNear(inner[k][i], step)));
  // A smooth field also rises or falls along its first row and column, but then it does so along its second.
  if (!even && inner.every(isOrdered)) return undefined;
  return !ramp && across.length + downwards.length >= (even ? 3 : 8) ? pivot : undefined;
}

export function pivotIn(rows: Row[]): Pivot | undefined {
  for (let at = 0; at < Math.min(rows.length, 20); at++) {
    const { cells } = rows[at];
    const numbers = numbersIn(cells.slice(0, 5 + cells.findIndex(Boolean))).filter(Number.isFinite);
    if (numbers.length > 1 && 2 * numbers.length >= Math.min(5, cells.filter(Boolean).length)) return pivotAt(rows, at);
  }
  return undefined;
}

function bodyOf({ text, delimiter, mark }: Table, { top, first, margin, labels }: Pivot): Float64Array {
  const [values, width] = [new Values(), labels.length + 1];
  const room = Math.max(top.cells.length, margin + width);
  for (const line of contentLines(text)) {
    if (line.number < first.number) continue;
    const pushed = mark !== delimiter && !margin ? pushPlain(line.text, values, delimiter, mark) : 0;
    if (pushed === width) continue;
    values.length -= pushed;
    const cells = cellsOf(line.text, delimiter);
    if (TOTAL.test(cells[margin] ?? "")) continue;
    if (cells.length > room || Math.max(cells.length, roomIn(line, delimiter)) < margin + width)
      throw ragged({ ...line, cells }, top);
    for (let k = margin; k < margin + width; k++)
      values.push(valueIn(k > margin ? (cells[k] ?? "") : unnamed(cells[k]), mark, line.number, k + 1));
  }
  return values.done();
}

export function readPivot(table: Table, pivot: Pivot, notes: string[]): DataArray {
  const { top, labels, down, margin } = pivot;
  const body = bodyOf(table, pivot);
  const width = labels.length + 1;
  const along = Float64Array.from(labels, (label, k) =>
    valueIn(unnamed(label), table.mark, top.number, margin + k + 2),
  );
  const rows = component(body, width, 0);
  if (!isOrdered(stepsOf(rows)))
    throw refuseLine(
      top.number,
      `${quote(top.text)} heads a pivot table whose first column is out of order. Sort its rows.`,
    );
  // Depths and a picture's rows count downwards.
  if (/^(depth|row)$/.test(down)) for (const [k, depth] of rows.entries()) rows[k] = -depth;
  const turned = /^(x|i|col|east|lon)/.test(down);
  const coordinates = turned ? [rows, along] : [along, rows];
  const shape = coordinates.map(({ length }) => length);
  const places = coordinates.map((list) => {
    const stride = list === rows ? width : 1;
    return Int32Array.from(list, (_, k) => stride * (list[0] < list[1] ? k : list.length - 1 - k));
  });

  const [header, side] = turned ? "yx" : "xy";
  notes.push(
    `Line ${top.number} gives ${header}, and column ${margin + 1} gives ${side}, at the centres of ${shape.join(" × ")} cells.`,
  );
  const array = gridArray("xyz", shape, gathered(body.subarray(1), places));
  const levels = coordinates.flatMap((list) => {
    const found = levelsOf(list);
    return found?.count === list.length ? found : [];
  });
  if (levels.length < 2) {
    const reason = `The coordinates on line ${top.number} and in column ${margin + 1} are not evenly spaced, so these are no equal cells. Resample them, or give a cell size to take them as equal.`;
    return { ...array, obstacles: [{ reason, unless: "cellSize" }] };
  }
  return /^([ij]|row|col(umn)?)$/.test(down) ? array : { ...array, ...aroundLevels(levels) };
}
