import "./timeline.css";
import { useMemo } from "react";
import { isFineOnly } from "../../core/study/catalogue/choices";
import { isAbsolute } from "../../core/study/summary-wording";
import { type History, stepAt } from "../../store/pictures/frames";
import { showFrame, usePosition } from "../../store/pictures/playback";
import { summaryIn, useComparison } from "../../store/studies/comparing";
import { useConcealed } from "../../store/teaching/lesson";
import type { Chart, Layout } from "../../view/chart";
import { INK } from "../../view/palettes";
import { ChartPlace, ChartView } from "../ChartView";
import { abscissaOf, comparedCharts, historyChart, outletCharts } from "./history-chart";
import { type ErrorStyle, useErrorStyle } from "./wording";

/** A line across a chart at one step, and a ring on each curve. */
export function StepMark({ chart, layout, at }: { chart: Chart; layout: Layout; at: number }) {
  const { place, top, bottom, unit } = layout;
  const [x] = place([at, 1]);
  return (
    <g data-mark="step" fill="none" stroke="currentColor">
      <path d={`M${x},${top}V${bottom}`} stroke={INK.quiet} strokeWidth={1.5 * unit} />
      {chart.series.map(({ label, points }) => {
        const point = points.find(([a]) => a === at);
        return point && <circle key={label} cx={x} cy={place(point)[1]} r={5.5 * unit} strokeWidth={1.8 * unit} />;
      })}
    </g>
  );
}

function CurrentMark({ history, ...rest }: { history: History; chart: Chart; layout: Layout }) {
  return <StepMark {...rest} at={abscissaOf(history.kind, stepAt(history.frames, usePosition()))} />;
}

/** The most telling first. */
export function chartsOf(history: History, errors: ErrorStyle): Chart[] {
  const concealed = errors === "hidden";
  const { scene } = history;
  const outlet = outletCharts(scene, [{ label: isFineOnly(scene) ? "fine" : "multiscale", history }], concealed);
  return outlet.length ? outlet : [historyChart(history, concealed, errors === "absolute")];
}

export function HistoryChart({ history }: { history: History }) {
  const errors = useErrorStyle();
  const charts = useMemo(() => chartsOf(history, errors), [history, errors]);
  const showNearest = (x: number) => {
    const distances = history.frames.map((frame) => Math.abs(abscissaOf(history.kind, frame) - x));
    showFrame(distances.indexOf(Math.min(...distances)));
  };
  return charts.map((chart) => (
    <ChartView
      key={chart.title}
      chart={chart}
      onDrag={showNearest}
      extra={(layout) => <CurrentMark history={history} chart={chart} layout={layout} />}
    />
  ));
}

/** The histories of the compared solves in one chart, or nothing if they have none. */
export function ComparedHistories({ names }: { names: string[] }) {
  const compared = useComparison(({ entries }) => entries);
  const concealed = useConcealed();
  const charts = useMemo(() => {
    const entries = names.map((label, k) => ({ label, summary: summaryIn(compared[k]) }));
    const scene = compared.find((entry) => entry.scene)?.scene;
    const runs = entries.map(({ label, summary }) => ({ label, history: summary?.history }));
    const outlet = scene ? outletCharts(scene, runs, concealed) : [];
    const absolute = entries.some(({ summary }) => summary && isAbsolute(summary, "energy"));
    return outlet.length ? outlet : comparedCharts(entries, concealed, absolute);
  }, [names, compared, concealed]);
  if (!charts.length) return null;
  return (
    <ChartPlace>
      <section className="histories" aria-label="Histories">
        {charts.map((chart) => (
          <ChartView key={chart.title} chart={chart} />
        ))}
        {compared.some(({ stale }) => stale) && <span className="stale">Out of date</span>}
      </section>
    </ChartPlace>
  );
}
