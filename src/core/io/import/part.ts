// The part of an array that is imported, with all that the file says about it: sizes, a tensor, and what cannot be held.

import { sum } from "../../linalg/matrix";
import { productOf } from "../../scene/axes";
import { Refusal } from "../../scene/refusal";
import { MOST_STORED } from "../../scene/stored";
import { short } from "../../scene/wording";
import { gathered, strideOf, sumsOf } from "../read/components";
import type { DataArray, Grading, Obstacle } from "../read/data";
import { AXES, type Block, type Cut, everyNth, isCartesian, type Window, windowOf } from "./block";

/** The choices that a person has made: naming the array, giving the size of a cell, or asking for κ along x alone. */
export interface Choices {
  array?: boolean;
  cellSize?: boolean;
  isotropic?: boolean;
}

export interface Part extends Block {
  /** Along each axis, the cell of the uncropped data that each of these shows. */
  places: Int32Array[];
  notes: string[];
}

export class Obstructed extends Refusal {
  constructor(
    reason: string,
    readonly unless?: Obstacle["unless"],
  ) {
    super(reason);
  }
}

export class TooLarge extends Refusal {
  constructor(
    readonly shape: number[],
    hint = "",
  ) {
    super(
      `${shape.join(" × ")} cells are more than can be solved in the memory allowed. Crop the data, or keep every second or third cell.${hint}`,
    );
  }
}

/** Sizes that differ by less than this share are equal ones that a file has rounded. */
const ROUNDING = 2e-3;
/** How closely smaller cells must add up to each of the unequal ones. */
const EXACT = 1e-5;

function touches(
  { along = [], cells, face }: Obstacle,
  { indices, flipped, lines }: Window,
  isOpen: (cell: number) => boolean,
) {
  const extents = [along].flat().map((index) => indices.indexOf(index));
  if (extents.includes(-1)) return false;
  if (!cells) return true;
  const [d] = extents;
  const [line, across] = [lines[d ?? 0], sumsOf(lines.toSpliced(d ?? 0, 1))];
  const next = face && d !== undefined ? (flipped[d] ? -face : face) : 0;
  for (const start of across) {
    for (let i = Math.max(0, -next); i < line.length - Math.max(0, next); i++) {
      const cell = start + line[i];
      if (cells[cell] && (!face || (isOpen(cell) && isOpen(start + line[i + next])))) return true;
    }
  }
  return false;
}

/** The width of each column, row or layer. Cells without a value count only where there are no others. */
function widthsOf(array: DataArray, { index, name, widths }: Grading, along: Int32Array, across: Int32Array) {
  const { shape, values } = array;
  const stride = strideOf(array, index);
  return Float64Array.from(along, (line) => {
    if (widths.length !== values.length) return widths[Math.floor((line + across[0]) / stride) % shape[index]];
    const filled = across.filter((other) => !Number.isNaN(values[line + other]));
    const sizes = Float64Array.from(filled.length ? filled : across.subarray(0, 1), (other) => widths[line + other]);
    if (sizes.every((size) => size >= 0 && size < Infinity && Math.abs(size - sizes[0]) <= ROUNDING * size))
      return sizes[0];
    throw new Obstructed(
      `${name} does not give the cells of each row, column or layer one size, so they are no grid of rectangles. Choose another slice or a crop, or give a cell size to take them as equal.`,
      "cellSize",
    );
  });
}

/** The largest share by which a width changes, if it is made of this many equal cells. */
function misfitOf(widths: Float64Array, divisions: number[]): number {
  const side = sum(widths) / sum(divisions);
  return widths.reduce(
    (most, width, k) => (width ? Math.max(most, Math.abs((side * divisions[k]) / width - 1)) : most),
    0,
  );
}

/** The coarsest divisions that keep the widths within `leeway`, or else the best among those of a moderate size. */
function roundedDivisions(widths: Float64Array, leeway: number): number[] {
  const total = sum(widths);
  let best = { divisions: [] as number[], misfit: Infinity };
  const most = Math.max(250, 2 * widths.length);
  for (let count = widths.length; count <= most && best.misfit > leeway; count += Math.ceil(count / 250)) {
    const divisions = Array.from(widths, (width) => width && Math.max(1, Math.round((count * width) / total)));
    const misfit = misfitOf(widths, divisions);
    if (misfit < best.misfit) best = { divisions, misfit };
  }
  return best.divisions;
}

/** How many equal cells each of the unequal ones holds, with as few as fit them all. */
function divisionsOf(widths: Float64Array, { name, leeway }: Grading): number[] {
  const total = sum(widths);
  const narrowest = widths.reduce((least, width) => (width > 0 && width < least ? width : least), Infinity);
  const most = total > 0 ? Math.max(1000, 4 * widths.length) : 0;
  for (let count = Math.round(total / narrowest); count > 0 && count <= most; count++) {
    const side = total / count;
    const slack = count > widths.length ? EXACT : ROUNDING;
    if (!widths.every((width) => Math.abs(width - side * Math.round(width / side)) <= slack * width)) continue;
    const divisions = Array.from(widths, (width) => Math.round(width / side));
    if (sum(divisions) === count) return divisions;
  }
  if (leeway && total > 0) return roundedDivisions(widths, leeway);
  const widest = widths.reduce((a, b) => Math.max(a, b));
  throw new Obstructed(
    `${name} gives cells from ${short(Math.min(narrowest, widest))} to ${short(widest)} wide, which no grid of equal cells fits. Crop to a part that one does, or give a cell size to take them as equal.`,
    "cellSize",
  );
}

