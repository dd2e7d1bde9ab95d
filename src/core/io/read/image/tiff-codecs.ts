// TIFF 6.0's own compressions and predictors. None writes past the size that the header declares.
import { cutShort, damaged } from "../bytes";
import type { Numbers } from "../data";

/** Section 9. */
export function unpackRuns(packed: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let from = 0, at = 0; at < size; ) {
    const code = packed[from++];
    if (code === 128) continue;
    const length = code < 128 ? code + 1 : 257 - code;
    const used = code < 128 ? length : 1;
    if (from + used > packed.length) throw cutShort();
    for (let k = 0; k < length && at < size; k++) bytes[at++] = packed[code < 128 ? from + k : from];
    from += used;
  }
  return bytes;
}

const [CLEAR, END, FIRST_FREE, CODES] = [256, 257, 258, 4096];
// Every string in the table has been written already, so an entry is just a place in the output.
const starts = new Int32Array(CODES);
const lengths = new Int32Array(CODES);

/** Section 13. */
export function unpackLzw(packed: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let free = FIRST_FREE;
  let previous = 0;
  for (let bit = 0, at = 0; at < size; ) {
    const width = Math.min(12, 32 - Math.clz32(free + 1));
    if (bit + width > 8 * packed.length) throw cutShort();
    const from = bit >>> 3;
    const window = (packed[from] << 16) | (packed[from + 1] << 8) | packed[from + 2];
    const code = (window >> (24 - (bit & 7) - width)) & ((1 << width) - 1);
    bit += width;
    if (code === CLEAR) {
      free = FIRST_FREE;
      previous = 0;
      continue;
    }
    if (previous && free < CODES) {
      starts[free] = at - previous;
      lengths[free++] = previous + 1;
    }
    if (code === END || code >= free) throw damaged("its LZW data cannot be unpacked");
    previous = code < CLEAR ? 1 : lengths[code];
    if (code < CLEAR) bytes[at++] = code;
    else for (let k = 0; k < previous && at < size; k++) bytes[at++] = bytes[starts[code] + k];
  }
  return bytes;
}

/** Section 14: each sample was stored as its difference from the pixel on its left. Sums wrap round. */
export function accumulate(samples: Numbers | BigUint64Array, perRow: number, channels: number): void {
  // The same sums serve big integers, which the type checker cannot follow.
  const sums = samples as Numbers;
  for (let row = 0; row < samples.length; row += perRow) {
    for (let at = row + channels; at < row + perRow; at++) sums[at] += sums[at - channels];
  }
}

/** Adobe's Technical Note 3: a row's bytes were sorted by significance, then differenced. The result is big-endian. */
export function undoFloatPredictor(bytes: Uint8Array, perRow: number, channels: number, size: number): Uint8Array {
  const sums = bytes.slice();
  accumulate(sums, perRow * size, channels);
  const plain = new Uint8Array(bytes.length);
  for (let row = 0; row < bytes.length; row += perRow * size) {
    for (let k = 0; k < perRow; k++) {
      for (let byte = 0; byte < size; byte++) plain[row + k * size + byte] = sums[row + byte * perRow + k];
    }
  }
  return plain;
}
