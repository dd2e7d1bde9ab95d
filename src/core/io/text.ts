// Decodes text files, and limits the size of documents.
import { Refusal } from "../scene/refusal";

/** Text from a file's bytes: UTF-8, unless a byte-order mark says UTF-16. A byte that fits no character becomes U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  const mark = 256 * bytes[0] + bytes[1];
  return new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8").decode(bytes);
}

/** No scene, link or lesson may be larger, unpacked. */
export const LARGEST_DOCUMENT = 32e6;

/** Whether a file of this text, with a line end after it, could be opened again. */
export const fitsDocument = (text: string): boolean => new Blob([text]).size < LARGEST_DOCUMENT;

export function checkDocumentSize(bytes: number): void {
  if (bytes > LARGEST_DOCUMENT) throw new Refusal(`This is larger than the limit of ${LARGEST_DOCUMENT / 1e6} MB.`);
}

/** The ending of the file that holds the imported data of a larger document. */
export const COMPANION_EXTENSION = ".mesodata";
