// Marks for the parts of a problem that have no area: fractures, openings, the point source and the place of a fault.

import { useMemo } from "react";
import type { Point } from "../../core/scene/figures";
import { pointSourceOf } from "../../store/declared";
import { useCurrentScene, useScene } from "../../store/editing/scene";
import { figuresOrNone } from "../../store/editing/shapes";
import { continuumOf } from "../../store/pictures/parts";
import { useResults } from "../../store/solving/results";
import type { MarkProps, PictureMarkProps } from "../../view/Overlay";
import { FigureShadows, HaloText, pathThrough, SharesPath, segmentsPath } from "../../view/Overlay";
import { INK, inkOf, PALETTES } from "../../view/palettes";

/** Contours and the grid are thin and white or black, so fractures on a field have a colour and a casing. */
const FRACTURE = "#c2255c";

/** The fine edges that conduct, in the picture's own continuum. */
export function FractureMarks({ picture: { medium, part, palette }, flat, unit }: PictureMarkProps) {
  const continuum = continuumOf(part);
  const d = useMemo(
    () => medium.fractures?.map((ends, k) => (!continuum || k + 1 === continuum ? segmentsPath(ends) : "")).join(""),
    [medium, continuum],
  );
  if (!d) return null;

  const [ink, width] = palette === "medium" ? [PALETTES.medium(1), 2 * unit] : [FRACTURE, 1.4 * unit];
  return (
    <g data-mark="fractures" fill="none" strokeLinecap="round">
      <SharesPath d={d} flat={flat} stroke="#fff" strokeOpacity={0.75} strokeWidth={width + 1.6} />
      <SharesPath d={d} flat={flat} stroke={ink} strokeWidth={width} />
    </g>
  );
}

/** Where a refused scene is at fault, among its holes: the picture below is still that of an earlier scene. */
export function FaultMark({ flat, unit }: MarkProps) {
  const place = useResults(({ halt }) => (halt?.kind === "refused" ? halt.refusal.place : undefined));
  const scene = useScene((state) => place && state.scene);
  const holes = useMemo(() => scene?.perforations.flatMap((shape) => figuresOrNone(shape, scene)) ?? [], [scene]);
  if (!place) return null;
  return (
    <>
      <FigureShadows figures={holes} flat={flat} colour={INK.quiet} />
      <g data-mark="fault" transform={`translate(${flat.toPixels(flat.sheet.onto(place))}) scale(${unit})`} fill="none">
        <circle r={15} stroke="#fff" strokeWidth={6} />
        <circle r={15} stroke={INK.alarm} strokeWidth={3} />
        <circle r={3} fill={INK.alarm} stroke="#fff" />
      </g>
    </>
  );
}

export function SourceMark({ flat, unit }: MarkProps) {
  const source = pointSourceOf(useCurrentScene());
  if (!source) return null;
  return (
    <g data-mark="source" transform={`translate(${flat.toPixels(source)}) scale(${unit})`}>
      <circle r={4.5} fill="#ffd43b" stroke="#000" strokeWidth={1.2} />
      <circle r={1.3} />
    </g>
  );
}

// Where a flow enters and leaves, and the blocks that take the coarse grid's place.

const OPENINGS = [
  { name: "in", colour: "#0c9a6f" },
  { name: "out", colour: "#e8590c" },
];

export function OpeningMarks({ picture: { medium, palette, vector }, flat, unit }: PictureMarkProps) {
  const marks = useMemo(
    () =>
      (medium.openings ?? []).map((ends) => {
        const points = Array.from({ length: ends.length / 2 }, (_, k): Point => [ends[2 * k], ends[2 * k + 1]]);
        const middle = [0, 1].map((d) => points.reduce((total, at) => total + at[d], 0) / points.length) as Point;
        return { middle, d: segmentsPath(ends) };
      }),
    [medium],
  );
  if (palette !== "medium" && vector !== medium.velocity) return null;
  return marks.map(({ middle, d }, k) => {
    const { name, colour } = OPENINGS[k];
    const [x, y] = flat.fromShares(middle);
    const [dx, dy] = middle.map((share) => (share < 0.1 ? 1 : share > 0.9 ? -1 : 0));
    const anchor = (["end", "middle", "start"] as const)[dx + 1];
    return (
      <g key={name} data-mark={`${name}let`}>
        <SharesPath d={d} flat={flat} stroke={colour} strokeWidth={7 * unit} />
        <HaloText x={x + 7 * unit * dx} y={y + (4 - 12 * dy) * unit} textAnchor={anchor} unit={unit} fill="#212529">
          {name}
        </HaloText>
      </g>
    );
  });
}

export function BlockMarks({ picture: { medium, palette }, flat, unit }: PictureMarkProps) {
  if (!medium.blocks) return null;
  const { axis, columns, rows } = medium.blocks;
  const line = (d: number, at: number) => [0, 1].map((end) => [end, end].with(d, at) as Point);
  const lines = [
    ...rows.slice(1, -1).map((at) => line(1 - axis, at)),
    ...Array.from({ length: columns - 1 }, (_, i) => line(axis, (i + 1) / columns)),
  ];
  return (
    <path
      data-mark="blocks"
      d={pathThrough(lines, flat)}
      fill="none"
      stroke={inkOf(palette) ? "#fff" : "#000"}
      strokeOpacity={0.35}
      strokeWidth={0.8 * unit}
    />
  );
}
