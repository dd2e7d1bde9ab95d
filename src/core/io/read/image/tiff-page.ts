// One page of a TIFF: its layout, and its strips or tiles put together.

import { Refusal } from "../../../scene/refusal";
import { damaged, isNumberType, type NumberType, numbersOf, span, unpackBits } from "../bytes";
import type { Budget, Numbers } from "../data";
import { inflate, zlibBody } from "../inflate";
import { accumulate, undoFloatPredictor, unpackFax, unpackLzw, unpackRuns } from "./tiff-codecs";
import { type Directory, TAG } from "./tiff-tags";

export const [WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE] = [0, 1, 2, 3];
export const [NONE, FAX_RUNS, GROUP_3, GROUP_4, LZW, DEFLATE, PACKBITS, OLD_DEFLATE] = [1, 2, 3, 4, 5, 8, 32773, 32946];
const FAX = [FAX_RUNS, GROUP_3, GROUP_4];
const OTHER_COMPRESSIONS: Record<number, string> = {
  6: "JPEG",
  7: "JPEG",
  34712: "JPEG 2000",
  34887: "LERC",
  34925: "LZMA",
  50000: "Zstandard",
  50001: "WebP",
};
const OTHER_COLOURS: Record<number, string> = { 5: "CMYK", 6: "YCbCr", 8: "Lab" };

export type Page = ReturnType<typeof pageOf>;

/** A page's layout. A page that the file does not list copies the first, with its bytes `shift` further on. */
export function pageOf(tags: Directory) {
  const [width, height] = [tags.number(TAG.width, 0), tags.number(TAG.height, 0)];
  const [bits, channels] = [tags.number(TAG.bits, 1), tags.number(TAG.channels, 1)];
  const compression = tags.number(TAG.compression, NONE);
  const photometric = tags.number(TAG.photometric, FAX.includes(compression) ? WHITE_IS_ZERO : BLACK_IS_ZERO);
  if (![NONE, ...FAX, LZW, DEFLATE, PACKBITS, OLD_DEFLATE].includes(compression)) {
    const name = OTHER_COMPRESSIONS[compression] ?? `type ${compression}`;
    throw new Refusal(`This TIFF's compression (${name}) cannot be read. Save it with LZW, deflate or none.`);
  }
  if (photometric > PALETTE) {
    const name = OTHER_COLOURS[photometric] ?? `type ${photometric}`;
    throw new Refusal(`This TIFF's colours (${name}) cannot be read. Save it as grey or RGB.`);
  }
  const kind = "uifu"[tags.number(TAG.sampleFormat, 1) - 1];
  const type = `${kind}${bits < 16 && kind === "u" ? Math.ceil(bits / 8) : bits / 8}`;
  if (!isNumberType(type))
    throw new Refusal(`This TIFF's ${kind ? `${bits}-bit` : "complex"} samples cannot be read. Save 8, 16 or 32 bits.`);
  // A strip is a tile as wide as the page.
  const tiled = tags.count(TAG.tileWidth) > 0;
  const tileWidth = tiled ? tags.number(TAG.tileWidth, 0) : width;
  const tileHeight = tiled
    ? tags.number(TAG.tileHeight, 0)
    : Math.min(height, tags.number(TAG.rowsPerStrip, 0) || height);
  const sensible = channels >= (photometric === RGB ? 3 : 1) && (!FAX.includes(compression) || bits * channels === 1);
  if (!(width && height && tileWidth && tileHeight && sensible)) throw damaged("a page's header makes no sense");
  const planes = tags.number(TAG.planar, 1) === 2 ? channels : 1;
  const [across, down] = [Math.ceil(width / tileWidth), Math.ceil(height / tileHeight)];
  const unpacked = across * tileWidth * (tiled ? down * tileHeight : height) * channels * Math.ceil(bits / 8);
  const tiles = { tiled, tileWidth, tileHeight, across, down, planes, count: across * down * planes };
  return { tags, width, height, bits, channels, compression, photometric, type, tiles, unpacked, shift: 0 };
}

const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number.parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2),
);

function tileSamples(
  stored: Uint8Array,
  rows: number,
  { tags, bits, channels, compression, type, tiles }: Page,
): Numbers {
  const packed = tags.number(TAG.fillOrder, 1) === 2 ? stored.map((byte) => REVERSED[byte]) : stored;
  const perPixel = channels / tiles.planes;
  const perRow = tiles.tileWidth * perPixel;
  if (FAX.includes(compression)) {
    const group3 = tags.number(TAG.faxOptions, 0) & 1 ? "group 3, mixed" : "group 3";
    const coding = compression === GROUP_4 ? "group 4" : compression === GROUP_3 ? group3 : "runs";
    return unpackFax(packed, perRow, rows, coding);
  }
  const stride = Math.ceil((perRow * bits) / 8);
  const size = rows * stride;
  let bytes = packed;
  if (compression === LZW) bytes = unpackLzw(packed, size);
  else if (compression === PACKBITS) bytes = unpackRuns(packed, size);
  else if (compression !== NONE) bytes = inflate(zlibBody(packed), size, tiles.tileHeight * stride);
  bytes = span(bytes, 0, size);

  const predictor = compression === NONE || compression === PACKBITS ? 1 : tags.number(TAG.predictor, 1);
  if (predictor > 3 || (predictor > 1 && bits % 8))
    throw new Refusal("This TIFF's predictor cannot be read. Save it without one.");
  if (bits % 8) return unpackBits(bytes, bits, perRow, rows);
  if (predictor === 3) return numbersOf(undoFloatPredictor(bytes, perRow, perPixel, bits / 8), type, false);
  if (predictor < 2) return numbersOf(bytes, type, tags.little);
  // Differences are of the bits as whole numbers, even in a floating-point image.
  const sums = numbersOf(bytes, bits === 64 ? "f8" : (`u${bits / 8}` as NumberType), tags.little);
  accumulate(bits === 64 ? new BigUint64Array(sums.buffer) : sums, perRow, perPixel);
  return numbersOf(new Uint8Array(sums.buffer), type, true);
}

/** Fills `samples` with each pixel's channels in turn. Every stored byte that is read is charged to `budget`. */
export function readPage(bytes: Uint8Array, page: Page, samples: Numbers, budget: Budget) {
  const { tags, width, height, channels, tiles } = page;
  const { tiled, tileWidth, tileHeight, across, down, planes } = tiles;
  const [offsets, lengths] = tiled ? [TAG.tileOffsets, TAG.tileLengths] : [TAG.stripOffsets, TAG.stripLengths];
  for (let tile = 0; tile < tiles.count; tile++) {
    const plane = Math.floor(tile / (across * down));
    const [left, top] = [(tile % across) * tileWidth, (Math.floor(tile / across) % down) * tileHeight];
    const offset = tags.number(offsets, 0, tile);
    if (!offset) throw damaged("part of a page is missing");
    const start = offset + page.shift;
    const stored = span(bytes, start, tags.number(lengths, bytes.length - start, tile));
    budget.unpack(stored.length);
    const [rows, columns] = [Math.min(tileHeight, height - top), Math.min(tileWidth, width - left)];
    const part = tileSamples(stored, rows, page);
    for (let row = 0; row < rows; row++) {
      const [from, to] = [row * tileWidth, ((top + row) * width + left) * channels];
      if (planes === 1) samples.set(part.subarray(from * channels, (from + columns) * channels), to);
      else for (let k = 0; k < columns; k++) samples[to + k * channels + plane] = part[from + k];
    }
  }
}
