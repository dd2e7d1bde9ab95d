// The entry point for reading data files. The format is told from the content, never from a name.
import { Refusal } from "../../scene/refusal";
import { decodeText } from "../text";
import { type DataFile, LARGEST_FILE } from "./data";
import { readMarked } from "./formats";
import { settleArrays } from "./settle";
import { type Source, type Surroundings, sourceOf } from "./source";
import { readDigits } from "./text/digits";
import { readEclipse } from "./text/eclipse";
import { readEsri } from "./text/esri";
import { readGslib } from "./text/gslib";
import { readMatrixMarket } from "./text/matrix-market";
import { readOctave } from "./text/octave";
import { readSurfer } from "./text/surfer";
import { readTable } from "./text/table";
import { isBinary, refuseForeignBytes, refuseForeignText } from "./unsupported";
import { readRaw } from "./volume/raw";

async function readAny(source: Source): Promise<DataFile> {
  const marked = await readMarked(source);
  if (marked) return marked;
  refuseForeignBytes(source.bytes);
  if (isBinary(source.bytes)) return readRaw(source);
  const text = decodeText(source.bytes);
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
  if (bytes.length > LARGEST_FILE) throw new Refusal(`This file is larger than the limit of ${LARGEST_FILE / 1e6} MB.`);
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
