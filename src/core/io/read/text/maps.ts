// The text grids of mapping programs: ESRI's and Surfer's.

import { Refusal } from "../../../scene/refusal";
import { counted } from "../../../scene/wording";
import { checkValues, type DataArray, type DataFile, fileOfArrays, gridArray, isCount, isLength } from "../data";
import { blankNoData } from "../no-data";
import { linesOf, Values, wordsOf } from "./lines";
import { numberOn, pushWords } from "./numbers";

const KEY = /^(ncols|nrows|[xy]ll(corner|center)|cellsize|d[xy]|nodata_value)$/i;

/** The cell's sides and the lower left corner, by index: y comes first. */
function placementOf(header: Map<string, number>): Pick<DataArray, "spacing" | "origin"> {
  const axes = ["y", "x"];
  const spacing = axes.map((axis) => header.get(`d${axis}`) ?? header.get("cellsize") ?? 1);
  const origin = axes.map((axis, k) => {
    const centre = header.get(`${axis}llcenter`);
    return centre === undefined ? (header.get(`${axis}llcorner`) ?? 0) : centre - spacing[k] / 2;
  });
  if (!spacing.every((side) => side > 0) || ![...spacing, ...origin].every(Number.isFinite))
    throw new Refusal("This ESRI grid needs a positive cellsize and a finite corner.");
  return { spacing, origin };
}

/** ESRI's ASCII raster (.asc): a line for each key and its number, then the rows from the north. */
export function readEsri(text: string): DataFile | undefined {
  if (!/^\s*n(cols|rows)[ \t]+\d+\s+n(cols|rows)[ \t]/i.test(text.slice(0, 1000))) return undefined;
  const header = new Map<string, number>();
  const stored = new Values();
  for (const { number, text: line } of linesOf(text)) {
    // Some locales write decimal commas, and nothing else here is a comma.
    const pointed = line.replaceAll(",", ".");
    const [key = "", value = ""] = stored.length ? [] : wordsOf(pointed);
    if (KEY.test(key)) header.set(key.toLowerCase(), numberOn(number, value));
    else pushWords({ number, text: pointed }, stored);
  }
  const [rows, columns] = ["nrows", "ncols"].map((key) => header.get(key) ?? 0);
  if (![rows, columns].every(isCount))
    throw new Refusal("This ESRI grid needs whole, positive numbers for ncols and nrows.");
  checkValues(rows * columns);
  if (stored.length !== rows * columns)
    throw new Refusal(`This ESRI grid of ${columns} × ${rows} cells has ${counted(stored.length, "value")}.`);
  const [array, notes] = [gridArray("rows", [rows, columns], stored.done()), []];
  const missing = header.get("nodata_value");
  blankNoData(array, (value) => value === missing, notes);
  return fileOfArrays("ESRI ASCII grid", [{ ...array, ...placementOf(header) }], notes);
}

const SURFER_HEADER = 8;
/** Values from this one up are blanks. */
const SURFER_BLANK = 1.7014e38;

/** DSAA, the counts along x and y, the ranges of x, y and the values, then the rows from the south. */
export function readSurfer(text: string): DataFile | undefined {
  if (!/^\s*DSAA\s/.test(text)) return undefined;
  const stored = new Values();
  for (const line of linesOf(text.replace("DSAA", ""))) pushWords(line, stored);
  const numbers = stored.done();
  const [nx, ny, left, right, bottom, top] = numbers;
  const spacing = [(right - left) / (nx - 1), (top - bottom) / (ny - 1)];
  if (![nx, ny].every((count) => Number.isInteger(count) && count > 1) || !spacing.every(isLength))
    throw new Refusal("This Surfer grid needs two counts of at least 2, and then rising ranges of x and y.");
  const values = numbers.slice(SURFER_HEADER);
  if (values.length !== nx * ny)
    throw new Refusal(`This Surfer grid of ${nx} × ${ny} nodes has ${counted(values.length, "value")}.`);
  const origin = [left - spacing[0] / 2, bottom - spacing[1] / 2];
  const array = { ...gridArray("xyz", [nx, ny], values), spacing, origin };
  const notes = ["Each node was taken as the centre of a cell."];
  blankNoData(array, (value) => value >= SURFER_BLANK, notes);
  return fileOfArrays("Surfer text grid", [array], notes);
}
