// The limits on what one file may hold, and checks that all readers share.
import { Refusal } from "../../scene/refusal";
import { type DataArray, type DataFile, LARGEST_UNPACKED, MOST_VALUES } from "./data";

/** The variables, keywords, named columns or archive members of one file. */
export const MOST_ARRAYS = 1000;

export const product = (sizes: number[]): number => sizes.reduce((all, size) => all * size, 1);

export function checkValues(count: number, what = "This file"): void {
  if (!(count <= MOST_VALUES)) {
    throw new Refusal(`${what} goes past the limit of ${MOST_VALUES / 1e6} million values in a file.`);
  }
}

export function checkUnpacked(bytes: number): void {
  if (!(bytes <= LARGEST_UNPACKED)) {
    throw new Refusal(`This file unpacks to more than the limit of ${LARGEST_UNPACKED / 1e6} MB.`);
  }
}

export function checkArrays(count: number): void {
  if (count > MOST_ARRAYS) throw new Refusal(`This file has more than the limit of ${MOST_ARRAYS} arrays.`);
}

/** Running totals over the parts of one file. Each is charged before it is allocated. */
export class Budget {
  private values = 0;
  private bytes = 0;

  hold(shape: number[]): void {
    this.values += product(shape);
    checkValues(this.values, `An array of ${shape.join(" × ")}`);
  }

  unpack(bytes: number): void {
    this.bytes += bytes;
    checkUnpacked(this.bytes);
  }
}

/** Whether a size can be a number of cells. */
export const isCount = (size: number): boolean => Number.isInteger(size) && size > 0;
/** Whether a size can be the side of a cell. */
export const isLength = (size: number): boolean => size > 0 && size < Infinity;

/** The contents of a file of named variables, which is refused if none of them is an array. */
export function fileOfArrays(format: string, arrays: DataArray[], notes: string[], kind = format): DataFile {
  if (arrays.length) return { kind: "grid", format, notes, arrays };
  throw new Refusal([`This ${kind} file holds no array of real numbers.`, ...notes.slice(0, 3)].join(" "));
}
