// The one door for people's data files. The format is told from the content, never from a name.
import { Refusal } from "../../scene/refusal";
import { decodeText } from "../text";
import { isMat, readMat } from "./arrays/mat";
import { readNpy } from "./arrays/npy";
import { readNpz } from "./arrays/npz";
import { startsWith } from "./bytes";
import { type DataFile, LARGEST_FILE } from "./data";
import { readMesh } from "./mesh/index";
import { readEclipse } from "./text/eclipse";
import { readEsri } from "./text/esri";
import { readGslib } from "./text/gslib";
import { readMatrixMarket } from "./text/matrix-market";
import { readTable } from "./text/table";
import { refuseForeignBytes, refuseForeignText } from "./unsupported";

async function readAny(bytes: Uint8Array): Promise<DataFile> {
  const begins = (...marks: string[]) => marks.some((mark) => startsWith(bytes, mark));
  if (begins("\x89PNG")) return (await import("./image/png")).readPng(bytes);
  if (begins("\xff\xd8\xff")) return (await import("./image/jpeg")).readJpeg(bytes);
  if (begins("II*\0", "MM\0*", "II+\0", "MM\0+")) return (await import("./image/tiff")).readTiff(bytes);
  if (begins("\x93NUMPY")) return readNpy(bytes);
  if (begins("PK\x03\x04", "PK\x05\x06")) return readNpz(bytes);
  if (isMat(bytes)) return readMat(bytes);
  const mesh = readMesh(bytes);
  if (mesh) return mesh;
  refuseForeignBytes(bytes);
  const text = decodeText(bytes);
  refuseForeignText(text);
  return readMatrixMarket(text) ?? readEsri(text) ?? readEclipse(text) ?? readGslib(text) ?? readTable(text);
}

/** Beyond three indices, those of length 1 are only a program's batch or channel. */
function squeezed(file: DataFile): DataFile {
  for (const array of file.kind === "grid" ? file.arrays : []) {
    const kept = array.shape.filter((count) => count > 1);
    if (array.shape.length <= 3 || kept.length === array.shape.length) continue;
    file.notes.push(`Dropped the indices of length 1 from ${array.name || "the array"}, ${array.shape.join(" × ")}.`);
    array.shape = kept.length ? kept : [1];
  }
  return file;
}

/** Reads a grid, array, image or mesh file. Every failure is a Refusal. The result shares no memory with `bytes`. */
export async function readData(bytes: Uint8Array): Promise<DataFile> {
  if (!bytes.length) throw new Refusal("This file is empty.");
  if (bytes.length > LARGEST_FILE) throw new Refusal(`This file is larger than the limit of ${LARGEST_FILE / 1e6} MB.`);
  try {
    // A plain view, because slicing one of Node's Buffers does not copy.
    return squeezed(await readAny(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)));
  } catch (error) {
    if (error instanceof Refusal) throw error;
    // Such as a machine that is out of memory, or a decoder that could not be fetched.
    throw new Refusal(`Reading this file failed: ${error instanceof Error ? error.message : error}`);
  }
}
