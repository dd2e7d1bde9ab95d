// TIFF images and stacks. Decoded here so that loops and unpacking are bounded, and damage is never read as zeros.
import { Refusal } from "../../../scene/refusal";
import { damaged, numbersOf, span } from "../bytes";
import type { DataFile } from "../data";
import { Budget, checkUnpacked } from "../limits";
import { emptyLike, imageFile, shadesOf } from "./shades";
import { NONE, PALETTE, type Page, pageOf, RGB, readPage, WHITE_IS_ZERO } from "./tiff-page";
import { directoriesOf, TAG } from "./tiff-tags";

const MOST_TILES = 5e5;
/** The bits of the subfile tag that mark a thumbnail and a mask. */
const NOT_A_PAGE = 0b101;

/** TIFF lists all the reds, then the greens and the blues, in 16 bits, though some writers use only 8. */
function paletteOf({ tags }: Page): Uint8Array {
  const count = Math.min(65536, Math.floor(tags.count(TAG.palette) / 3));
  const at = (k: number) => tags.number(TAG.palette, 0, (k % 3) * count + Math.floor(k / 3));
  const levels = Array.from({ length: 3 * count }, (_, k) => at(k));
  const shift = levels.some((level) => level > 255) ? 8 : 0;
  return Uint8Array.from(levels, (level) => level >> shift);
}

function pagesOf(bytes: Uint8Array, notes: string[]): Page[] {
  const all = [...directoriesOf(bytes)];
  if (!all.length) throw damaged("it holds no picture");
  const full = all.filter((tags) => !(tags.number(TAG.subfile, 0) & NOT_A_PAGE));
  const pages = (full.length ? full : [all[0]]).map(pageOf);
  if (pages.length < all.length) notes.push("Thumbnails and masks were passed over.");
  const kindOf = ({ width, height, bits, type, channels, photometric }: Page) =>
    [width, height, bits, type, channels, photometric].join();
  const alike = pages.filter((page) => kindOf(page) === kindOf(pages[0]));
  const others = pages.length - alike.length;
  if (others) notes.push(`Passed over ${others} of the ${pages.length} pages, unlike the first in size or type.`);
  return alike;
}

export function readTiff(bytes: Uint8Array): DataFile {
  const notes: string[] = [];
  const pages = pagesOf(bytes, notes);
  const [first] = pages;
  const { tags, width, height, bits, channels, photometric, type } = first;
  // ImageJ may list only a stack's first page, and store the others straight after it.
  const description = tags.text(TAG.description);
  const declared = description.startsWith("ImageJ=") ? Number(/^images=(\d+)/m.exec(description)?.[1] ?? 1) : 1;
  const unlisted = pages.length === 1 && declared > 1 && first.compression === NONE && bits >= 8 && channels === 1;
  const count = unlisted ? declared : pages.length;
  if (count < declared) notes.push(`ImageJ's description counts ${declared} pages, but the file lists ${count}.`);
  if (count > 1 && /^(channels|frames)=/m.test(description)) notes.push("Channels and frames were read as pages.");
  const shape = count > 1 ? [count, height, width] : [height, width];
  const budget = new Budget();
  budget.hold(shape);
  for (const page of pages) budget.unpack(page.unpacked);
  if (pages.reduce((all, { tiles }) => all + tiles.count, 0) > MOST_TILES) {
    throw new Refusal(`This TIFF has more than the limit of ${MOST_TILES} strips or tiles.`);
  }

  const colours = photometric === RGB ? 3 : 1;
  const opacity = channels === colours + 1 && tags.number(TAG.extraChannels, colours === 3 ? 2 : 0) > 0;
  const kept = colours + (opacity ? 1 : 0);
  if (channels > kept) notes.push(`Only the first ${kept > 1 ? kept : "one"} of ${channels} channels was read.`);
  const perPage = width * height * kept;
  const stack = unlisted ? span(bytes, tags.number(TAG.stripOffsets, -1), (count * perPage * bits) / 8) : undefined;
  const stored = numbersOf(stack ?? new Uint8Array(0), type, tags.little);
  const samples = stack ? stored : emptyLike(stored, count * perPage);
  // Strips may overlap, so a small file could ask for any amount of reading.
  let read = 0;
  const charge = (length: number) => {
    read += length;
    checkUnpacked(read);
  };
  if (!stack)
    for (const [k, page] of pages.entries()) readPage(bytes, page, samples.subarray(k * perPage), kept, charge);

  if (photometric === WHITE_IS_ZERO && type[0] === "u") {
    const white = 2 ** bits - 1;
    for (let at = 0; at < samples.length; at += kept) samples[at] = white - samples[at];
    notes.push("The file stores white as 0. Values were inverted, so that black is 0.");
  }
  const values = shadesOf(samples, kept, notes, photometric === PALETTE ? paletteOf(first) : undefined);
  const format = `TIFF, ${bits}-bit${type[0] === "f" ? " floating-point" : ""}`;
  return imageFile(format, values, shape, notes, tags.number(TAG.orientation, 1));
}
