// The entry point for reading data files. The format is told from the content, never from a name.
import { Refusal } from "../../scene/refusal";
import { decodeText } from "../text";
import { isMat, readMat } from "./arrays/mat";
import { readNpy, readNpz } from "./arrays/numpy";
import { startsWith } from "./bytes";
import { checkFileSize, type DataFile } from "./data";
import { readMesh } from "./mesh/index";
import { settleArrays } from "./settle";
import { type Source, type Surroundings, sourceOf } from "./source";
import { readDigits } from "./text/digits";
import { readEclipse } from "./text/eclipse";
import { readGslib } from "./text/gslib";
import { readEsri, readSurfer } from "./text/maps";
import { readMatrixMarket } from "./text/matrix-market";
import { readOctave } from "./text/octave";
import { readTable } from "./text/table";
import { isBinary, refuseForeignBytes, refuseForeignText } from "./unsupported";
import { isRaw, readRaw } from "./volume/raw";

/** The formats that begin with a mark of their own come first. A large reader is loaded when its format is met. */
async function readAny(source: Source): Promise<DataFile> {
  const { bytes } = source;
  const begins = (...marks: string[]) => marks.some((mark) => startsWith(bytes, mark));
  if (isRaw(source)) return readRaw(source);
  if (begins("\x89PNG")) return (await import("./image/png")).readPng(bytes);
  if (begins("\xff\xd8\xff")) return (await import("./image/jpeg")).readJpeg(bytes);
  if (begins("II*\0", "MM\0*", "II+\0", "MM\0+")) return (await import("./image/tiff")).readTiff(source);
  if (begins("\x93NUMPY")) return readNpy(bytes);
  if (begins("PK\x03\x04", "PK\x05\x06")) return readNpz(bytes);
  // HDF5 may follow a header of another program's, such as MATLAB's.
  if ([0, 512, 1024, 2048, 4096].some((at) => startsWith(bytes.subarray(at), "\x89HDF\r\n")))
    return (await import("./hdf5/hdf5")).readHdf5(bytes, isMat(bytes));
  if (isMat(bytes)) return readMat(bytes);
  const start = decodeText(bytes.subarray(0, 2048));
  if (/^NRRD000\d/.test(start)) return (await import("./volume/nrrd")).readNrrd(source);
  if (/^\s*(ObjectType\s*=\s*Image|NDims\s*=\s*\d)/m.test(start))
    return (await import("./volume/meta-image")).readMetaImage(source);
  if (/^\s*#\s*vtk\s+DataFile/i.test(start)) return (await import("./vtk/legacy")).readLegacyVtk(bytes);
  if (/^\s*(<[?!].*)?<VTKFile\s/s.test(start)) return (await import("./vtk/xml")).readXmlVtk(source);
  const mesh = readMesh(bytes);
  if (mesh) return mesh;

  refuseForeignBytes(bytes);
  if (isBinary(bytes)) return readRaw(source);
  const text = decodeText(bytes);
  refuseForeignText(text);
  return (
    readMatrixMarket(text) ??
    readEsri(text) ??
    readSurfer(text) ??
    readOctave(text) ??
    (await readEclipse(text, source)) ??
    readGslib(text) ??
    readDigits(text) ??
    readTable(text)
  );
}

/** Reads a grid, array, image or mesh file. Every failure is a Refusal. The result shares no memory with `bytes`. */
export async function readData(bytes: Uint8Array, surroundings: Surroundings = {}): Promise<DataFile> {
  if (!bytes.length) throw new Refusal("This file is empty.");
  checkFileSize(bytes.length, "This file");
  try {
    const file = await readAny(sourceOf(bytes, surroundings));
    if (file.kind === "grid") settleArrays(file.arrays, file.notes);
    return file;
  } catch (error) {
    if (error instanceof Refusal) throw error;
    // Such as a machine that is out of memory, or a decoder that could not be fetched.
    throw new Refusal(`Reading this file failed: ${error instanceof Error ? error.message : error}`);
  }
}
