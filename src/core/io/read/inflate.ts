// Deflated data, unpacked no further than its header declares, and the checksums that go with it.
import { Inflate } from "fflate";
import { damaged, integersOf } from "./bytes";

// Deflate expands by at most 1032 to 1, so one step overshoots by at most 17 MB.
const GREATEST_RATIO = 1032;
const STEP = 16384;
// A stored block gives nothing until all its 64 kB have come. A longer silence means that the stream has ended.
const LONGEST_SILENCE = 8 * STEP;

/** The first `most` bytes of a raw deflate stream, or all of a shorter one. */
export function inflateStart(packed: Uint8Array, most: number): Uint8Array {
  const bytes = new Uint8Array(Math.min(most, packed.length * GREATEST_RATIO));
  let filled = 0;
  let silence = 0;
  const stream = new Inflate((chunk) => {
    const taken = chunk.subarray(0, bytes.length - filled);
    bytes.set(taken, filled);
    filled += taken.length;
    silence = chunk.length ? 0 : silence + STEP;
  });
  try {
    for (let at = 0; at < packed.length && filled < most && silence < LONGEST_SILENCE; at += STEP) {
      stream.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
    }
  } catch {
    throw damaged("its compressed data cannot be unpacked");
  }
  return bytes.subarray(0, filled);
}

export function inflate(packed: Uint8Array, least: number, most = least): Uint8Array {
  const bytes = inflateStart(packed, most + 1);
  if (bytes.length > most) throw damaged("it unpacks to more than its header declares");
  if (bytes.length < least) throw damaged("it unpacks to less than its header declares");
  return bytes;
}

/** The deflate stream inside a zlib stream, which has a header of two bytes (RFC 1950). */
export const zlibBody = (packed: Uint8Array): Uint8Array => packed.subarray(2);

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export function checkCrc(bytes: Uint8Array, expected: number): void {
  let crc = -1;
  for (let k = 0; k < bytes.length; k++) crc = CRC_TABLE[(crc ^ bytes[k]) & 255] ^ (crc >>> 8);
  if (~crc >>> 0 !== expected) throw damaged("a checksum does not match");
}

/** Sums of this many bytes stay within 31 bits. */
const ADLER_RUN = 3800;

function checkAdler(bytes: Uint8Array, expected: number): void {
  let [low, high] = [1, 0];
  for (let start = 0; start < bytes.length; start += ADLER_RUN) {
    for (let k = start, end = Math.min(bytes.length, start + ADLER_RUN); k < end; k++) {
      low += bytes[k];
      high += low;
    }
    low %= 65521;
    high %= 65521;
  }
  if (high * 65536 + low !== expected) throw damaged("a checksum does not match");
}

/** The deflate stream inside a gzip stream, after the optional parts of its header (RFC 1952). */
function gzipBody(packed: Uint8Array): Uint8Array {
  const flags = packed[3];
  let at = flags & 4 ? 12 + integersOf(packed, true)(10, 2) : 10;
  for (const text of [8, 16]) if (flags & text) at = packed.indexOf(0, at) + 1;
  return packed.subarray(flags & 2 ? at + 2 : at);
}

/** A whole zlib or gzip stream of a known size, held to the checksum at its end. */
export function unpackStream(packed: Uint8Array, least: number, most = least): Uint8Array {
  const gzip = packed[0] === 0x1f;
  const bytes = inflate(gzip ? gzipBody(packed) : zlibBody(packed), least, most);
  if (gzip) checkCrc(bytes, integersOf(packed, true)(packed.length - 8, 4));
  else checkAdler(bytes, integersOf(packed, false)(packed.length - 4, 4));
  return bytes;
}
