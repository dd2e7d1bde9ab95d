// The directories of tags in TIFF, BigTIFF and Exif.
import { Refusal } from "../../../scene/refusal";
import { damaged, integersOf, latin1, span } from "../bytes";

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
  planar: 284,
  faxOptions: 292,
  predictor: 317,
  palette: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileLengths: 325,
  extraChannels: 338,
  sampleFormat: 339,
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
const KNOWN = new Set(Object.values(TAG));
/** The sizes of the types that hold text or whole numbers. */
const SIZES: Record<number, number> = { 1: 1, 2: 1, 3: 2, 4: 4, 6: 1, 7: 1, 8: 2, 9: 4, 16: 8, 17: 8 };

export function* directoriesOf(bytes: Uint8Array): Generator<Directory, undefined> {
  const little = bytes[0] === 0x49;
  const read = integersOf(bytes, little);
  const [word, lead] = read(2, 2) === 43 ? [8, 8] : [4, 2];
  const seen = new Set<number>();
  for (let at = read(word, word); at; at = read(at, word)) {
    if (seen.has(at)) throw damaged("its pages run in a circle");
    if (seen.add(at).size > MOST_PAGES) throw new Refusal(`This TIFF has more than the limit of ${MOST_PAGES} pages.`);
    const entries = read(at, lead);
    if (entries > MOST_TAGS) throw damaged("a page's list of tags makes no sense");
    const tags = new Map<number, { size: number; count: number; start: number }>();
    at += lead;
    for (let k = 0; k < entries; k++, at += 4 + 2 * word) {
      const [tag, size, count] = [read(at, 2), SIZES[read(at + 2, 2)], read(at + 4, word)];
      if (!size || !KNOWN.has(tag)) continue;
      // Values that fit stand in place of their offset.
      tags.set(tag, { size, count, start: size * count > word ? read(at + 4 + word, word) : at + 4 + word });
    }
    yield {
      little,
      count: (tag) => tags.get(tag)?.count ?? 0,
      number(tag, otherwise, k = 0) {
        const entry = tags.get(tag);
        return entry && k < entry.count ? read(entry.start + k * entry.size, entry.size) : otherwise;
      },
      text(tag) {
        const entry = tags.get(tag);
        return entry ? latin1(span(bytes, entry.start, Math.min(entry.count, 4096))) : "";
      },
    };
  }
}
