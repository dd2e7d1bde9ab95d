// A chart as data, laid out once into strokes and labels. three.js or SVG then draws the strokes.
import { scaleLinear, scaleLog } from "d3-scale";
import type { Point } from "../core/scene/figures";
import { percentTick, tickLabels, ticksOf, widthOf } from "./numbers";
import { INK } from "./palettes";

export interface ChartAxis {
  label: string;
  logarithmic?: boolean;
  /** Left out, it fits the data. Values below a log axis sit on its floor. */
  domain?: number[];
  /** Values to fit beside the data. */
  covers?: number[];
  ticks?: number[];
  /** It counts, so fractions make no ticks. */
  whole?: boolean;
  /** Its values are shares, such as relative errors, and its ticks read in per cent. */
  share?: boolean;
}

export const MARKERS = ["dot", "ring", "cross", "plus", "bar"] as const;
export const LINES = ["solid", "dashed", "dotted"] as const;
type Line = (typeof LINES)[number];
type Marker = (typeof MARKERS)[number];

export interface Series {
  label: string;
  colour: string;
  /** A point with a NaN breaks the line. */
  points: Point[];
  line?: Line;
  marker?: Marker;
}

/** A labelled line across the chart, at an x or a y. */
export interface Rule {
  axis: "x" | "y";
  at: number;
  label: string;
  /** The label in an exported figure, where it differs. */
  printed?: string;
  colour: string;
}

export interface Chart {
  title: string;
  x: ChartAxis;
  y: ChartAxis;
  series: Series[];
  rules?: Rule[];
}

/** A line with round ends, in pixels. With no length it is a dot, and `hollow` makes that a ring. */
export interface Stroke {
  from: Point;
  to: Point;
  width: number;
  colour: string;
  hollow?: number;
}

export interface Label {
  at: Point;
  text: string;
  anchor: "start" | "middle" | "end";
  upright?: boolean;
}

function domainOf({ domain, logarithmic }: ChartAxis, all: number[]): number[] {
  if (domain) return domain;
  const values = all.filter((value) => Number.isFinite(value) && (value > 0 || !logarithmic));
  const [low, high] = values.length
    ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]
    : [1, 10];
  const margin = logarithmic ? Math.max(1.15, (high / low) ** 0.05) : 0.04 * (high - low || Math.abs(high) || 1);
  return logarithmic ? [low / margin, high * margin] : [low - margin, high + margin];
}

export function markerStrokes(marker: Marker, [x, y]: Point, colour: string, unit: number): Stroke[] {
  const arm = (dx: number, dy: number, width = 2): Stroke => ({
    from: [x - dx * unit, y - dy * unit],
    to: [x + dx * unit, y + dy * unit],
    width: width * unit,
    colour,
  });
  const shapes = {
    dot: [arm(0, 0, 7)],
    ring: [{ ...arm(0, 0, 8), hollow: 4.6 * unit }],
    cross: [arm(3.2, 3.2), arm(3.2, -3.2)],
    plus: [arm(4, 0), arm(0, 4)],
    bar: [arm(0, 3, 3.5)],
  };
  return shapes[marker];
}

export function lineStrokes(points: Point[], style: Line, colour: string, width: number): Stroke[] {
  const [on, period] = { solid: [1e6, 1e6], dashed: [2.5 * width, 5 * width], dotted: [0.01, 2.5 * width] }[style];
  const strokes: Stroke[] = [];
  let travelled = 0;
  for (let k = 1; k < points.length; k++) {
    const [a, b] = [points[k - 1], points[k]];
    const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
    if (!(length > 0)) continue;
    const along = (distance: number): Point => [
      a[0] + ((b[0] - a[0]) * distance) / length,
      a[1] + ((b[1] - a[1]) * distance) / length,
    ];
    for (let start = -(travelled % period); start < length; start += period) {
      if (start + on >= 0)
        strokes.push({ from: along(Math.max(0, start)), to: along(Math.min(length, start + on)), width, colour });
    }
    travelled += length;
  }
  return strokes;
}

