// Where a flow enters and leaves, and the blocks that take the coarse grid's place.
import { useMemo } from "react";
import type { Point } from "../../core/scene/figures";
import type { Picture } from "../../store/pictures/pictures";
import type { Flat } from "../../view/framing";
import { pathThrough, segmentsPath } from "../../view/Overlay";
import { inkOf } from "../../view/palettes";

interface Props {
  picture: Picture;
  flat: Flat;
  /** One line's width in pixels. */
  unit: number;
}

const OPENINGS = [
  { name: "in", colour: "#0c9a6f" },
  { name: "out", colour: "#e8590c" },
];

export function OpeningMarks({ picture: { medium, palette, vector }, flat, unit }: Props) {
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
    return (
      <g key={name} data-mark={`${name}let`}>
        <path
          d={d}
          transform={flat.sharesTransform}
          vectorEffect="non-scaling-stroke"
          stroke={colour}
          strokeWidth={7 * unit}
        />
        <text
          x={x + 7 * unit * dx}
          y={y + (4 - 12 * dy) * unit}
          textAnchor={(["end", "middle", "start"] as const)[dx + 1]}
          fontSize={11 * unit}
          fill="#212529"
          stroke="#fff"
          strokeWidth={3}
          paintOrder="stroke"
        >
          {name}
        </text>
      </g>
    );
  });
}

export function BlockMarks({ picture: { medium, palette }, flat, unit }: Props) {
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
