// Helpers that put a file's bytes together.
const CHUNK = 2 ** 16;

/** The shortest text that reads back as the same double. */
export const exact = (value: number): string => (Object.is(value, -0) ? "-0" : String(value));

/** In the machine's byte order, taken to be little-endian, as the WebAssembly kernels also take it. */
export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export function joinBytes(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** UTF-8 of the pieces, encoded a chunk at a time because a file may be longer than the longest string. */
export function encodePieces(pieces: Iterable<string>): Uint8Array<ArrayBuffer> {
  const encoder = new TextEncoder();
  const parts: Uint8Array[] = [];
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK) continue;
    parts.push(encoder.encode(chunk));
    chunk = "";
  }
  return joinBytes([...parts, encoder.encode(chunk)]);
}
