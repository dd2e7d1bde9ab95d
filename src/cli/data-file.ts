// What the commands that read people's own files have in common.
import { statSync } from "node:fs";
import { arrayNamed, type Cut, parseShape, reshaped } from "../core/io/import/plane";
import { readData } from "../core/io/read";
import { type DataArray, type DataFile, LARGEST_FILE } from "../core/io/read/data";
import { Refusal } from "../core/scene/refusal";
import { type Given, wholeNumber } from "./command";
import { inFile, onFile, readBytes } from "./files";

export const ARRAY_FLAG = {
  array: { value: "NAME", help: "Which array, keyword or column. The default is the first of the largest." },
} as const;

export const SLICING_FLAGS = {
  ...ARRAY_FLAG,
  shape: { value: "60x220x2", help: "The shape of a bare list of values, with x running fastest." },
  slice: { value: "K", help: "One slice of a volume or stack, from 0." },
  axis: { value: "0|1|2", help: "The index that the slice holds fixed: by default z, or an array's first." },
} as const;

export function readDataFile(path: string): Promise<DataFile> {
  const size = path === "-" ? 0 : onFile(path, "read", () => statSync(path).size);
  if (size > LARGEST_FILE) throw new Refusal(`${path}: the file is larger than the limit of ${LARGEST_FILE / 1e6} MB.`);
  const bytes = readBytes(path, LARGEST_FILE);
  return inFile(path, () => readData(bytes));
}

export function chosenSlice(arrays: DataArray[], given: Given<typeof SLICING_FLAGS>): { array: DataArray; cut: Cut } {
  const array = reshaped(arrayNamed(arrays, given.array), given.shape ? parseShape(given.shape) : undefined);
  const number = (flag: "slice" | "axis", most: number) =>
    given[flag] === undefined ? undefined : wholeNumber(given[flag], `--${flag}`, 0, most);
  return { array, cut: { slice: number("slice", 1e9), axis: number("axis", 2) } };
}
