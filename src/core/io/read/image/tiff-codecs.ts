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

// The fax codings of two-level images are ITU-T T.4 and T.6, which TIFF calls CCITT.
// T.4, tables 2 and 3: the codes for runs of 0 to 63, then of 64, 128, …, 2560. A leading 1 bit marks their length.
const WHITE = [
  309, 71, 23, 24, 27, 28, 30, 31, 51, 52, 39, 40, 72, 67, 116, 117, 106, 107, 167, 140, 136, 151, 131, 132, 168, 171,
  147, 164, 152, 258, 259, 282, 283, 274, 275, 276, 277, 278, 279, 296, 297, 298, 299, 300, 301, 260, 261, 266, 267,
  338, 339, 340, 341, 292, 293, 344, 345, 346, 347, 330, 331, 306, 307, 308, 59, 50, 87, 183, 310, 311, 356, 357, 360,
  359, 716, 717, 722, 723, 724, 725, 726, 727, 728, 729, 730, 731, 664, 665, 666, 88, 667,
];
const BLACK = [
  1079, 10, 7, 6, 11, 19, 18, 35, 69, 68, 132, 133, 135, 260, 263, 536, 1047, 1048, 1032, 2151, 2152, 2156, 2103, 2088,
  2071, 2072, 4298, 4299, 4300, 4301, 4200, 4201, 4202, 4203, 4306, 4307, 4308, 4309, 4310, 4311, 4204, 4205, 4314,
  4315, 4180, 4181, 4182, 4183, 4196, 4197, 4178, 4179, 4132, 4151, 4152, 4135, 4136, 4184, 4185, 4139, 4140, 4186,
  4198, 4199, 1039, 4296, 4297, 4187, 4147, 4148, 4149, 8300, 8301, 8266, 8267, 8268, 8269, 8306, 8307, 8308, 8309,
  8310, 8311, 8274, 8275, 8276, 8277, 8282, 8283, 8292, 8293,
];
const LONG = [2056, 2060, 2061, 4114, 4115, 4116, 4117, 4118, 4119, 4124, 4125, 4126, 4127];
const RUNS = [WHITE, BLACK].map(
  (codes) => new Map([...codes, ...LONG].map((code, k) => [code, k < 64 ? k : 64 * (k - 63)])),
);

// T.4, table 4. The vertical modes give a change's offset from the one above it.
const [PASS, HORIZONTAL] = [4, 5];
const MODES = new Map([
  [0b1_0001, PASS],
  [0b1_001, HORIZONTAL],
  [0b1_1, 0],
  [0b1_011, 1],
  [0b1_000011, 2],
  [0b1_0000011, 3],
  [0b1_010, -1],
  [0b1_000010, -2],
  [0b1_0000010, -3],
]);

type FaxCoding = "runs" | "group 3" | "group 3, mixed" | "group 4";

/** One byte for each pixel: 0 in the runs that the standard calls white, and 1 in the black. */
export function unpackFax(packed: Uint8Array, width: number, rows: number, coding: FaxCoding): Uint8Array {
  const broken = () => damaged("its CCITT data cannot be unpacked");
  let at = 0;
  const bit = () => {
    if (at >= 8 * packed.length) throw cutShort();
    return (packed[at >>> 3] >> (7 - (at++ & 7))) & 1;
  };
  const decode = (table: Map<number, number>) => {
    for (let code = 2 + bit(); code < 1 << 14; code = 2 * code + bit()) {
      const found = table.get(code);
      if (found !== undefined) return found;
    }
    throw broken();
  };
  const run = (colour: number) => {
    for (let length = 0; ; ) {
      const part = decode(RUNS[colour]);
      length += part;
      if (part < 64) return length;
    }
  };

  const pixels = new Uint8Array(width * rows);
  // The columns at which the row above changes colour, first to black.
  let above: number[] = [];
  for (let row = 0; row < rows; row++) {
    if (coding === "runs") at = Math.ceil(at / 8) * 8;
    // Group 3 starts a row with eleven or more zeros and a one.
    else if (coding !== "group 4") while (!bit());
    const relative = coding === "group 4" || (coding === "group 3, mixed" && !bit());
    const changes: number[] = [];
    let a0 = -1;
    let next = 0;
    const change = (column: number) => {
      if (column < Math.max(a0, 0) || column > width || changes.length > width + 2) throw broken();
      changes.push(column);
      a0 = column;
    };
    const addRun = () => change(Math.max(a0, 0) + run(changes.length % 2));
    while (a0 < width) {
      if (!relative) {
        addRun();
        continue;
      }
      while (above[next] <= a0) next++;
      // b1 is the first change above, past a0, that leaves the present colour.
      const b1 = next + ((next + changes.length) % 2);
      const mode = decode(MODES);
      if (mode === PASS) a0 = above[b1 + 1] ?? width;
      else if (mode !== HORIZONTAL) change((above[b1] ?? width) + mode);
      else {
        addRun();
        addRun();
      }
    }
    for (let k = 0; k < changes.length; k += 2) {
      pixels.fill(1, row * width + changes[k], row * width + (changes[k + 1] ?? width));
    }
    above = changes;
  }
  return pixels;
}