/** `em` is the size of the type. Lines and markers grow with it. */
export function layOut(chart: Chart, [width, height]: Point, em: number) {
  const { series, rules = [] } = chart;
  const unit = em / 13;
  const lengthOf = (text: string) => 0.85 * em * widthOf(text);
  const axisOver = (name: "x" | "y", range: [number, number]) => {
    const [axis, d] = [chart[name], Number(name === "y")];
    const domain = domainOf(axis, [
      ...series.flatMap(({ points }) => points.map((point) => point[d])),
      ...rules.filter((rule) => rule.axis === name).map(({ at }) => at),
      ...(axis.covers ?? []),
    ]);
    const scale = (axis.logarithmic ? scaleLog(domain, range) : scaleLinear(domain, range)).clamp(true);
    const ticks =
      axis.ticks ??
      ticksOf(
        domain,
        axis.logarithmic ?? false,
        Math.max(2, Math.abs(range[1] - range[0]) / em / (d ? 1.6 : 5)),
      ).filter((tick) => !axis.whole || Number.isInteger(tick));
    return { scale, ticks, labels: axis.share ? ticks.map(percentTick) : tickLabels(ticks) };
  };
  const [right, top, bottom] = [width - 0.8 * em, 0.6 * em, height - 2.7 * em];
  const y = axisOver("y", [bottom, top]);
  const left = Math.max(4.4 * em, ...y.labels.map((text) => lengthOf(text) + 1.4 * em));
  const x = axisOver("x", [left, right]);
  const place = ([a, b]: Point): Point => [x.scale(a) ?? Number.NaN, y.scale(b) ?? Number.NaN];
  const segment = (x0: number, y0: number, x1: number, y1: number): Point[] => [
    [x0, y0],
    [x1, y1],
  ];
  const across = (axis: "x" | "y", at: number) =>
    axis === "x" ? segment(x.scale(at), top, x.scale(at), bottom) : segment(left, y.scale(at), right, y.scale(at));
  const thin = (points: Point[], colour = INK.quiet) => lineStrokes(points, "solid", colour, unit);
  const strokes = [
    ...y.ticks.flatMap((tick) => thin(across("y", tick), INK.rule)),
    ...x.ticks.flatMap((tick) => thin(segment(x.scale(tick), bottom, x.scale(tick), bottom + 4 * unit))),
    ...thin([[left, top], ...segment(left, bottom, right, bottom)]),
    ...rules.flatMap(({ axis, at, colour }) =>
      lineStrokes(across(axis, at), axis === "x" ? "solid" : "dashed", colour, 1.5 * unit),
    ),
    ...series.flatMap(({ points, line, colour }) =>
      line ? lineStrokes(points.map(place), line, colour, 1.8 * unit) : [],
    ),
    ...series.flatMap(({ points, marker, colour }) =>
      marker
        ? points
            .filter((point) => !point.some(Number.isNaN))
            .flatMap((point) => markerStrokes(marker, place(point), colour, unit))
        : [],
    ),
  ];
  // The name of an axis is centred on it, unless it would then be cut off.
  const halfOf = (name: string) => 0.25 * em * name.length;
  const labels: Label[] = [
    ...x.ticks.map(
      (tick, k): Label => ({
        at: [Math.min(x.scale(tick), width - lengthOf(x.labels[k]) / 2), bottom + 1.25 * em],
        text: x.labels[k],
        anchor: "middle",
      }),
    ),
    ...y.ticks.map(
      (tick, k): Label => ({ at: [left - 0.4 * em, y.scale(tick) + 0.3 * em], text: y.labels[k], anchor: "end" }),
    ),
    {
      at: [Math.max(width / 2, Math.min((left + right) / 2, width - halfOf(chart.x.label))), height - 0.3 * em],
      text: chart.x.label,
      anchor: "middle",
    },
    {
      at: [0.8 * em, Math.min(height / 2, Math.max((top + bottom) / 2, halfOf(chart.y.label)))],
      text: chart.y.label,
      anchor: "middle",
      upright: true,
    },
    ...rules.map(({ axis, at, label: text }): Label => {
      if (axis === "y") return { at: [right, y.scale(at) + em], text, anchor: "end" };
      const room = right - x.scale(at) > Math.min(0.5 * em * text.length, x.scale(at) - left);
      const start = x.scale(at) + (room ? 0.4 : -0.4) * em;
      const middle = start + ((room ? 1 : -1) * lengthOf(text)) / 2;
      const near = series
        .flatMap(({ points }) => points.map(place))
        .filter(([a]) => Math.abs(a - middle) < lengthOf(text) / 2 + em);
      const heights = [bottom - 0.4 * em, top + em, (top + bottom) / 2];
      const clear = heights.find((level) => !near.some(([, b]) => Math.abs(b - level + 0.3 * em) < em));
      return { at: [start, clear ?? heights[0]], text, anchor: room ? "start" : "end" };
    }),
  ];
  return { strokes, labels, place, top, bottom, unit, xAt: (pixel: number): number => x.scale.invert(pixel) };
}

export type Layout = ReturnType<typeof layOut>;
