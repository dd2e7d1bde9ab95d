// Which colours a field gets, and over what range.

import { ABSENT, type Raster } from "../../core/display/raster";
import type { Part } from "../../core/io/view";
import { rangeOf } from "../helpers";
import { continuumOf, partOf } from "./parts";

export type Palette =
  "medium" | "solution" | "signed" | "magnitude" | "map" | "size" | "stress" | "heat" | "phase" | "pressure";

export interface Colouring {
  palette: Palette;
  range: [number, number];
  /** Shows log|value|, down to the range's floor. */
  logarithmic: boolean;
  /** The values are counts, so fractions make no ticks. */
  whole?: boolean;
  /** The greatest value, if the range may end short of it. */
  peak?: number;
  /** The least value, likewise. */
  trough?: number;
}

/** The decades that a logarithmic view shows of a field that passes through zero. */
const DECADES = 6;
/** A free corner has next to no stress, and would take most of the colours. */
const STRESS_DECADES = 3;

/** One colouring that suits all these rasters. */
export function colouringOf(rasters: Raster[], palette: Palette, logarithmic: boolean): Colouring {
  const { min, max } = rangeOf(rasters);
  const height = Math.max(-min, max) || 1;
  if (logarithmic) {
    const flat = palette === "medium" || palette === "map" || palette === "stress";
    const floor =
      flat && min > 0
        ? Math.max(min, height * (palette === "stress" ? 10 ** -STRESS_DECADES : 1e-14))
        : height * 10 ** -DECADES;
    const decade = 10 ** Math.floor(Math.log10(floor) + 1e-9);
    // A uniform medium is background, and should look pale.
    const range: [number, number] =
      palette === "medium" ? [decade, Math.max(height, 10 * decade)] : [Math.min(floor, height / 10), height];
    return { palette: flat ? palette : "magnitude", range, logarithmic };
  }
  if (palette === "signed") return { palette, range: [-height, height], logarithmic };
  if (palette === "size") return { palette, range: [0, height], logarithmic };
  // Rounding noise on a constant must not be drawn.
  return {
    palette,
    range: max - min > 1e-6 * height ? [min, max] : [min - height / 2, max + height / 2],
    logarithmic,
    whole: palette === "map" && min >= 1 && Number.isInteger(min) && Number.isInteger(max),
  };
}

/** Errors and basis functions are pale where they vanish, whichever part is shown. */
function paletteFor(palette: Palette, part?: Part): Palette {
  if (!part || continuumOf(part)) return palette;
  if (["x", "y", "z", "real", "imaginary", "difference", "divergence"].includes(part)) return "signed";
  if (part === "temperature") return palette === "signed" ? palette : "heat";
  if (part === "pressure" || part === "coarsePressure") return palette === "signed" ? palette : "pressure";
  if (palette === "signed") return "size";
  return part === "stress" ? "stress" : palette;
}

/** A wave is infinite at a point source, so its colours end at this many times its root mean square. */
const CREST = 3.5;

function crestOf({ values, scale, max }: Raster): number {
  let [squares, count] = [0, 0];
  for (const value of values) if (value > 0) [squares, count] = [squares + value ** 2, count + 1];
  return Math.min(max, CREST * scale * Math.sqrt(squares / count) || max);
}

/** The share of a field's values that may lie beyond either end of its colours. */
const STRAY = 0.01;
const SAMPLES = 4000;

/** A flow's pressure and gradient are infinite at some corners. Where such spikes would take most of the colours, they are left out. */
function withoutSpikes(raster: Raster): Raster {
  const { values, scale, min, max } = raster;
  const stride = Math.ceil(values.length / SAMPLES);
  // Holes and padding are stored as zero, or as absent.
  const sorted = Float32Array.from({ length: values.length / stride }, (_, k) => values[k * stride])
    .filter((value) => value !== 0 && value > ABSENT / 2)
    .sort();
  const [low, high] = [STRAY, 1 - STRAY].map((share) => scale * sorted[Math.floor(share * sorted.length)]);
  const spread = high - low;
  if (!(spread > 0)) return raster;
  return { ...raster, min: low - min > spread / 2 ? low : min, max: max - high > spread / 2 ? high : max };
}

/** One colouring for a part of all these fields. Both continua share it, and so do all moments of a wave. */
export function colouringOfPart(
  wholes: Raster[],
  part: Part | undefined,
  palette: Palette,
  { logarithmic = false, peaked = false },
): Colouring {
  if (part === "phase") return { palette: "phase", range: [-Math.PI, Math.PI], logarithmic: false };
  const rangesOf = (whole: Raster): (Raster | undefined)[] => {
    if (continuumOf(part)) return [partOf(whole, "first"), partOf(whole, "second")];
    if (whole.parts?.kind !== "complex") return [partOf(whole, part)];
    return [peaked && !logarithmic ? { ...whole, max: crestOf(whole) } : whole];
  };
  const rasters = wholes.flatMap(rangesOf).filter((raster) => raster !== undefined);
  if ((part === "pressure" || part === "divergence") && !logarithmic) {
    const { max: peak, min: trough } = rangeOf(rasters);
    return { ...colouringOf(rasters.map(withoutSpikes), paletteFor(palette, part), false), peak, trough };
  }
  const colouring = colouringOf(rasters, paletteFor(palette, part), logarithmic);
  return peaked ? { ...colouring, peak: rangeOf(wholes).max } : colouring;
}
