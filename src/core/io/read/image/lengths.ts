// The sizes of pixels, and their units.
import { type DataArray, isLength } from "../data";

// biome-ignore format: one short table
const METRES = new Map(Object.entries({ pm: 1e-12, Å: 1e-10, nm: 1e-9, µm: 1e-6, mm: 1e-3, cm: 1e-2, inch: 0.0254, m: 1, km: 1e3 }));

/** ImageJ and tifffile write the micrometre in several ways, and other letters as escapes. */
const unitNamed = (written: string): string =>
  written
    .replace(/\\u([\da-f]{4})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    .replace(/^(microns?|micromet(er|re)s?|[uμ\ufffd]m)$/i, "µm")
    .slice(0, 12);

/** How many of the second unit make one of the first. */
export const lengthRatio = (unit: string, other: string): number =>
  (METRES.get(unitNamed(unit)) ?? Number.NaN) / (METRES.get(unitNamed(other)) ?? Number.NaN) || 1;

/** Pixels this large in metres, or larger, are a printer's or a screen's (2400 to the inch). */
const FINEST_PRINT = 0.0254 / 2400;

/** Whether a resolution measures the subject, and not a print. It does if the pixels are not square, or are microscopic. */
export function tellsOfSubject([width, height]: number[], unit: string | undefined): boolean {
  const metres = width * (METRES.get(unit ?? "") ?? Number.NaN);
  return Math.abs(width / height - 1) > 1e-3 || metres < 0.99 * FINEST_PRINT;
}

/** `sides` are along x, y and z, and an image's indices are (pages,) rows and columns. */
export function withVoxel(array: DataArray, sides: number[], unit?: string): DataArray {
  const spacing = sides.slice(0, array.shape.length).reverse();
  if (!spacing.every(isLength)) return array;
  return {
    ...array,
    spacing: spacing.map((side) => Number(side.toPrecision(15))),
    ...(unit && { unit: unitNamed(unit) }),
  };
}
