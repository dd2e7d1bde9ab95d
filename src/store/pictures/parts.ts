// The parts by which a field with several components is coloured, and the arrows and deformation of a vector field.

import { type Medium, type Raster, sampleRaster } from "../../core/display/raster";
import { PARTS, type Part } from "../../core/io/view";
import type { Point } from "../../core/scene/figures";

export const PART_LABELS: Record<Part, string> = {
  magnitude: "magnitude",
  x: "x component",
  y: "y component",
  z: "z component",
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

/** A field's parts. A scalar has none. */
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

export interface Vectors {
  x: Raster;
  y: Raster;
  /** The length that gets the longest arrow or the largest shift. */
  longest: number;
}

export function vectorsOf({ parts }: Raster, longest: number): Vectors | undefined {
  return parts?.kind === "vector" || parts?.kind === "flow" ? { x: parts.x, y: parts.y, longest } : undefined;
}

/** Each point is drawn `factor` times its displacement away. */
export interface Deformation extends Vectors {
  factor: number;
}

/** A shift that is plain to see on a body of this size, and leaves a beam most of its panel. */
const reachFor = (size: Point): number => Math.min(0.1 * Math.max(...size), 0.3 * Math.min(...size));

/** The room on every side of a deformed body, in units of length. */
export const marginFor = (size: Point): number => 1.25 * reachFor(size);

/** A function on a small patch is scaled to that patch, or it would fold the mesh over. */
export function deformationOf(raster: Raster, longest: number, [width, height]: Point): Deformation | undefined {
  const vectors = vectorsOf(raster, longest);
  if (!vectors) return undefined;
  const [left, bottom, right, top] = raster.box;
  const reach = reachFor([(right - left) * width, (top - bottom) * height]);
  const exact = reach / longest;
  if (!Number.isFinite(exact)) return { ...vectors, factor: 1 };
  // Two digits, so that the factor which the panel states is the one in use.
  const unit = 10 ** (Math.floor(Math.log10(exact)) - 1);
  return { ...vectors, factor: Number((Math.floor(exact / unit + 1e-9) * unit).toPrecision(2)) };
}
