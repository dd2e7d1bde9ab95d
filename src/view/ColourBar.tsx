import { useId } from "react";
import type { Colouring } from "../store/colouring";
import { levelOf } from "./framing";
import { tickLabels, widthOf } from "./numbers";
import { PALETTES } from "./palettes";
import { ticksOf } from "./ticks";

const STOPS = Array.from({ length: 33 }, (_, k) => k / 32);
/** In ems. Longer labels are set smaller, so that pictures keep their size and numbers their exponents. */
const LABEL_ROOM = 3.9;
const ANGLES = ["−π", "−π/2", "0", "π/2", "π"];

/** `em` is the size of the type, by which the bar is proportioned. */
export function ColourBar({ colouring, height, em }: { colouring: Colouring; height: number; em: number }) {
  const id = `bar${useId().replace(/\W/g, "")}`;
  const angles = colouring.palette === "phase" && colouring.range[1] === Math.PI;
  const ticks = angles
    ? ANGLES.map((_, k) => ((k - 2) * Math.PI) / 2)
    : ticksOf(colouring.range, colouring.logarithmic, Math.max(2, Math.min(6, height / em / 3))).filter(
        (tick) => !colouring.whole || Number.isInteger(tick),
      );
  const labels = angles ? ANGLES : tickLabels(ticks);
  const [low, high] = tickLabels(colouring.range);
  const { peak = Number.NEGATIVE_INFINITY, trough, range, palette } = colouring;
  const clipped = peak > range[1];
  // An end is pointed if values lie beyond it.
  const [top, foot] = [clipped, trough === undefined ? clipped && palette === "signed" : trough < range[0]].map(
    (pointed) => (pointed ? 0.9 * em : 0),
  );
  const [left, middle, right] = [0.4 * em, 0.75 * em, 1.1 * em];
  return (
    <svg
      className="colour-bar"
      width={(1.5 + LABEL_ROOM) * em}
      height={height}
      fontSize={Math.min(0.85, LABEL_ROOM / Math.max(1, ...labels.map(widthOf))) * em}
      role="img"
      aria-label={`Colours from ${low} to ${high}${clipped ? ", short of the peak" : ""}`}
    >
      <linearGradient id={id} x1="0" y1="1" x2="0" y2="0">
        {STOPS.map((t) => (
          <stop key={t} offset={t} stopColor={PALETTES[colouring.palette](t)} />
        ))}
      </linearGradient>
      <path
        d={`M${left},${top}L${middle},0L${right},${top}V${height - foot}L${middle},${height}L${left},${height - foot}Z`}
        fill={`url(#${id})`}
      />
      {ticks.map((tick, k) => {
        const y = height * (1 - levelOf(colouring, tick));
        return (
          <g key={tick} fill="currentColor">
            <rect x={1.1 * em} y={Math.min(height - 1, Math.max(0, y - 0.5))} width={0.25 * em} height={1} />
            <text x={1.5 * em} y={Math.min(height - 1, Math.max(0.75 * em, y + 0.3 * em))}>
              {labels[k]}
            </text>
          </g>
        );
      })}
    </svg>
  );
}
