// Cells that a file marks as having no value. They are NaN in an array, and holes in a scene.
import { counted, short } from "../../scene/wording";
import type { DataArray } from "./data";

/** Takes the value out of every cell that `isMark` picks, and says so in `notes`. Whole numbers become floats for this. */
export function blankNoData(array: DataArray, isMark: (value: number) => boolean, notes: string[]): void {
  const stored = array.values;
  let first = 0;
  while (first < stored.length && !isMark(stored[first])) first++;
  if (first === stored.length) return;
  const mark = stored[first];
  const floating = stored instanceof Float64Array || stored instanceof Float32Array;
  const values = floating ? stored : new (stored.BYTES_PER_ELEMENT < 4 ? Float32Array : Float64Array)(stored);
  let count = 0;
  for (let k = first; k < values.length; k++) {
    if (!isMark(values[k])) continue;
    values[k] = Number.NaN;
    count++;
  }
  array.values = values;
  notes.push(`${short(mark, 7)} means no data, in ${counted(count, "cell")}${array.name && ` of ${array.name}`}.`);
}
