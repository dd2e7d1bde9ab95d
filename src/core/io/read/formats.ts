// The formats that begin with a mark of their own. Each reader is loaded when its format is met.
import { isMat, readMat } from "./arrays/mat";
import { readNpy } from "./arrays/npy";
import { readNpz } from "./arrays/npz";
import { startsWith } from "./bytes";
import type { DataFile } from "./data";
import { readMesh } from "./mesh/index";
import type { Source } from "./source";

interface Format {
  matches(source: Source): boolean;
  read(source: Source): DataFile | Promise<DataFile>;
}

const begins =
  (...marks: string[]) =>
  ({ bytes }: Source) =>
    marks.some((mark) => startsWith(bytes, mark));

const FORMATS: Format[] = [
  { matches: begins("\x89PNG"), read: async ({ bytes }) => (await import("./image/png")).readPng(bytes) },
  { matches: begins("\xff\xd8\xff"), read: async ({ bytes }) => (await import("./image/jpeg")).readJpeg(bytes) },
  {
    matches: begins("II*\0", "MM\0*", "II+\0", "MM\0+"),
    read: async ({ bytes }) => (await import("./image/tiff")).readTiff(bytes),
  },
  { matches: begins("\x93NUMPY"), read: ({ bytes }) => readNpy(bytes) },
  { matches: begins("PK\x03\x04", "PK\x05\x06"), read: ({ bytes }) => readNpz(bytes) },
  { matches: ({ bytes }) => isMat(bytes), read: ({ bytes }) => readMat(bytes) },
];

/** The file's contents, or undefined if it has none of these marks. */
export async function readMarked(source: Source): Promise<DataFile | undefined> {
  return FORMATS.find(({ matches }) => matches(source))?.read(source) ?? readMesh(source.bytes);
}
