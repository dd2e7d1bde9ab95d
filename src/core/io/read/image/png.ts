// PNG (ISO/IEC 15948). Decoded here because fast-png unpacks without a bound, and fails on interlacing below eight bits.
import { damaged, integersOf, latin1, numbersOf, span, startsWith, unpackBits } from "../bytes";
import { checkUnpacked, checkValues, type DataArray, type DataFile, fileOfArrays } from "../data";
import { checkCrc, inflate, zlibBody } from "../inflate";
import { tellsOfSubject, withVoxel } from "./lengths";
import { imageArray, shadesOf } from "./shades";

const PALETTE = 3;
/** By colour type. */
const CHANNELS: Record<number, number> = { 0: 1, 2: 3, [PALETTE]: 1, 4: 2, 6: 4 };
/** Each pass's first column and row, and its steps across and down. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

function chunksOf(bytes: Uint8Array) {
  const read = integersOf(bytes, false);
  const chunks = new Map<string, Uint8Array>();
  const packed = new Uint8Array(bytes.length);
  let filled = 0;
  for (let at = 8; !chunks.has("IEND"); at += 12 + read(at, 4)) {
    const type = latin1(span(bytes, at + 4, 4));
    const body = span(bytes, at + 8, read(at, 4));
    if (!/^(IHDR|PLTE|IDAT|IEND|acTL|tRNS|pHYs)$/.test(type)) continue;
    checkCrc(span(bytes, at + 4, 4 + body.length), read(at + 8 + body.length, 4));
    chunks.set(type, body);
    if (type !== "IDAT") continue;
    packed.set(body, filled);
    filled += body.length;
  }
  return { chunks, packed: packed.subarray(0, filled) };
}

function paeth(left: number, up: number, corner: number): number {
  const toLeft = Math.abs(up - corner);
  const toUp = Math.abs(left - corner);
  const toCorner = Math.abs(left + up - 2 * corner);
  return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
}

/** Each row starts with the number of the rule that predicts its bytes from their neighbours (clause 9). */
function unfilter(filtered: Uint8Array, rows: number, stride: number, pixel: number): Uint8Array {
  const bytes = new Uint8Array(rows * stride);
  for (let row = 0, from = 0, at = 0; row < rows; row++) {
    const filter = filtered[from++];
    if (filter > 4) throw damaged("a row of the image has an unknown filter");
    for (let k = 0; k < stride; k++, at++) {
      const left = k >= pixel ? bytes[at - pixel] : 0;
      const up = row ? bytes[at - stride] : 0;
      let guess = filter === 1 ? left : filter === 2 ? up : filter === 3 ? (left + up) >> 1 : 0;
      if (filter === 4) guess = paeth(left, up, row && k >= pixel ? bytes[at - stride - pixel] : 0);
      bytes[at] = filtered[from++] + guess;
    }
  }
  return bytes;
}

/** The chunk pHYs has the pixels to a unit along x and y, and then 1 if that unit is the metre. */
function withPixelSize(array: DataArray, chunk: Uint8Array | undefined): DataArray {
  if (chunk?.length !== 9) return array;
  const unit = chunk[8] ? "mm" : undefined;
  const sides = [0, 4].map((at) => (unit ? 1000 : 1) / integersOf(chunk, false)(at, 4));
  return tellsOfSubject(sides, unit) ? withVoxel(array, sides, unit) : array;
}

export function readPng(bytes: Uint8Array): DataFile {
  if (!startsWith(span(bytes, 0, 8), "\x89PNG\r\n\x1a\n")) throw damaged("its PNG signature is altered");
  const { chunks, packed } = chunksOf(bytes);
  const read = integersOf(chunks.get("IHDR") ?? new Uint8Array(13), false);
  const [width, height, bits, type, interlaced] = [read(0, 4), read(4, 4), read(8, 1), read(9, 1), read(12, 1)];
  const channels = CHANNELS[type];
  if (!width || !height || !channels || ![1, 2, 4, 8, 16].includes(bits))
    throw damaged("its PNG header makes no sense");
  checkValues(width * height, `An image of ${width} × ${height}`);

  const passes = (interlaced ? ADAM7 : [[0, 0, 1, 1]])
    .map(([x, y, dx, dy]) => {
      const [columns, rows] = [Math.ceil((width - x) / dx), Math.ceil((height - y) / dy)];
      return { x, y, dx, dy, columns, rows, stride: Math.ceil((columns * channels * bits) / 8) };
    })
    .filter(({ columns, rows }) => columns > 0 && rows > 0);
  const size = passes.reduce((all, { rows, stride }) => all + rows * (stride + 1), 0);
  checkUnpacked(size);
  let filtered = inflate(zlibBody(packed), size);
  const samples = new (bits === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  for (const { x, y, dx, dy, columns, rows, stride } of passes) {
    const plain = unfilter(filtered, rows, stride, Math.ceil((channels * bits) / 8));
    filtered = filtered.subarray(rows * (stride + 1));
    const whole = bits === 16 ? numbersOf(plain, "u2", false) : plain;
    const part = bits < 8 ? unpackBits(plain, bits, columns * channels, rows) : whole;
    for (let row = 0, from = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const at = ((y + row * dy) * width + x + column * dx) * channels;
        for (let k = 0; k < channels; k++) samples[at + k] = part[from++];
      }
    }
  }

  const notes: string[] = [];
  if (chunks.has("acTL")) notes.push("Only the animation's first picture was read.");
  if (chunks.has("tRNS")) notes.push("Transparency was ignored.");
  const palette = type === PALETTE ? (chunks.get("PLTE") ?? new Uint8Array(0)) : undefined;
  const array = imageArray(shadesOf(samples, channels, notes, palette), [height, width]);
  return fileOfArrays(`PNG, ${bits}-bit`, [withPixelSize(array, chunks.get("pHYs"))], notes);
}
