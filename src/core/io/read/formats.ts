// The formats that begin with a mark of their own. Each reader is loaded when its format is met.
import { decodeText } from "../text";
import { isMat, readMat } from "./arrays/mat";
import { readNpy } from "./arrays/npy";
import { readNpz } from "./arrays/npz";
import { startsWith } from "./bytes";
import type { DataFile } from "./data";
import { readMesh } from "./mesh/index";
import type { Source } from "./source";
import { isRaw, readRaw } from "./volume/raw";

interface Format {
  matches(source: Source): boolean;
  read(source: Source): DataFile | Promise<DataFile>;
}

const begins =
  (...marks: string[]) =>
  ({ bytes }: Source) =>
    marks.some((mark) => startsWith(bytes, mark));

const opens =
  (pattern: RegExp) =>
  ({ bytes }: Source) =>
    pattern.test(decodeText(bytes.subarray(0, 2048)));

/** HDF5 may follow a header of another program's, such as MATLAB's. */
const isHdf5 = ({ bytes }: Source) =>
  [0, 512, 1024, 2048, 4096].some((at) => startsWith(bytes.subarray(at), "\x89HDF\r\n"));

const FORMATS: Format[] = [
  { matches: isRaw, read: readRaw },
  { matches: begins("\x89PNG"), read: async ({ bytes }) => (await import("./image/png")).readPng(bytes) },
  { matches: begins("\xff\xd8\xff"), read: async ({ bytes }) => (await import("./image/jpeg")).readJpeg(bytes) },
  {
    matches: begins("II*\0", "MM\0*", "II+\0", "MM\0+"),
    read: async (source) => (await import("./image/tiff")).readTiff(source),
  },
  { matches: begins("\x93NUMPY"), read: ({ bytes }) => readNpy(bytes) },
  { matches: begins("PK\x03\x04", "PK\x05\x06"), read: ({ bytes }) => readNpz(bytes) },
  { matches: isHdf5, read: async ({ bytes }) => (await import("./hdf5/hdf5")).readHdf5(bytes, isMat(bytes)) },
  { matches: ({ bytes }) => isMat(bytes), read: ({ bytes }) => readMat(bytes) },
  { matches: opens(/^NRRD000\d/), read: async (source) => (await import("./volume/nrrd")).readNrrd(source) },
  {
    matches: opens(/^\s*(ObjectType\s*=\s*Image|NDims\s*=\s*\d)/m),
    read: async (source) => (await import("./volume/meta-image")).readMetaImage(source),
  },
  {
    matches: opens(/^\s*#\s*vtk\s+DataFile/i),
    read: async ({ bytes }) => (await import("./vtk/legacy")).readLegacyVtk(bytes),
  },
  {
    matches: opens(/^\s*(<[?!].*)?<VTKFile\s/s),
    read: async (source) => (await import("./vtk/xml")).readXmlVtk(source),
  },
];

/** The file's contents, or undefined if it has none of these marks. */
export async function readMarked(source: Source): Promise<DataFile | undefined> {
  return FORMATS.find(({ matches }) => matches(source))?.read(source) ?? readMesh(source.bytes);
}
