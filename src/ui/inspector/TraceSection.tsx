import { useMemo } from "react";
import type { Trace } from "../../core/problems/jumps";
import type { Point } from "../../core/scene/figures";
import type { Chart } from "../../view/chart";
import { typeset } from "../../view/numbers";
import { SERIES } from "../../view/palettes";
import { ChartView } from "../ChartView";

/** A jump this far below the values is zero but for rounding. */
const ZERO = 1e-9;

function jumpText({ sides, jump: { mean, rms, largest } }: Trace): string {
  if (sides.length < 2) return "Only one cell lies at this edge.";
  const height = sides[0].values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  if (largest <= ZERO * height) return "The two sides agree: the solution is continuous here.";
  const meanText = Math.abs(mean) <= ZERO * Math.max(height, largest) ? "0" : typeset(mean, 3);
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
  return (
    <section aria-label="Jump">
      <ChartView chart={chart} />
      <p className="help">{jumpText(trace)}</p>
    </section>
  );
}