/** The equal cells along an axis, their side, and how far from the file's corner they start. */
function sideOf(array: DataArray, cut: Cut, window: Window, d: number, choices: Choices) {
  const { indices, corner, lines } = window;
  const grading = choices.cellSize ? undefined : array.graded?.find(({ index }) => index === indices[d]);
  if (!grading) {
    const side = array.spacing?.[indices[d]] ?? Number.NaN;
    return { places: lines[d].map((_, k) => k), side, offset: corner[d] * side };
  }
  const across = sumsOf(lines.toSpliced(d, 1));
  const widths = widthsOf(array, grading, lines[d], across);
  const divisions = divisionsOf(widths, grading);
  const places = Int32Array.from(divisions.flatMap((count, k) => Array(count).fill(k)));
  const side = Number((sum(widths) / places.length).toPrecision(14));
  const before = windowOf(array, { ...cut, crop: undefined }).lines[d].subarray(0, corner[d]);
  const offset = array.origin ? sum(widthsOf(array, grading, before, across.subarray(0, 1))) : 0;
  const misfit = misfitOf(widths, divisions);
  const rounded = misfit > 2 * ROUNDING ? `, which changes their widths by up to ${short(100 * misfit, 2)}%` : "";
  const note =
    rounded || divisions.some((count) => count !== 1)
      ? `The unequal cells of ${grading.name} were divided into ${places.length} equal ones of ${short(side)}${rounded}.`
      : undefined;
  return { places, side, offset, note };
}

function entryName({ name }: DataArray, axis: number): string {
  if (!/x($|\s*[([])/i.test(name)) return `the ${AXES[axis]} entry`;
  return name.replace(/x{1,2}(?=$|\s*[([])/i, (letters) =>
    (/X/.test(letters) ? "XYZ" : AXES)[axis].repeat(letters.length),
  );
}

/** κ along x, and along each other axis where that differs. A cell that lacks any of them has no value. */
function entriesOf(array: DataArray, { indices }: Window, lines: Int32Array[], { isotropic }: Choices) {
  const axes = isCartesian(array) ? indices : [...indices.keys()];
  const stored = axes.map((axis) => array.diagonal?.[axis] ?? array.values);
  const values = gathered(stored[0], lines);
  const others = stored.map((entry) => (entry === stored[0] || isotropic ? undefined : gathered(entry, lines)));
  for (const other of others)
    for (let k = 0; other && k < values.length; k++) if (!Number.isFinite(values[k] + other[k])) values[k] = Number.NaN;
  const diagonal = others.map((other, d) => {
    const known = other?.map((value, k) => (Number.isNaN(values[k]) ? Number.NaN : value));
    const differs = known?.some((value, k) => !Object.is(value, values[k]));
    return differs ? { name: entryName(array, axes[d]), values: known } : { name: entryName(array, axes[0]) };
  });
  return { values, ...(diagonal.some((entry) => entry.values) && { diagonal }) };
}

/** Throws `Obstructed` where a scene of this part would leave out something that the file says. */
export function partOf(array: DataArray, cut: Cut, choices: Choices = {}): Part {
  const window = windowOf(array, cut);
  const [first] = array.diagonal ?? [array.values];
  const obstacle = array.obstacles?.find(
    (each) => !(each.unless && choices[each.unless]) && touches(each, window, (cell) => !Number.isNaN(first[cell])),
  );
  if (obstacle) throw new Obstructed(obstacle.reason, obstacle.unless);
  const { step = 1 } = cut;
  const sides = window.indices.map((_, d) => sideOf(array, cut, window, d, choices));
  const kept = sides.map(({ places }) => everyNth(places, step));
  const lines = kept.map((places, d) => places.map((k) => window.lines[d][k]));
  const { origin, unit } = array;
  const shape = lines.map(({ length }) => length);
  if (productOf(shape) > MOST_STORED) throw new TooLarge(shape);
  const unsized = sides.findIndex(({ side }) => !(side > 0));
  if (cut.volume && unsized >= 0 && sides.some(({ side }) => side > 0) && !choices.cellSize)
    throw new Obstructed(
      `The file gives the size of a cell along some axes, but not along ${AXES[unsized]}. Give all three sides.`,
      "cellSize",
    );
  return {
    shape,
    ...entriesOf(array, window, lines, choices),
    ...(unsized < 0 && {
      spacing: sides.map(({ side }) => step * side),
      origin: origin && sides.map(({ offset }, d) => origin[window.indices[d]] + offset),
      unit,
    }),
    places: kept.map((places, d) => places.map((k) => window.corner[d] + k)),
    notes: sides.flatMap(({ note }) => note ?? []),
  };
}
