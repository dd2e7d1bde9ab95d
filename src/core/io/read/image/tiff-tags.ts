// The directories of tags in TIFF, BigTIFF and Exif.
import { Refusal } from "../../../scene/refusal";
import { decodeText } from "../../text";
import { damaged, integersOf, numbersOf, span } from "../bytes";

export const TAG = {
  subfile: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  channels: 277,
  rowsPerStrip: 278,
  stripLengths: 279,
  xResolution: 282,
  yResolution: 283,
  planar: 284,
  faxOptions: 292,
  resolutionUnit: 296,
  predictor: 317,
  palette: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileLengths: 325,
  extraChannels: 338,
  sampleFormat: 339,
  pixelScale: 33550,
  tiePoints: 33922,
  mapTransform: 34264,
  geoKeys: 34735,
  gdalMetadata: 42112,
  gdalNoData: 42113,
};

export interface Directory {
  little: boolean;
  count(tag: number): number;
  /** The tag's k-th number, or `otherwise` where it has none. */
  number(tag: number, otherwise: number, k?: number): number;
  text(tag: number): string;
}

const MOST_PAGES = 20000;
const MOST_TAGS = 1000;
const LONGEST_TEXT = 8e6;
const KNOWN = new Set(Object.values(TAG));
/** All other tags count something, and must be whole. */
const MEASURES = new Set([TAG.xResolution, TAG.yResolution, TAG.pixelScale, TAG.tiePoints, TAG.mapTransform]);
const [RATIONAL, FLOAT, DOUBLE] = [5, 11, 12];
/** The bytes of one value, by the number of its type. A type that is not read has 0. */
const SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 0, 4, 8, 0, 0, 0, 8, 8];

export function checkPages(count: number): void {
  if (count > MOST_PAGES) throw new Refusal(`This TIFF has more than the limit of ${MOST_PAGES} pages.`);
}

export function* directoriesOf(bytes: Uint8Array): Generator<Directory, undefined> {
  const little = bytes[0] === 0x49;
  const read = integersOf(bytes, little);
  const [word, lead] = read(2, 2) === 43 ? [8, 8] : [4, 2];
  const seen = new Set<number>();
  for (let at = read(word, word); at; at = read(at, word)) {
    if (seen.has(at)) throw damaged("its pages run in a circle");
    checkPages(seen.add(at).size);
    const entries = read(at, lead);
    if (entries > MOST_TAGS) throw damaged("a page's list of tags makes no sense");
    const tags = new Map<number, { type: number; size: number; count: number; start: number }>();
    at += lead;
    for (let k = 0; k < entries; k++, at += 4 + 2 * word) {
      const [tag, type, count] = [read(at, 2), read(at + 2, 2), read(at + 4, word)];
      const size = SIZES[type];
      const fractional = type === RATIONAL || type === FLOAT || type === DOUBLE;
      if (!size || !KNOWN.has(tag) || (fractional && !MEASURES.has(tag))) continue;
      // Values that fit stand in place of their offset.
      tags.set(tag, { type, size, count, start: size * count > word ? read(at + 4 + word, word) : at + 4 + word });
    }
    yield {
      little,
      count: (tag) => tags.get(tag)?.count ?? 0,
      number(tag, otherwise, k = 0) {
        const entry = tags.get(tag);
        if (!entry || k >= entry.count) return otherwise;
        const { type, size } = entry;
        const start = entry.start + k * size;
        if (type === RATIONAL) return read(start, 4) / read(start + 4, 4);
        if (type !== FLOAT && type !== DOUBLE) return read(start, size);
        return numbersOf(span(bytes, start, size), type === FLOAT ? "f4" : "f8", little)[0];
      },
      text(tag) {
        const entry = tags.get(tag);
        return entry ? decodeText(span(bytes, entry.start, Math.min(entry.count, LONGEST_TEXT))).split("\0")[0] : "";
      },
    };
  }
}
