// Whether the medium repeats as the options say.
import { fineSpacing, isRegular } from "../../mesh/grid";
import type { Model } from "../../physics/model";
import type { Point } from "../../scene/figures";
import type { Warning } from "../../scene/refusal";
import { percent, placeText, short } from "../../scene/wording";
import type { Probe } from "./probe";

/** The most pixels that are compared along a side of the domain. */
const MOST_PIXELS = 384;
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
  const each = cells.map((count, d) =>
    Math.max(4, Math.round(Math.min(count, (MOST_PIXELS * period[d]) / grid.size[d], MOST_PIXELS))),
  );
  const step = period.map((side, d) => side / each[d]);
  const counts = step.map((h, d) => Math.min(2 * MOST_PIXELS, Math.floor(grid.size[d] / h + 0.4))) as Point;
  if (counts.includes(0)) return [];
  const origin = grid.origin.map((at, d) => at + OFF_JUMPS * (d + 1) * step[d]) as Point;
  const pixels = probe.pixels({ origin, size: counts.map((count, d) => count * step[d]) as Point, counts });
  // A medium that is read from a mesh which does not repeat with it can only repeat roughly.
  const rough =
    probe.copies && !(isRegular(geometry.mesh) && cells.every((count) => Math.abs(count - Math.round(count)) < 1e-6));
  let [different, first] = [0, -1];
  for (let k = 0; k < pixels[0].length; k++) {
    const [i, j] = [k % counts[0], Math.floor(k / counts[0])];
    if (!differ(pixels, k, pixels, (j % each[1]) * counts[0] + (i % each[0]), rough ? 0.25 : 1e-3)) continue;
    if (different++ === 0) first = k;
  }
  const share = different / pixels[0].length;
  if (share <= (rough ? 0.1 : 0)) return [];
  const place = placeText(
    origin[0] + ((first % counts[0]) + 0.5) * step[0],
    origin[1] + (Math.floor(first / counts[0]) + 0.5) * step[1],
  );
  return [
    {
      code: "not-periodic",
      message: `The medium is not periodic with the period ${sizeText(period)}: ${percent(share)} of it differs from the lower left period, first near ${place}. The tensor describes that period alone. Set the period, or use upscaling.`,
    },
  ];
}
