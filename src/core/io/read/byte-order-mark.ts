// Byte-order marks at the start of text files.
import { decodeText } from "../text";

/** For readers that walk through bytes: the file without its byte-order mark, and as UTF-8 if that marks UTF-16. */
export function withoutMark(bytes: Uint8Array): Uint8Array {
  const [a, b, c] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return bytes.subarray(3);
  return a + b === 0xff + 0xfe ? new TextEncoder().encode(decodeText(bytes)) : bytes;
}
