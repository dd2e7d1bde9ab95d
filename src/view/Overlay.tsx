// Outlines over a flat picture. They are SVG, so they follow the pointer without waiting for a solve or a redraw.
import { memo } from "react";
import type { Grid } from "../core/mesh/grid";
import type { Box, Figure, Point } from "../core/scene/figures";
import type { Flat } from "./framing";

const pathOf = (points: Point[], flat: Flat) =>
  points.map((point, k) => `${k ? "L" : "M"}${flat.toPixels(point).map((value) => value.toFixed(1))}`).join("");

interface OutlineProps {
  points: Point[];
  flat: Flat;
  colour: string;
  width: number;
  dashed?: boolean;
  open?: boolean;
}

/** A line with a halo, which keeps it visible on any colour. */
export function Outline({ points, flat, colour, width, dashed, open }: OutlineProps) {
  const d = pathOf(points, flat) + (open ? "" : "Z");
  return (
    <g fill="none" strokeLinejoin="round">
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

/** The box around some coarse cells, given by number. */
export function boxOfCells({ size, coarse }: Grid, cells: number[]): Box {
  const along = (d: number, pick: (a: number, b: number) => number, extra: number) =>
    ((cells.map((id) => (d ? Math.floor(id / coarse[0]) : id % coarse[0])).reduce((a, b) => pick(a, b)) + extra) *
      size[d]) /
    coarse[d];
  return [along(0, Math.min, 0), along(1, Math.min, 0), along(0, Math.max, 1), along(1, Math.max, 1)];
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
