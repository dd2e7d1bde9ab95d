import { useMemo } from "react";
import type { FlowTrace } from "../../core/multiscale/inspection";
import type { Trace } from "../../core/physics/dg/jumps";
import type { Point } from "../../core/scene/figures";
import type { Chart } from "../../view/chart";
import { typeset } from "../../view/numbers";
import { SERIES } from "../../view/palettes";
import { ChartView } from "../ChartView";
import { heightOf, ZERO } from "./TraceSection";

const DIRECTIONS = ["normal", "tangential"] as const;

function chartOf(
  title: string,
  label: string,
  trace: FlowTrace,
  valueAt: (sides: Trace["sides"], n: number) => number,
): Chart {
  return {
    title,
    x: { label: "share of the way along it", domain: [0, 1] },
    y: { label },
    series: DIRECTIONS.map((direction, k) => ({
      label: direction,
      colour: SERIES[k],
      line: k ? "dashed" : "solid",
      points: trace[direction].along.map((along, n): Point => [along, valueAt(trace[direction].sides, n)]),
    })),
  };
}

function Moments({ moments, zero }: Pick<FlowTrace, "moments"> & { zero: number }) {
  return (
    <table className="compact" aria-label="Moments of the jump">
      <thead>
        <tr>
          <th scope="col">Weight ω</th>
          <th scope="col">Mean of [u]·ω</th>
          <th scope="col">Imposed</th>
        </tr>
      </thead>
      <tbody>
        {moments.map(({ label, value, imposed }) => (
          <tr key={label}>
            <th scope="row">{label}</th>
            <td>{Math.abs(value) <= zero ? <b>0</b> : typeset(value, 3)}</td>
            <td>{imposed ? "✓" : "no"}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** The jump of a velocity along a coarse edge, and which of its moments vanish. */
export function FlowTraceSection({ trace }: { trace: FlowTrace }) {
  const zero = ZERO * Math.max(...DIRECTIONS.map((direction) => heightOf(trace[direction])));
  const shared = trace.normal.sides.length > 1;
  const jumps = shared && DIRECTIONS.some((direction) => trace[direction].jump.largest > zero);
  const chart = useMemo(
    () =>
      jumps
        ? chartOf("Jump across the edge", "[u]", trace, ([own, other], n) => own.values[n] - other.values[n])
        : chartOf("Velocity on the edge", "u", trace, ([own], n) => own.values[n]),
    [trace, jumps],
  );
  return (
    <section aria-label="Across the edge">
      <ChartView chart={chart} />
      {jumps && <Moments moments={trace.moments} zero={zero} />}
      <p className="help">
        {jumps
          ? "The method makes the ticked moments vanish, and leaves the others free."
          : shared
            ? "The two sides agree: the velocity is continuous here."
            : "Only one cell lies at this edge."}
      </p>
    </section>
  );
}
