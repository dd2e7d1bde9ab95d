// Checked access to binary files.

import { strFromU8 } from "fflate";
import { Refusal } from "../../scene/refusal";
import { decodeText } from "../text";
import type { Numbers } from "./data";

export const damaged = (what: string): Refusal => new Refusal(`This file is damaged: ${what}.`);
export const cutShort = (): Refusal => new Refusal("This file is cut short: it ends before its data does.");

export const latin1 = (bytes: Uint8Array): string => strFromU8(bytes, true);

/** In the machine's byte order, taken to be little-endian, as the WebAssembly kernels also take it. */
export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);
export const startsWith = (bytes: Uint8Array, mark: string): boolean => latin1(bytes.subarray(0, mark.length)) === mark;

/** The first place of some bytes from `from` on, or −1. */
export function search(bytes: Uint8Array, wanted: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(wanted[0], from); at >= 0; at = bytes.indexOf(wanted[0], at + 1)) {
    let same = 1;
    while (same < wanted.length && bytes[at + same] === wanted[same]) same++;
    if (same === wanted.length) return at;
  }
  return -1;
}

/** A view of some bytes, all of which must be there. */
export function span(bytes: Uint8Array, at: number, length: number): Uint8Array {
  if (!(at >= 0 && length >= 0 && at + length <= bytes.length)) throw cutShort();
  return bytes.subarray(at, at + length);
}

/** Reads unsigned integers of `size` bytes. */
export const integersOf = (bytes: Uint8Array, little: boolean) => (at: number, size: number) => {
  if (!(at >= 0 && at + size <= bytes.length)) throw cutShort();
  let value = 0;
  for (let k = 0; k < size; k++) value = value * 256 + bytes[at + (little ? size - 1 - k : k)];
  return value;
};

// Named as NumPy does: signed, unsigned or floating, then the size in bytes.
const NATIVE = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  f4: Float32Array,
  f8: Float64Array,
};
export type NumberType = keyof typeof NATIVE | "i8" | "u8" | "f2";

export const isNumberType = (type: string): type is NumberType => /^([iu][1248]|f[248])$/.test(type);
export const sizeOf = (type: NumberType): number => Number(type[1]);

/** Room for numbers of a type, in the kind of array that `numbersOf` gives. */
export const zerosOf = (type: NumberType, length: number): Numbers =>
  new (type === "f2" ? Float32Array : type === "i8" || type === "u8" ? Float64Array : NATIVE[type])(length);

/** IEEE 754 binary16: a sign, five bits of exponent and ten of fraction. */
function half(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return fraction ? Number.NaN : sign / 0;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

/** A copy of stored numbers. Like WebAssembly, this takes the machine to be little-endian. */
export function numbersOf(bytes: Uint8Array, type: NumberType, little: boolean): Numbers {
  const size = sizeOf(type);
  if (bytes.length % size) throw damaged("an array ends inside a value");
  const copy = bytes.slice();
  if (!little && size > 1) for (let k = 0; k < copy.length; k++) copy[k] = bytes[k ^ (size - 1)];
  if (type === "f2") return new Float32Array(new Uint16Array(copy.buffer)).map(half);
  if (type !== "i8" && type !== "u8") return new NATIVE[type](copy.buffer);
  const low = new Uint32Array(copy.buffer);
  const high = type === "i8" ? new Int32Array(copy.buffer) : low;
  const values = new Float64Array(copy.buffer);
  for (let k = 0; k < values.length; k++) values[k] = high[2 * k + 1] * 2 ** 32 + low[2 * k];
  return values;
}

/** Samples of up to 16 bits that are packed from the highest bit down. Every row starts on a new byte. */
export function unpackBits(bytes: Uint8Array, bits: number, perRow: number, rows: number): Numbers {
  const stride = Math.ceil((perRow * bits) / 8);
  const samples = new (bits > 8 ? Uint16Array : Uint8Array)(perRow * rows);
  const mask = (1 << bits) - 1;
  for (let row = 0; row < rows; row++) {
    for (let k = 0, at = row * stride, window = 0, held = 0; k < perRow; k++) {
      for (; held < bits; held += 8) window = (window << 8) | bytes[at++];
      held -= bits;
      samples[row * perRow + k] = (window >>> held) & mask;
    }
  }
  return samples;
}

/** For readers that walk through bytes: the file without its byte-order mark, and as UTF-8 if that marks UTF-16. */
export function withoutMark(bytes: Uint8Array): Uint8Array {
  const [a, b, c] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return bytes.subarray(3);
  return a + b === 0xff + 0xfe ? new TextEncoder().encode(decodeText(bytes)) : bytes;
}
