import { Refusal } from "../scene/refusal";

/** Text from a file's bytes: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [a, b] = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** No scene, link or lesson may be larger, unpacked. */
export const LARGEST_DOCUMENT = 32e6;

export function checkDocumentSize(bytes: number): void {
  if (bytes > LARGEST_DOCUMENT) throw new Refusal(`This is larger than the limit of ${LARGEST_DOCUMENT / 1e6} MB.`);
}
