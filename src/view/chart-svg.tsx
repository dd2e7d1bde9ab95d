// biome-ignore-all lint/suspicious/noArrayIndexKey: strokes and labels have no identity but their order.
import type { Point } from "../core/scene/figures";
import { type Label, lineStrokes, markerStrokes, type Series, type Stroke } from "./chart";

const fixed = (value: number) => Number(value.toFixed(2));

const isDot = ({ from, to }: Stroke) => String(from) === String(to);

/** Neighbouring strokes of one style become one path, so that an exported curve is one object to edit. */
export function SvgStrokes({ strokes }: { strokes: Stroke[] }) {
  const runs: Stroke[][] = [];
  for (const stroke of strokes) {
    const run = runs.at(-1);
    const alike = run && run[0].colour === stroke.colour && run[0].width === stroke.width;
    if (alike && !isDot(stroke) && !isDot(run[0])) run.push(stroke);
    else runs.push([stroke]);
  }
  return runs.map((run, k) => {
    const [{ from, width, hollow, colour: tint }] = run;
    // Not every drawing program reads a colour with its opacity attached.
    const [colour, opacity] = [tint.slice(0, 7), fixed(Number.parseInt(tint.slice(7) || "ff", 16) / 255)];
    if (isDot(run[0])) {
      const ring = hollow
        ? { r: (width + hollow) / 4, fill: "none", stroke: colour, strokeWidth: (width - hollow) / 2 }
        : { r: width / 2, fill: colour };
      return <circle key={k} cx={fixed(from[0])} cy={fixed(from[1])} {...ring} />;
    }
    const path = run.map(
      (stroke, n) =>
        `${n && String(run[n - 1].to.map(fixed)) === String(stroke.from.map(fixed)) ? "" : `M${stroke.from.map(fixed)}`}L${stroke.to.map(fixed)}`,
    );
    return (
      <path
        key={k}
        d={path.join("")}
        fill="none"
        stroke={colour}
        opacity={opacity}
        strokeWidth={width}
        strokeLinecap="round"
        strokeLinejoin="round"
      />
    );
  });
}

export function SvgLabels({ labels, em }: { labels: Label[]; em: number }) {
  return (
    <g fill="currentColor" fontSize={0.85 * em}>
      {labels.map(({ at, text, anchor, upright }, k) => (
        <text key={k} transform={`translate(${at.map(fixed)})${upright ? " rotate(-90)" : ""}`} textAnchor={anchor}>
          {text}
        </text>
      ))}
    </g>
  );
}

/** A series' sample in a legend, two ems wide and one high. */
export function Swatch({ series: { line, marker, colour }, em }: { series: Series; em: number }) {
  const unit = em / 13;
  const ends = [unit, 2 * em - unit].map((x): Point => [x, em / 2]);
  const strokes = [
    line && lineStrokes(ends, line, colour, 1.8 * unit),
    marker && markerStrokes(marker, [em, em / 2], colour, unit),
  ];
  return <SvgStrokes strokes={strokes.flatMap((each) => each ?? [])} />;
}
