// What the commands that read people's own files have in common.
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { arrayNamed, type Cut, parseShape, reshaped } from "../core/io/import/plane";
import { readData } from "../core/io/read";
import { checkFileSize, type DataArray, type DataFile, LARGEST_FILE } from "../core/io/read/data";
import { MissingLayout, RAW_TYPES, type RawLayout } from "../core/io/read/source";
import { Refusal } from "../core/scene/refusal";
import { type Given, oneOf, wholeNumber } from "./command";
import { inFile, onFile, readBytes } from "./files";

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
  axis: { value: "0|1|2", help: "The index that the slice holds fixed: by default z, or an array's first." },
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

function isBelow(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** The regular file that a path names in a folder or below it, also once links are followed. */
function fileBelow(folder: string, path: string): string | undefined {
  const wanted = resolve(folder, path);
  if (!isBelow(folder, wanted)) return undefined;
  let found = folder;
  for (const part of relative(folder, wanted).split(sep)) {
    if (!statSync(found).isDirectory()) return undefined;
    // Decks that were written on Windows do not keep to their files' capitals.
    const names = existsSync(join(found, part))
      ? [part]
      : readdirSync(found).filter((name) => name.toLowerCase() === part.toLowerCase());
    if (names.length !== 1 || !existsSync(join(found, names[0]))) return undefined;
    found = realpathSync(join(found, names[0]));
    if (!isBelow(folder, found)) return undefined;
  }
  return statSync(found).isFile() ? found : undefined;
}

function bytesOf(path: string): Uint8Array {
  if (path !== "-")
    checkFileSize(
      onFile(path, "read", () => statSync(path).size),
      `${path}: the file`,
    );
  return readBytes(path, LARGEST_FILE);
}

/** `paths` are all the files that were read for it. Standard input has no folder, and so can name no other file. */
export async function readDataFile(path: string, given: Slicing = {}): Promise<DataFile & { paths: string[] }> {
  const [layout, bytes, paths] = [layoutOf(given), bytesOf(path), [path]];
  async function folder(named: string) {
    const found = path === "-" ? undefined : onFile(named, "read", () => fileBelow(realpathSync(dirname(path)), named));
    if (!found) return undefined;
    paths.push(found);
    return bytesOf(found);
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
  return { array, cut: { slice: number("slice", 1e9), axis: number("axis", 2) } };
}
