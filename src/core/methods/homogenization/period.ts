// The period: its size, its mesh and its porosity, and whether the medium repeats with it.

import { nodeAreas, nodesOnBoundary } from "../../fem/nodal";
import { connectedPieces } from "../../linalg/elements";
import { sum } from "../../linalg/matrix";
import { fineSpacing, isRegular } from "../../mesh/grid";
import { hasHoles } from "../../mesh/mesh";
import type { Sample } from "../../multiscale/effective/sample";
import type { Model } from "../../physics/model";
import { productOf, stridesOf } from "../../scene/axes";
import { isDomainSide } from "../../scene/boundary-names";
import { evaluate, type Parameters, type Value } from "../../scene/expression";
import type { Point } from "../../scene/figures";
import { Refusal, type Warning } from "../../scene/refusal";
import { percent, placeText, short } from "../../scene/wording";
import type { HomogenizationOptions } from "./options";
import type { Probe } from "./probe";

/** A period with fewer fine cells than this along a side is meshed with `STAND_IN` cells instead. */
const UNRESOLVED = 4;
const STAND_IN = 16;
/** How far a period may be from its default, as a factor either way, before rounding blurs its mesh. */
const FARTHEST = 1e4;

/** The sides of a period, with `initial` where the options say 0. */
export const periodOf = (given: Value[], parameters: Parameters, initial: Point) =>
  given.map((value, d) => evaluate(value, parameters) || initial[d]) as Point;

/** The same for the scene's own parameters, with a refusal if they are far from `initial`. */
export function checkedSizes(
  model: Model,
  options: HomogenizationOptions,
  key: "period" | "inner",
  initial: Point,
): Point {
  const sizes = periodOf(options[key], model.geometry.parameters, initial);
  for (const [d, size] of sizes.entries()) {
    const [least, most] = [initial[d] / FARTHEST, initial[d] * FARTHEST];
    const cause = `must be from ${short(least)} to ${short(most)} here, or 0, but is ${short(size)}.`;
    if (!(size >= least && size <= most)) throw new Refusal(cause, ["method", key, d]);
  }
  return sizes;
}

/** The cells along each side of a period's mesh. */
export function countsFor({ grid }: Model, size: Point, { resolution }: HomogenizationOptions, most = Infinity): Point {
  if (resolution !== "mesh") return size.map(() => resolution) as Point;
  return fineSpacing(grid).map((h, d) => {
    const count = Math.round(size[d] / h);
    return count < UNRESOLVED ? STAND_IN : Math.min(count, most, Math.max(STAND_IN, grid.fine[d]));
  }) as Point;
}

/** θ = |Y*|/|Y|. Fluid that a hole encloses counts as solid, as it does in the fine problem. */
export function porosityOf({ mesh }: Sample, size: Point): number {
  if (!hasHoles(mesh)) return mesh.facets.length ? 1 : 0;
  const { piece } = connectedPieces(mesh.cells);
  const onSides = nodesOnBoundary(mesh, (boundary) => isDomainSide(mesh, boundary));
  const open = new Set(piece.filter((_, node) => onSides[node]));
  return sum(nodeAreas(mesh).filter((_, node) => open.has(piece[node]))) / productOf(size);
}

/** By dimension, the most pixels that are compared along a side of the domain. */
const MOST_PIXELS: Record<number, number> = { 2: 384, 3: 48 };
/** A share of a pixel that keeps their centres off the jumps, where rounding would decide. */
export const OFF_JUMPS = 0.0137;

export const sizeText = (size: Point): string => size.map((side) => short(side)).join(" × ");

/** Whether pixel k of one picture and pixel l of another differ by more than this share of their κ. */
export function differ(a: Float64Array[], k: number, b: Float64Array[], l: number, share: number): boolean {
  const scale = Math.max(a[0][k], b[0][l]);
  for (let t = 0; t < a.length; t++) if (Math.abs(a[t][k] - (b[t]?.[l] ?? 0)) > share * scale) return true;
  return false;
}

/** Compares every period of the domain with the first. */
export function periodWarnings({ grid, geometry }: Model, probe: Probe, period: Point): Warning[] {
  const cells = fineSpacing(grid).map((h, d) => period[d] / h);
  const most = MOST_PIXELS[period.length];
  const each = cells.map((count, d) =>
    Math.max(4, Math.round(Math.min(count, (most * period[d]) / grid.size[d], most))),
  );
  const step = period.map((side, d) => side / each[d]);
  const counts = step.map((h, d) => Math.min(2 * most, Math.floor(grid.size[d] / h + 0.4))) as Point;
  if (counts.includes(0)) return [];
  const origin = grid.origin.map((at, d) => at + OFF_JUMPS * (d + 1) * step[d]) as Point;
  const pixels = probe.pixels({ origin, size: counts.map((count, d) => count * step[d]) as Point, counts });
  // A medium that is read from a mesh which does not repeat with it can only repeat roughly.
  const rough =
    probe.copies && !(isRegular(geometry.mesh) && cells.every((count) => Math.abs(count - Math.round(count)) < 1e-6));
  const strides = stridesOf(counts);
  const index = (k: number, d: number) => Math.floor(k / strides[d]) % counts[d];
  let [different, first] = [0, -1];
  for (let k = 0; k < pixels[0].length; k++) {
    const image = strides.reduce((total, stride, d) => total + stride * (index(k, d) % each[d]), 0);
    if (!differ(pixels, k, pixels, image, rough ? 0.25 : 1e-3)) continue;
    if (different++ === 0) first = k;
  }
  const share = different / pixels[0].length;
  if (share <= (rough ? 0.1 : 0)) return [];
  const place = origin.map((at, d) => at + (index(first, d) + 0.5) * step[d]);
  const message = `The medium is not periodic with the period ${sizeText(period)}: ${percent(share)} of it differs from the lower left period, first near ${placeText(...place)}. The tensor describes that period alone. Set the period, or use upscaling.`;
  return [{ code: "not-periodic", message }];
}
