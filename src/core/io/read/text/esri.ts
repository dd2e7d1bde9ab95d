// ESRI's ASCII raster (.asc): a line for each key and its number, then the rows from the north.
import { Refusal } from "../../../scene/refusal";
import { counted } from "../../../scene/wording";
import type { DataArray, DataFile } from "../data";
import { checkValues, isCount } from "../limits";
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
  const [values, notes] = [stored.done(), []];
  const array: DataArray = { name: "", shape: [rows, columns], fastest: "last", values, axes: "rows" };
  const missing = header.get("nodata_value");
  blankNoData(array, (value) => value === missing, notes);
  return { kind: "grid", format: "ESRI ASCII grid", notes, arrays: [{ ...array, ...placementOf(header) }] };
}
