// Cells that a file marks as having no value. They are NaN in an array, and holes in a scene.
import { counted, short } from "../../scene/wording";
import { type DataArray, isFloat } from "./data";

type Named = Pick<DataArray, "name" | "values">;

/** Takes the value out of every cell that `isMark` picks, and says so in `notes`. Whole numbers become floats for this. */
export function blankNoData(array: Named, isMark: (value: number) => boolean, notes: string[] | Set<string>): void {
  const stored = array.values;
  let first = 0;
  while (first < stored.length && !isMark(stored[first])) first++;
  if (first === stored.length) return;
  const mark = stored[first];
  const values = isFloat(stored) ? stored : new (stored.BYTES_PER_ELEMENT < 4 ? Float32Array : Float64Array)(stored);
  let count = 0;
  for (let k = first; k < values.length; k++) {
    if (!isMark(values[k])) continue;
    values[k] = Number.NaN;
    count++;
  }
  array.values = values;
  const note = `${short(mark, 7)} means no data, in ${counted(count, "cell")}${array.name && ` of ${array.name}`}.`;
  if (Array.isArray(notes)) notes.push(note);
  else notes.add(note);
}

/** What GSLIB, SGeMS, well logs and GIS programs write for no data. */
const NEGATIVE_MARKS = [-99, -999, -999.25, -999.99, -9999, -32768, -99999, -999999, -9999999, -9966699, -997799];
/** Petrel's 1e33, Surfer's 1.70141e38, GSLIB's 1e21 and the fill values of NetCDF and NumPy are all at least this. */
const HUGE = 0.99e20;

const isNegativeMark = (value: number) =>
  value <= -99 && NEGATIVE_MARKS.some((mark) => value === mark || value === Math.fround(mark));
const isHuge = (value: number) => Math.abs(value) >= HUGE && Number.isFinite(value);

/** For quantities that can be neither negative nor huge. */
export const isUsualMark = (value: number): boolean => isNegativeMark(value) || isHuge(value);

/** Blanks the marks that files use without declaring them. A value is such a mark only if it stands far from all the others. */
export function blankUsualMarks(array: Named, notes: string[]): void {
  const { values } = array;
  // The ranges of the ordinary values, and the marks that are nearest to them.
  let [least, largest, negative, huge] = [Infinity, 0, -Infinity, Infinity];
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (value <= -99 || value >= HUGE) {
      if (isHuge(value)) huge = Math.min(huge, Math.abs(value));
      else if (isNegativeMark(value)) negative = Math.max(negative, value);
      else if (Number.isFinite(value)) [least, largest] = [Math.min(least, value), Math.max(largest, -value)];
    } else {
      if (value < least) least = value;
      if (value > largest) largest = value;
    }
  }
  if (least === Infinity) return;
  if (huge < Infinity && largest < 1e-8 * huge) blankNoData(array, isHuge, notes);
  if (negative > -Infinity && least > negative / 10) blankNoData(array, isNegativeMark, notes);
}
