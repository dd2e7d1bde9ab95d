import { useMemo } from "react";
import type { Trace } from "../../core/physics/dg/jumps";
import type { Point } from "../../core/scene/figures";
import type { Chart } from "../../view/chart";
import { typeset } from "../../view/numbers";
import { SERIES } from "../../view/palettes";
import { ChartView } from "../ChartView";

/** A jump this far below the values is zero but for rounding. */
export const ZERO = 1e-9;

export const heightOf = ({ sides }: Trace) =>
  sides[0].values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
const jumps = (trace: Trace) => trace.sides.length > 1 && trace.jump.largest > ZERO * heightOf(trace);

function jumpText(trace: Trace): string {
  const { mean, rms, largest } = trace.jump;
  if (trace.sides.length < 2) return "Only one cell lies at this edge.";
  if (!jumps(trace)) return "The two sides agree: the solution is continuous here.";
  const meanText = Math.abs(mean) <= ZERO * Math.max(heightOf(trace), largest) ? "0" : typeset(mean, 3);
  return `The jump has the mean ${meanText}, the root mean square ${typeset(rms, 3)}, and is at most ${typeset(largest, 3)}.`;
}

export function TraceSection({ trace }: { trace: Trace }) {
  const chart = useMemo(
    (): Chart => ({
      title: "Solution on the edge",
      x: { label: "share of the way along it", domain: [0, 1] },
      y: { label: "u" },
      series: trace.sides.map(({ cell, values }, k) => ({
        label: `from cell (${cell.join(", ")})`,
        colour: SERIES[k],
        line: k ? "dashed" : "solid",
        points: values.map((value, n): Point => [trace.along[n], value]),
      })),
    }),
    [trace],
  );
  const difference = useMemo((): Chart | undefined => {
    if (!jumps(trace)) return undefined;
    const [first, second] = chart.series;
    const points = first.points.map(([along, value], n): Point => [along, value - second.points[n][1]]);
    const series = [{ label: "the first minus the second", colour: SERIES[2], line: "solid" as const, points }];
    return { title: "Jump", x: chart.x, y: { label: "[u]" }, series };
  }, [trace, chart]);
  return (
    <section aria-label="Across the edge">
      <ChartView chart={chart} />
      {difference && <ChartView chart={difference} />}
      <p className="help">{jumpText(trace)}</p>
    </section>
  );
}
