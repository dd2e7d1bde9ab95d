import { memo } from "react";
import type { Raster } from "../../core/display/raster";
import type { Box, Point } from "../../core/scene/figures";
import type { Vectors } from "../../store/pictures/parts";
import type { Picture } from "../../store/pictures/pictures";
import type { Flat } from "../framing";
import type { PictureMarkProps } from "../Overlay";
import { inkOf } from "../palettes";
import { velocityAt } from "../warp";
import { streamlinesOf } from "./tracing";

/** In line widths: the usual gap between lines, and the least, to which those of a small patch close up. */
const [GAP, LEAST_GAP] = [13, 6.5];
/** The least speed drawn, as a share of the greatest. A cavity's first corner eddies are just above it. */
const SLOWEST = 2e-5;
/** The gaps between a line's arrowheads. */
const HEADS_APART = 14;

/** The part with flow of a window somewhat wider than the view. It moves in jumps, so that a pan seldom traces anew. */
function windowOf({ box }: Raster, { frame }: Flat, zoomed: number): Box {
  return frame.map((share, k) => {
    const [jump, d] = [zoomed / 4, k % 2];
    const snapped = jump * (k < 2 ? Math.floor : Math.ceil)(share / jump);
    return Math.min(1, box[d + 2], Math.max(0, box[d], snapped));
  }) as Box;
}

/** The lines and their arrowheads, in pixels from the lower left corner of a domain that has this many. */
function pathOver(vectors: Vectors, picture: Picture, box: Box, pixels: Point, gap: number): string {
  const size = [0, 1].map((d) => (box[d + 2] - box[d]) * pixels[d]) as Point;
  const placeOf = (x: number, y: number): Point => [box[0] + x / pixels[0], box[1] + y / pixels[1]];
  // A step longer than a fine cell could cross a thin wall.
  const step = Math.min(gap / 5, Math.max(gap / 12, pixels[0] / picture.grid.fine[0]));
  const slowest = SLOWEST * Math.max(vectors.x.max, -vectors.x.min, vectors.y.max, -vectors.y.min);
  const lines = streamlinesOf((x, y) => velocityAt(vectors, picture, placeOf(x, y)), { size, gap, step, slowest });
  const through = (points: Point[]) =>
    `M${points.map((at) => at.map((x, d) => (box[d] * pixels[d] + x).toFixed(1))).join(" ")}`;
  const headsOf = (line: Point[]) => {
    const count = Math.round(0.3 + (line.length * step) / (HEADS_APART * gap));
    return Array.from({ length: count }, (_, n) => {
      const k = Math.floor(((n + 0.5) * line.length) / count);
      const [[x, y], [dx, dy]] = [line[k], [0, 1].map((d) => ((line[k][d] - line[k - 1][d]) * 0.32 * gap) / step)];
      const barb = (side: number): Point => [x - dx - side * dy, y - dy + side * dx];
      return through([barb(0.55), [x, y], barb(-0.55)]);
    });
  };
  return lines.flatMap((line) => [through(line), ...headsOf(line)]).join("");
}

/** Panels that show one flow, say over its speed and over its pressure, trace it once. */
const traced = new WeakMap<Raster, Map<string, string>>();
const MOST_KEPT = 4;

function pathOf(vectors: Vectors, picture: Picture, flat: Flat, scale: number, unit: number): string {
  const pixels = flat.domain.size.map((side) => side * scale) as Point;
  const { box } = vectors.x;
  const patch = Math.min(...[0, 1].map((d) => (box[d + 2] - box[d]) * pixels[d]));
  const gap = Math.min(GAP * unit, Math.max(LEAST_GAP * unit, patch / 14));
  const window = windowOf(vectors.x, flat, Math.max(...flat.pixels) / Math.max(...pixels));
  const [key, known] = [String([window, scale, gap]), traced.get(vectors.x) ?? new Map<string, string>()];
  const path = known.get(key) ?? pathOver(vectors, picture, window, pixels, gap);
  traced.set(vectors.x, new Map([...known.set(key, path)].slice(-MOST_KEPT)));
  return path;
}

export const Streamlines = memo(({ picture, flat, unit }: PictureMarkProps) => {
  if (!picture.streamlines) return null;
  // A zoom traces anew only four times in each doubling.
  const scale = 2 ** (Math.round(4 * Math.log2(flat.scale)) / 4);
  const white = inkOf(picture.palette) === 1;
  return (
    <path
      data-mark="streamlines"
      d={pathOf(picture.streamlines, picture, flat, scale, unit)}
      transform={`${flat.sharesTransform} scale(${flat.domain.size.map((side) => 1 / (side * scale))})`}
      fill="none"
      stroke={white ? "#fff" : "#000"}
      strokeOpacity={picture.particles || picture.arrows ? 0.5 : 0.75}
      strokeWidth={(0.9 * unit * scale) / flat.scale}
      strokeLinejoin="round"
    />
  );
});
