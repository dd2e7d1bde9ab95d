// JPEG, through jpeg-js, once the headers have been checked.
import jpeg from "jpeg-js";
import { Refusal } from "../../../scene/refusal";
import { cutShort, damaged, integersOf, span, startsWith } from "../bytes";
import { checkUnpacked, checkValues, type DataFile, fileOfArrays, LARGEST_UNPACKED } from "../data";
import { imageArray, shadesOf, upright } from "./shades";
import { directoriesOf, TAG } from "./tiff-tags";

const [PROGRESSIVE, END, SCAN, EXIF] = [0xc2, 0xd9, 0xda, 0xe1];
/** Every scan passes over the whole image. Encoders write about ten. */
const MOST_SCANS = 100;

function orientationOf(exif: Uint8Array): number | undefined {
  try {
    return directoriesOf(exif).next().value?.number(TAG.orientation, 1);
  } catch {
    // Editors often leave Exif broken, and viewers then show the picture as it is stored.
    return undefined;
  }
}

function headersOf(bytes: Uint8Array) {
  const read = integersOf(bytes, false);
  let frame: { marker: number; at: number } | undefined;
  let orientation: number | undefined;
  let scans = 0;
  for (let at = 2; ; ) {
    at = bytes.indexOf(0xff, at) + 1;
    if (!at) throw cutShort();
    const marker = read(at, 1);
    if (marker === END) break;
    // Stuffed zeros, padding and restart marks have no length.
    if (marker === 0 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd8)) continue;
    const body = span(bytes, at + 3, read(at + 1, 2) - 2);
    if (marker === EXIF && startsWith(body, "Exif\0")) orientation ??= orientationOf(body.subarray(6));
    if (marker === SCAN && ++scans > MOST_SCANS) throw damaged(`it has more than ${MOST_SCANS} scans`);
    if (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker)) frame ??= { marker, at: at + 3 };
    at += 3 + body.length;
  }
  if (!frame || !scans) throw damaged("it holds no picture");
  const { marker, at } = frame;
  if (marker > PROGRESSIVE || read(at, 1) !== 8)
    throw new Refusal("Lossless, arithmetic-coded and 12-bit JPEG cannot be read. Save the image as PNG or TIFF.");
  return { height: read(at + 1, 2), width: read(at + 3, 2), components: read(at + 5, 1), orientation };
}

export function readJpeg(bytes: Uint8Array): DataFile {
  const { width, height, components, orientation } = headersOf(bytes);
  const pixels = width * height;
  if (!pixels) throw damaged("its picture has no size");
  checkValues(pixels, `An image of ${width} × ${height}`);
  // The decoder holds six bytes for each sample, and three for each pixel of its result.
  checkUnpacked(pixels * (6 * components + 3));
  // Each block of 8 × 8 takes at least a bit.
  if (pixels / 64 > 8 * bytes.length) throw cutShort();
  let samples: Uint8Array;
  try {
    const maxMemoryUsageInMB = LARGEST_UNPACKED / 1e6;
    samples = jpeg.decode(bytes, { useTArray: true, formatAsRGBA: false, maxMemoryUsageInMB }).data;
  } catch {
    throw damaged("its JPEG data cannot be decoded");
  }
  if (samples.length !== 3 * pixels) throw damaged("its JPEG headers disagree");
  const notes = ["JPEG is lossy, so values near edges are not exact."];
  const array = imageArray(shadesOf(samples, 3, notes), [height, width]);
  return fileOfArrays("JPEG", [upright(array, orientation ?? 1, notes)], notes);
}
