// TIFF images and stacks. Decoded here because geotiff.js has no fax codings, misreads big-endian predictors
// and long lists of strips, and unpacks without a bound.
import { Refusal } from "../../../scene/refusal";
import { counted } from "../../../scene/wording";
import { damaged, span, zerosOf } from "../bytes";
import { componentsOf, joined } from "../components";
import { Budget, checkArrays, type DataArray, type DataFile, fileOfArrays, type Numbers } from "../data";
import type { Source } from "../source";
import { imageArray, shadesOf, upright } from "./shades";
import { NONE, PALETTE, type Page, pageOf, RGB, readPage, WHITE_IS_ZERO } from "./tiff-page";
import { withScales } from "./tiff-scales";
import { type Description, descriptionOf, isOme, pageCount, volumesOf } from "./tiff-stack";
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

/** The pages of each volume in the file, by its name. */
function volumesIn(bytes: Uint8Array, listed: Page[], { writer, axes, planes }: Description, notes: string[]) {
  const [first] = listed;
  const declared = pageCount(axes);
  let pages = listed;
  // ImageJ and tifffile may list only a stack's first page, and store the others straight after it.
  if (writer !== "OME" && listed.length === 1 && declared > 1 && first.compression === NONE && first.bits % 8 === 0) {
    span(bytes, first.tags.number(TAG.stripOffsets, -1), declared * first.unpacked);
    pages = Array.from({ length: declared }, (_, k) => ({ ...first, shift: k * first.unpacked }));
  }
  // Pages that were appended one by one each have a description of their own.
  if (declared === 1 && !planes) return new Map([["", pages]]);
  const placed = pages.flatMap((page, k): [Page, number][] => {
    const plane = planes ? planes.get(k) : k;
    return plane !== undefined && plane < declared ? [[page, plane]] : [];
  });
  if (!placed.length) throw damaged("its description names none of its pages");
  if (placed.length < declared)
    notes.push(`The description counts ${declared} pages, but this file has ${placed.length}.`);
  if (placed.length < pages.length)
    notes.push(`Passed over ${counted(pages.length - placed.length, "page")} of further images.`);
  return volumesOf(axes, placed);
}

/** What a pixel's samples are: a shade or colour with any opacity, slices of a volume, or channels of their own. */
function roleOfSamples({ tags, channels, photometric, bits, tiles }: Page, pages: number, { writer }: Description) {
  const colours = photometric === RGB ? 3 : 1;
  const planar =
    tiles.planes > 1 && pages === 1 && writer !== "OME" && !tags.count(TAG.geoKeys) && !tags.count(TAG.pixelScale);
  // Unless told otherwise, tifffile labels any stack of three or four slices as colour.
  if (planar && writer === "tifffile" && !(colours === channels && bits === 8)) return "slices";
  const opacity = channels === colours + 1 && tags.number(TAG.extraChannels, colours === 3 ? 2 : 0) > 0;
  return channels === colours || opacity ? "shade" : planar && colours === 1 ? "slices" : "channels";
}

function arraysOf(
  samples: Numbers,
  name: string,
  pages: Page[],
  description: Description,
  notes: string[],
): DataArray[] {
  const [first] = pages;
  const { width, height, channels, photometric } = first;
  const shape = pages.length > 1 ? [pages.length, height, width] : [height, width];
  switch (roleOfSamples(first, pages.length, description)) {
    case "slices":
      notes.push(`The ${channels} samples of each pixel were read as slices.`);
      return [imageArray(joined(componentsOf(samples, channels)), [channels, height, width], name)];
    case "channels":
      checkArrays(channels);
      return componentsOf(samples, channels).map((values, k) =>
        imageArray(values, shape, `${name} channel ${k}`.trim()),
      );
    case "shade": {
      // ImageJ's palettes only say how to show the values.
      const palette = photometric === PALETTE && description.writer !== "ImageJ" ? paletteOf(first) : undefined;
      return [imageArray(shadesOf(samples, channels, notes, palette), shape, name)];
    }
  }
}

export async function readTiff(source: Source): Promise<DataFile> {
  const { bytes } = source;
  const notes: string[] = [];
  const listed = pagesOf(bytes, notes);
  const { tags, width, height, bits, channels, photometric, type } = listed[0];
  const text = tags.text(TAG.description);
  const description = isOme(text)
    ? await (await import("./ome")).omeDescription(text, channels, source)
    : descriptionOf(text, width * height * channels);
  const volumes = volumesIn(bytes, listed, description, notes);
  const pages = [...volumes.values()].flat();
  const budget = new Budget();
  const kept = roleOfSamples(pages[0], pages.length, description) === "shade" ? 1 : channels;
  budget.hold([pages.length, height, width, kept].filter((count) => count > 1));
  for (const page of pages) budget.unpack(page.unpacked);
  if (pages.reduce((all, { tiles }) => all + tiles.count, 0) > MOST_TILES)
    throw new Refusal(`This TIFF has more than the limit of ${MOST_TILES} strips or tiles.`);
  // Strips may overlap, so a small file could ask for any amount of reading.
  const stored = new Budget();

  if (photometric === WHITE_IS_ZERO) notes.push("The file shows 0 as white. Values are the stored ones.");
  const scaleNotes = new Set<string>();
  const perPage = width * height * channels;
  const arrays = [...volumes].flatMap(([name, own]) => {
    const samples = zerosOf(type, own.length * perPage);
    for (const [k, page] of own.entries()) readPage(bytes, page, samples.subarray(k * perPage), stored);
    return arraysOf(samples, name, own, description, notes).map((array, band) =>
      upright(withScales(array, tags, description, band, scaleNotes), tags.number(TAG.orientation, 1), notes),
    );
  });
  const { lack } = description;
  if (lack) for (const array of arrays) array.obstacles = [lack, ...(array.obstacles ?? [])];
  const format = `TIFF, ${bits}-bit${type[0] === "f" ? " floating-point" : ""}`;
  return fileOfArrays(format, arrays, new Set([...notes, ...scaleNotes]));
}
