// A displacement, a wave or a pair of pressures is coloured by one part at a time.

import { type Medium, type Raster, sampleRaster } from "../../core/display/raster";
import { PARTS, type Part } from "../../core/io/view";
import type { Point } from "../../core/scene/figures";

export const PART_LABELS: Record<Part, string> = {
  magnitude: "magnitude",
  x: "x component",
  y: "y component",
  stress: "von Mises stress",
  temperature: "temperature",
  real: "real part",
  imaginary: "imaginary part",
  modulus: "modulus",
  phase: "phase",
  first: "continuum 1",
  second: "continuum 2",
  difference: "continuum 1 − 2",
  pressure: "pressure",
  coarsePressure: "coarse pressure",
  divergence: "divergence",
};

export type Continuum = 1 | 2;
export const continuumOf = (part?: Part): Continuum | undefined =>
  part === "first" ? 1 : part === "second" ? 2 : undefined;

/** The medium of two continua has parts as their pressures do. */
type Whole = Raster & Pick<Medium, "second">;

/** The phase has no raster of its own, since it cannot be interpolated across ±π. It is found from the real part's. */
export function partOf(whole: Whole, part?: Part): Raster | undefined {
  const { parts, second } = whole;
  if (!part || part === "magnitude" || part === "modulus") return whole;
  if (part === "first") return parts?.x ?? whole;
  if (part === "second" || part === "imaginary") return parts?.y ?? second;
  return parts?.[part === "real" || part === "phase" ? "x" : part];
}

/** None for a scalar field. */
export function partsIn(whole: Whole): Part[] {
  const kind = whole.second ? "pair" : whole.parts?.kind;
  return kind ? PARTS[kind].filter((part) => partOf(whole, part)) : [];
}

/** The part that is shown when `wanted` is asked for. */
export const partShown = (whole: Whole, wanted?: Part): Part | undefined =>
  partsIn(whole).find((part) => part === wanted) ?? partsIn(whole)[0];

/** What a part of `whole` is called while waves rest at ωt = `degrees`. */
export function partLabel(part: Part, degrees = 0, whole?: Raster): string {
  if (part === "magnitude" && whole?.parts?.kind === "flow") return "speed";
  return part === "real" && degrees % 360 ? `real part at ωt = ${degrees}°` : PART_LABELS[part];
}

/** A part's value at a place, as the shaders find it. The real part is Re(u e^(−iωt)) at ωt = `degrees`. */
export function samplePart(whole: Raster, part: Part | undefined, medium: Medium, place: Point, degrees = 0): number {
  const value = sampleRaster(partOf(whole, part) ?? whole, medium, place);
  if (!whole.parts || (part !== "real" && part !== "phase")) return value;
  const [imaginary, angle] = [sampleRaster(whole.parts.y, medium, place), (degrees * Math.PI) / 180];
  if (part === "real") return value * Math.cos(angle) + imaginary * Math.sin(angle);
  return value || imaginary ? Math.atan2(imaginary, value) : Number.NaN;
}
