import { hsl, lch, rgb } from "d3-color";
import {
  interpolateBlues,
  interpolateCividis,
  interpolateInferno,
  interpolateMagma,
  interpolatePlasma,
  interpolateRdBu,
  interpolateViridis,
} from "d3-scale-chromatic";
import type { Palette } from "../store/pictures/colouring";

export const PALETTES: Record<Palette, (t: number) => string> = {
  // It starts off white, so that holes stand out against the background.
  medium: (t) => interpolateBlues(0.2 + 0.8 * t),
  solution: interpolateViridis,
  signed: (t) => interpolateRdBu(1 - t),
  magnitude: interpolateMagma,
  map: interpolateCividis,
  // The positive half of the signed palette, short of its darkest red, on which arrows would vanish.
  size: (t) => interpolateRdBu(0.5 - 0.4 * t),
  stress: interpolatePlasma,
  // Short of its palest yellow, on which white streamlines would vanish.
  pressure: (t) => interpolatePlasma(0.88 * t),
  heat: interpolateInferno,
  // A circle of hues that is light at 0 and dark at ±π, so that it has no jump and reads without colour too.
  phase: (t) => lch(58 - 24 * Math.cos(2 * Math.PI * t), 42, 270 - 360 * t).formatRgb(),
};

/** A palette's colours at `count` even steps. */
export const coloursOf = (palette: Palette, count = 256) =>
  Array.from({ length: count }, (_, k) => rgb(PALETTES[palette](k / (count - 1))));

/** These read on light and dark pages, and stay apart for most colour-blind people. */
export const INK = { accent: "#2f6fed", alarm: "#e8590c", quiet: "#868e9a", rule: "#868e9a38" };
export const SERIES = [INK.accent, INK.alarm, "#0c9a6f", "#b052c4", "#a8830a", "#1aa0c9", "#d6336c", INK.quiet];

/** A colour of its own for any number of groups, and never the grey of no group. Hues step by the golden angle. */
export function groupColour(k: number): string {
  const extra = k - (SERIES.length - 1);
  return extra < 0 ? SERIES[k] : hsl(95 + 137.5 * extra, 0.75, extra % 2 ? 0.22 : 0.5).formatHex();
}

/** Lines on a picture are black (0) or white (1), whichever shows on its palette. */
export const inkOf = (palette: Palette): number => (["medium", "signed", "size"].includes(palette) ? 0 : 1);
