import { memo, useId } from "react";
import type { Colouring } from "../store/pictures/colouring";
import { levelOf } from "./framing";
import { tickLabels, ticksOf, widthOf } from "./numbers";
import { PALETTES } from "./palettes";

const STOPS = Array.from({ length: 33 }, (_, k) => k / 32);
/**
 * A label's room in ems. Longer labels are set smaller, so that pictures keep their size and numbers their exponents.
 */
const LABEL_ROOM = 3.9;
const ANGLES = ["−π", "−π/2", "0", "π/2", "π"];

/** The room that a bar takes, in ems, beside a picture and below one. */
export const BAR_ROOM = { beside: 1.5 + LABEL_ROOM, below: 2.5 };

interface Props {
  colouring: Colouring;
  length: number;
  /** The size of the type, by which the bar is proportioned. */
  em: number;
  /** It lies below its picture, with the low end on the left. */
  below: boolean;
  /** It keeps its room, and shows nothing. */
  blank?: boolean;
}

/** Ticks for a bar of this length in ems. There are two at least, since one would not tell the scale. */
function ticksFor({ range, logarithmic, whole }: Colouring, ems: number, below: boolean): number[] {
  const about = (count: number) =>
    ticksOf(range, logarithmic, count).filter((tick) => !whole || Number.isInteger(tick));
  const count = Math.max(2, Math.min(6, ems / (below ? 8 : 3)));
  const ticks = [count, count + 1, count + 2].map(about).find(({ length }) => length > 1) ?? about(count);
  const collide = below && (Math.max(...tickLabels(ticks).map(widthOf)) + 1) * ticks.length > ems;
  return collide && ticks.length > 2 ? ticks.filter((_, k) => k % 2 === 0) : ticks;
}

export const ColourBar = memo(({ colouring, length, em, below, blank }: Props) => {
  const id = `bar${useId().replace(/\W/g, "")}`;
  const angles = colouring.palette === "phase" && colouring.range[1] === Math.PI;
  const ticks = angles ? ANGLES.map((_, k) => ((k - 2) * Math.PI) / 2) : ticksFor(colouring, length / em, below);
  const labels = angles ? ANGLES : tickLabels(ticks);
  const [low, high] = tickLabels(colouring.range);
  const { peak = Number.NEGATIVE_INFINITY, trough, range, palette } = colouring;
  const clipped = peak > range[1];
  // An end is pointed if values lie beyond it.
  const [top, foot] = [clipped, trough === undefined ? clipped && palette === "signed" : trough < range[0]].map(
    (pointed) => (pointed ? 0.9 * em : 0),
  );
  const [near, middle, far] = [0.4 * em, 0.75 * em, 1.1 * em];
  const type = (below ? 0.85 : Math.min(0.85, LABEL_ROOM / Math.max(1, ...labels.map(widthOf)))) * em;
  const within = (at: number, first: number, last: number) => Math.min(length - last, Math.max(first, at));
  const labelAt = (k: number) => {
    const [along, half] = [length * levelOf(colouring, ticks[k]), 0.5 * type * widthOf(labels[k])];
    return below
      ? { x: within(along, half, half), y: 2.2 * em, textAnchor: "middle" as const }
      : { x: 1.5 * em, y: within(length - along + 0.3 * em, 0.75 * em, 1) };
  };
  return (
    <svg
      className="colour-bar"
      width={below ? length : BAR_ROOM.beside * em}
      height={below ? BAR_ROOM.below * em : length}
      fontSize={type}
      fill="currentColor"
      visibility={blank ? "hidden" : undefined}
      role="img"
      aria-label={`Colours from ${low} to ${high}${clipped ? ", short of the peak" : ""}`}
    >
      <linearGradient id={id} x1="0" y1="1" x2="0" y2="0">
        {STOPS.map((t) => (
          <stop key={t} offset={t} stopColor={PALETTES[colouring.palette](t)} />
        ))}
      </linearGradient>
      <g transform={below ? `translate(${length}) rotate(90)` : undefined}>
        <path
          d={`M${near},${top}L${middle},0L${far},${top}V${length - foot}L${middle},${length}L${near},${length - foot}Z`}
          fill={`url(#${id})`}
        />
        {ticks.map((tick) => (
          <rect
            key={tick}
            x={far}
            y={within(length * (1 - levelOf(colouring, tick)) - 0.5, 0, 1)}
            width={0.25 * em}
            height={1}
          />
        ))}
      </g>
      {ticks.map((tick, k) => (
        <text key={tick} {...labelAt(k)}>
          {labels[k]}
        </text>
      ))}
    </svg>
  );
});
