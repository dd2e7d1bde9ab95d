// Outlines over a flat picture. They are SVG, so they follow the pointer without waiting for a solve or a redraw.

import { type ComponentProps, memo, useMemo } from "react";
import { pointAt, sharesAt } from "../core/mesh/grid";
import { distance, type Figure, type Point } from "../core/scene/figures";
import type { Picture } from "../store/pictures/pictures";
import type { Flat } from "./framing";
import { inkOf } from "./palettes";

/** What every mark over a picture is given. `unit` is one line's width in pixels. */
export interface MarkProps {
  flat: Flat;
  unit: number;
}

export type PictureMarkProps = MarkProps & { picture: Picture };

/** A straight line bends with a deformed body, in pieces of this many pixels, and crosses its holes straight. */
const PIECE = 8;
const MOST_PIECES = 64;

function bendable(points: Point[], { warp, scale, domain }: Flat): Point[] {
  if (!warp) return points;
  return points.flatMap((from, k) => {
    const to = points[k + 1] ?? from;
    const length = Math.min(MOST_PIECES, Math.ceil((distance(from, to) * scale) / PIECE)) || 1;
    const along = Array.from({ length }, (_, n) => from.map((at, d) => at + ((to[d] - at) * n) / length) as Point);
    return along.filter((point, n) => n === 0 || warp.isSolid(sharesAt(domain, point)));
  });
}

const pathOf = (points: Point[], flat: Flat) =>
  bendable(points, flat)
    .map((point, k) => `${k ? "L" : "M"}${flat.toPixels(point).map((value) => value.toFixed(1))}`)
    .join("");

export const pathThrough = (lines: Point[][], flat: Flat): string =>
  lines
    .map((line) =>
      pathOf(
        line.map((place) => pointAt(flat.domain, place)),
        flat,
      ),
    )
    .join("");

/** Segments by their ends, in shares of the domain's sides, as a path for `sharesTransform`. */
export const segmentsPath = (ends: ArrayLike<number>): string =>
  Array.from(ends, (share, k) => `${"M,L,"[k % 4]}${share.toFixed(5)}`).join("");

/** A path in shares of the domain's sides. It is made once, and a transform follows the camera. */
export const SharesPath = ({ flat, ...path }: { flat: Flat } & ComponentProps<"path">) => (
  <path transform={flat.sharesTransform} vectorEffect="non-scaling-stroke" {...path} />
);

/** Text with a halo, which keeps it legible on any colour. */
export const HaloText = ({ unit, ...text }: { unit: number } & ComponentProps<"text">) => (
  <text fontSize={11 * unit} fill="#495057" stroke="#fff" strokeWidth={3} paintOrder="stroke" {...text} />
);

/** An arrow about a pixel, along the unit vector (u, v) with v upwards. Its head is `head` long and twice `barb` wide. */
export function arrowAt([x, y]: Point, [u, v]: number[], length: number, head: number, barb: number): string {
  const point = (along: number, aside = 0) =>
    [x + along * u + aside * v, y - along * v + aside * u].map((at) => at.toFixed(1));
  const [tip, neck] = [point(length / 2), length / 2 - head];
  return `M${point(-length / 2)}L${tip}M${point(neck, barb)}L${tip}L${point(neck, -barb)}`;
}

interface OutlineProps {
  /** Lines through places given in shares of the domain's sides. */
  lines: Point[][];
  flat: Flat;
  colour: string;
  width: number;
  dashed?: true;
}

/** A line with a halo, which keeps it visible on any colour. */
export function Outline({ lines, flat, colour, width, dashed }: OutlineProps) {
  const d = pathThrough(lines, flat);
  return (
    <g fill="none" strokeLinejoin="round" strokeLinecap={dashed ? undefined : "round"}>
      <path d={d} stroke={colour === "#fff" ? "#000" : "#fff"} strokeOpacity={0.55} strokeWidth={width + 1.5} />
      <path d={d} stroke={colour} strokeWidth={width} strokeDasharray={dashed && `${3 * width} ${2 * width}`} />
    </g>
  );
}

export function CoarseEdges({ picture: { medium, palette }, flat, unit }: PictureMarkProps) {
  const { sites } = medium;
  const d = useMemo(() => {
    const pieces: string[] = [];
    const place = (k: number) => `${sites.ends[k].toFixed(5)},${sites.ends[k + 1].toFixed(5)}`;
    for (let k = 0; k < sites.ends.length; k += 4)
      if (sites.sides[k / 2 + 1] >= 0) pieces.push(`M${place(k)}L${place(k + 2)}`);
    return pieces.join("");
  }, [sites]);
  const stroke = inkOf(palette) ? "#fff" : "#000";
  return <SharesPath d={d} data-mark="coarse-edges" flat={flat} stroke={stroke} strokeWidth={unit} opacity={0.35} />;
}

/** A generator's further copies show in the picture alone. */
const MOST_OUTLINED = 300;

export const FigureShadows = memo(({ figures, flat, colour }: { figures: Figure[]; flat: Flat; colour: string }) => (
  <g fill={colour} fillOpacity={0.3} stroke={colour} strokeWidth={1.5} strokeLinecap="round" strokeLinejoin="round">
    {figures.slice(0, MOST_OUTLINED).map((figure) => {
      const key = JSON.stringify(figure);
      if (figure.kind === "polygon") return <path key={key} d={`${pathOf(figure.points, flat)}Z`} />;
      if (figure.kind === "ellipse") {
        const transform = `translate(${flat.toPixels(figure.center)}) rotate(${(-180 * figure.angle) / Math.PI})`;
        return (
          <ellipse
            key={key}
            transform={transform}
            rx={figure.radii[0] * flat.scale}
            ry={figure.radii[1] * flat.scale}
          />
        );
      }
      return (
        <g key={key} fill="none" opacity={0.55}>
          {figure.strokes
            .filter(({ erase }) => !erase)
            .map(({ points, width }) => (
              <path
                key={String(points)}
                d={`${pathOf(points, flat)}h0`}
                strokeWidth={Math.max(2, width * flat.scale)}
              />
            ))}
        </g>
      );
    })}
  </g>
));
