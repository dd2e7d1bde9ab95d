// Surfer's text grid: DSAA, the counts along x and y, the ranges of x, y and the values, then the rows from the south.

import { Refusal } from "../../../scene/refusal";
import { counted } from "../../../scene/wording";
import type { DataArray, DataFile } from "../data";
import { isLength } from "../limits";
import { blankNoData } from "../no-data";
import { linesOf, Values } from "./lines";
import { pushWords } from "./numbers";

const HEADER = 8;
/** Values from this one up are blanks. */
const BLANK = 1.7014e38;

export function readSurfer(text: string): DataFile | undefined {
  if (!/^\s*DSAA\s/.test(text)) return undefined;
  const stored = new Values();
  for (const line of linesOf(text.replace("DSAA", ""))) pushWords(line, stored);
  const numbers = stored.done();
  const [nx, ny, left, right, bottom, top] = numbers;
  const spacing = [(right - left) / (nx - 1), (top - bottom) / (ny - 1)];
  if (![nx, ny].every((count) => Number.isInteger(count) && count > 1) || !spacing.every(isLength))
    throw new Refusal("This Surfer grid needs two counts of at least 2, and then rising ranges of x and y.");
  const values = numbers.slice(HEADER);
  if (values.length !== nx * ny)
    throw new Refusal(`This Surfer grid of ${nx} × ${ny} nodes has ${counted(values.length, "value")}.`);
  const origin = [left - spacing[0] / 2, bottom - spacing[1] / 2];
  const array: DataArray = { name: "", shape: [nx, ny], fastest: "first", values, axes: "xyz", spacing, origin };
  const notes = ["Each node was taken as the centre of a cell."];
  blankNoData(array, (value) => value >= BLANK, notes);
  return { kind: "grid", format: "Surfer text grid", notes, arrays: [array] };
}
