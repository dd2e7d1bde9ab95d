import { useMemo } from "react";
import type { EdgeFluxes, FlowTrace, Section } from "../../core/multiscale/inspection";
import type { Trace } from "../../core/physics/dg/jumps";
import type { Point } from "../../core/scene/figures";
import { type Chart, LINES, type Series } from "../../view/chart";
import { typeset } from "../../view/numbers";
import { INK, SERIES } from "../../view/palettes";
import { ChartView } from "../ChartView";
import { Row, Table } from "../Table";

/** A chart along an edge. Curves that have no style of their own are told apart by colour and dashes. */
const edgeChart = (
  title: string,
  label: string,
  curves: (Pick<Series, "label" | "points"> & Partial<Series>)[],
): Chart => ({
  title,
  x: { label: "share of the way along it", domain: [0, 1] },
  y: { label },
  series: curves.map((curve, k) => ({ colour: SERIES[k], line: LINES[k] ?? "solid", ...curve })),
});

const sideOf = ({ along, sides }: Trace, k = 0) => along.map((at, n): Point => [at, sides[k].values[n]]);
const jumpOf = (trace: Trace) => sideOf(trace).map(([at, value], n): Point => [at, value - trace.sides[1].values[n]]);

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
  const [chart, difference] = useMemo(() => {
    const sides = trace.sides.map(({ cell }, k) => ({
      label: `from cell (${cell.join(", ")})`,
      points: sideOf(trace, k),
    }));
    const jump = jumps(trace) && { label: "the first minus the second", colour: SERIES[2], points: jumpOf(trace) };
    return [edgeChart("Solution on the edge", "u", sides), jump && edgeChart("Jump", "[u]", [jump])] as const;
  }, [trace]);
  return (
    <section aria-label="Across the edge">
      <ChartView chart={chart} />
      {difference && <ChartView chart={difference} />}
      <p className="help">{jumpText(trace)}</p>
    </section>
  );
}

const DIRECTIONS = ["normal", "tangential"] as const;

function flowChart(trace: FlowTrace, jumps: boolean): Chart {
  const curves = DIRECTIONS.map((label) => ({ label, points: (jumps ? jumpOf : sideOf)(trace[label]) }));
  return jumps ? edgeChart("Jump across the edge", "[u]", curves) : edgeChart("Velocity on the edge", "u", curves);
}

function Moments({ moments, zero }: Pick<FlowTrace, "moments"> & { zero: number }) {
  const textOf = (value: number) => (Math.abs(value) <= zero ? <b>0</b> : typeset(value, 3));
  return (
    <Table className="compact" aria-label="Moments of the jump" heads={["Weight ω", "Mean of [u]·ω", "Imposed"]}>
      {moments.map(({ label, value, imposed }) => (
        <Row key={label} name={label} cells={[textOf(value), imposed ? "✓" : "no"]} />
      ))}
    </Table>
  );
}

/** The jump of a velocity along a coarse edge, and which of its moments vanish. */
export function FlowTraceSection({ trace }: { trace: FlowTrace }) {
  const zero = ZERO * Math.max(...DIRECTIONS.map((direction) => heightOf(trace[direction])));
  const shared = trace.normal.sides.length > 1;
  const jumps = shared && DIRECTIONS.some((direction) => trace[direction].jump.largest > zero);
  const chart = useMemo(() => flowChart(trace, jumps), [trace, jumps]);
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

export function FluxSection({ fluxes: { sides, mean, balanced } }: { fluxes: EdgeFluxes }) {
  const chart = useMemo((): Chart => {
    const series = sides.map(
      ({ cell, points }, k): Series => ({
        label: `from (${cell.join(", ")})`,
        colour: SERIES[k],
        line: "solid",
        points,
      }),
    );
    if (sides.length > 1) series.push({ label: "mean", colour: INK.quiet, line: "dotted", points: mean });
    series.push({ label: "balanced", colour: SERIES[2], line: "dashed", points: balanced });
    return edgeChart("Flux across the edge", "κ∇u·n", series);
  }, [sides, mean, balanced]);
  return (
    <section aria-label="Flux across the edge">
      <ChartView chart={chart} />
      <p className="help">
        The error bound shifts the {sides.length > 1 && "mean "}flux, so that what leaves each cell is what its source
        puts in.
      </p>
    </section>
  );
}

export function EdgeDataSection({ curves }: Pick<Section<"edgeData">, "curves">) {
  const chart = useMemo(() => edgeChart("Data on the edge", "χ", curves), [curves]);
  return (
    <section aria-label="Data on the edge">
      <ChartView chart={chart} />
    </section>
  );
}
