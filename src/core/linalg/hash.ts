import { scramble } from "./random";

type Hashable = string | number | Float64Array | Int32Array | Uint8Array;

/** A 64-bit content key: two MurmurHash3-style lanes with different constants. Not for secrets. */
export function hashOf(...parts: Hashable[]): string {
  let a = 0x243f6a88;
  let b = 0x13198a2e;
  for (const part of parts) {
    const words = wordsOf(part);
    for (let i = -1; i < words.length; i++) {
      const word = i < 0 ? words.length : words[i];
      let k = Math.imul(word, 0xcc9e2d51);
      a ^= Math.imul((k << 15) | (k >>> 17), 0x1b873593);
      a = (Math.imul((a << 13) | (a >>> 19), 5) + 0xe6546b64) | 0;
      k = Math.imul(word, 0x239b961b);
      b ^= Math.imul((k << 17) | (k >>> 15), 0xab0e9789);
      b = (Math.imul((b << 19) | (b >>> 13), 5) + a) | 0;
    }
  }
  return `${(scramble(a) >>> 0).toString(36)}.${(scramble(b) >>> 0).toString(36)}`;
}

function wordsOf(part: Hashable): Int32Array {
  if (part instanceof Int32Array) return part;
  if (part instanceof Float64Array) return new Int32Array(part.buffer, part.byteOffset, 2 * part.length);
  if (part instanceof Uint8Array) return new Int32Array(part);
  const text = String(part);
  const words = new Int32Array(text.length);
  for (let i = 0; i < text.length; i++) words[i] = text.charCodeAt(i);
  return words;
}
