// What the commands that read people's own files have in common.
import { basename } from "node:path";
import { arrayNamed, type Cut, parseShape, reshaped } from "../core/io/import/block";
import { readData } from "../core/io/read";
import { type DataArray, type DataFile, LARGEST_FILE } from "../core/io/read/data";
import { MissingLayout, RAW_TYPES, type RawLayout } from "../core/io/read/source";
import { Refusal } from "../core/scene/refusal";
import { type Given, oneOf, wholeNumber } from "./command";
import { fileBeside, inFile, readDataBytes } from "./files";

export const ARRAY_FLAG = {
  array: {
    value: "NAME",
    help: "Which array, keyword or column. The default is the one named as κ is, or else the first of the largest.",
  },
} as const;

export const SLICING_FLAGS = {
  ...ARRAY_FLAG,
  shape: { value: "60x220x2", help: "The shape of a list or of raw values, with x running fastest." },
  type: { value: "TYPE", help: `The type of raw values: ${Object.keys(RAW_TYPES).join(", ")}.` },
  endian: { value: "little|big", help: "The byte order of raw values. The default is little." },
  offset: { value: "BYTES", help: "The bytes that come before raw values." },
  slice: { value: "K", help: "One slice of a volume or stack, from 0." },
  volume: { help: "Keep all the slices of a stack, an array or a deck, in three dimensions." },
  axis: {
    value: "0|1|2",
    help: "The index that a slice holds fixed, or that becomes a volume's z: by default z, or an array's first.",
  },
} as const;

type Slicing = Given<typeof SLICING_FLAGS>;

function layoutOf({ shape, type, endian, offset }: Slicing): RawLayout {
  return {
    shape: shape ? parseShape(shape) : undefined,
    type: type ? RAW_TYPES[oneOf(type, "--type", Object.keys(RAW_TYPES))] : undefined,
    bigEndian: endian ? oneOf(endian, "--endian", ["little", "big"]) === "big" : undefined,
    offset: offset ? wholeNumber(offset, "--offset", 0, LARGEST_FILE) : undefined,
  };
}

/** `paths` are all the files that were read for it. */
export async function readDataFile(path: string, given: Slicing = {}): Promise<DataFile & { paths: string[] }> {
  const [layout, bytes, paths] = [layoutOf(given), readDataBytes(path), [path]];
  async function folder(named: string) {
    const found = fileBeside(path, named);
    if (!found) return undefined;
    paths.push(found);
    return readDataBytes(found);
  }
  const file = await inFile(path, () =>
    readData(bytes, { name: basename(path), folder, layout }).catch((error) => {
      if (!(error instanceof MissingLayout)) throw error;
      throw new Refusal(`${error.message} Use ${error.fields.includes("type") ? "--shape and --type" : "--shape"}.`);
    }),
  );
  return { ...file, paths };
}

export function chosenSlice(arrays: DataArray[], given: Slicing): { array: DataArray; cut: Cut } {
  const array = reshaped(arrayNamed(arrays, given.array), given.shape ? parseShape(given.shape) : undefined);
  const number = (flag: "slice" | "axis", most: number) =>
    given[flag] === undefined ? undefined : wholeNumber(given[flag], `--${flag}`, 0, most);
  if (given.volume && given.slice !== undefined)
    throw new Refusal("--slice takes one slice, and --volume all of them. Use --crop to keep some.");
  return { array, cut: { slice: number("slice", 1e9), axis: number("axis", 2), volume: given.volume } };
}
