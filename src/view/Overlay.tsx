// Outlines over a flat picture. They are SVG, so they follow the pointer without waiting for a solve or a redraw.
import { memo, useMemo } from "react";
import type { Sites } from "../core/display/sites";
import { pointAt, sharesAt } from "../core/mesh/grid";
import { distance, type Figure, type Point } from "../core/scene/figures";
import type { Flat } from "./framing";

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

interface OutlineProps {
  /** Lines through places given in shares of the domain's sides. */
  lines: Point[][];
  flat: Flat;
  colour: string;
  width: number;
  dashed?: boolean;
}

/** A line with a halo, which keeps it visible on any colour. */
export function Outline({ lines, flat, colour, width, dashed }: OutlineProps) {
  const d = pathThrough(lines, flat);
  return (
    <g fill="none" strokeLinejoin="round" strokeLinecap={dashed ? undefined : "round"}>
      <path d={d} stroke={colour === "#fff" ? "#000" : "#fff"} strokeOpacity={0.55} strokeWidth={width + 1.5} />
      <path
        d={d}
        stroke={colour}
        strokeWidth={width}
        strokeDasharray={dashed ? `${3 * width} ${2 * width}` : undefined}
      />
    </g>
  );
}

/** Every coarse edge. The path is made once, and a transform follows the camera. */
export function CoarseEdges({ sites, flat, ink, width }: { sites: Sites; flat: Flat; ink: number; width: number }) {
  const d = useMemo(() => {
    const pieces: string[] = [];
    const place = (k: number) => `${sites.ends[k].toFixed(5)},${sites.ends[k + 1].toFixed(5)}`;
    for (let k = 0; k < sites.ends.length; k += 4)
      if (sites.sides[k / 2 + 1] >= 0) pieces.push(`M${place(k)}L${place(k + 2)}`);
    return pieces.join("");
  }, [sites]);
  return (
    <path
      d={d}
      data-mark="coarse-edges"
      transform={flat.sharesTransform}
      vectorEffect="non-scaling-stroke"
      stroke={ink ? "#fff" : "#000"}
      strokeWidth={width}
      opacity={0.35}
    />
  );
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
