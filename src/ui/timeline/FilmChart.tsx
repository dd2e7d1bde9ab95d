import { useMemo } from "react";
import { isFineOnly } from "../../core/study/catalogue/choices";
import { type Film, stepAt } from "../../store/pictures/frames";
import { showFrame, usePosition } from "../../store/pictures/playback";
import type { Chart, Layout } from "../../view/chart";
import { INK } from "../../view/palettes";
import { ChartView } from "../ChartView";
import { abscissaOf, filmChart } from "./history-chart";
import { outletCharts } from "./outlet-charts";
import { useErrorStyle } from "./useErrorStyle";
import type { ErrorStyle } from "./wording";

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

function CurrentMark({ film, ...rest }: { film: Film; chart: Chart; layout: Layout }) {
  return <StepMark {...rest} at={abscissaOf(film.history.kind, stepAt(film.frames, usePosition()))} />;
}

/** The most telling first. */
export function chartsOf(film: Film, errors: ErrorStyle): Chart[] {
  const concealed = errors === "hidden";
  const { scene, history } = film;
  const outlet = outletCharts(scene, [{ label: isFineOnly(scene) ? "fine" : "multiscale", history }], concealed);
  return outlet.length ? outlet : [filmChart(film, concealed, errors === "absolute")];
}

export function FilmChart({ film }: { film: Film }) {
  const errors = useErrorStyle();
  const charts = useMemo(() => chartsOf(film, errors), [film, errors]);
  const showNearest = (x: number) => {
    const distances = film.frames.map((frame) => Math.abs(abscissaOf(film.history.kind, frame) - x));
    showFrame(distances.indexOf(Math.min(...distances)));
  };
  return charts.map((chart) => (
    <ChartView
      key={chart.title}
      chart={chart}
      onDrag={showNearest}
      extra={(layout) => <CurrentMark film={film} chart={chart} layout={layout} />}
    />
  ));
}
