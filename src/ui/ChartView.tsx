import { type PointerEvent, type ReactNode, useMemo, useRef } from "react";
import { createPortal } from "react-dom";
import { create } from "zustand";
import { type Chart, type Layout, layOut } from "../view/chart";
import { SvgLabels, SvgStrokes, Swatch } from "../view/chart-svg";
import { StrokeMesh } from "../view/StrokeMesh";
import { useSize } from "../view/useSize";
import { Viewport } from "../view/Viewport";
import { useChartsBeside } from "./layout";
import { Item, Menu } from "./Menu";
import { followPress } from "./press";
import { attempt } from "./share/files";

interface Props {
  chart: Chart;
  /** Draw with three.js instead of SVG. */
  gpu?: boolean;
  /** Called with the x of a click, and under the pointer as it drags. */
  onDrag?(x: number): void;
  /** More SVG, on top. */
  extra?(layout: Layout): ReactNode;
  /** Buttons beside the title. */
  children?: ReactNode;
}

export function ChartView({ chart, gpu, onDrag, extra, children }: Props) {
  const [ref, pixels, em] = useSize();
  const layout = useMemo(() => (pixels[0] > 0 ? layOut(chart, pixels, em) : undefined), [chart, pixels, em]);
  const mesh = useMemo(() => layout && <StrokeMesh strokes={layout.strokes} pixels={pixels} />, [layout, pixels]);
  // The chart may be laid out again in the middle of a drag.
  const latest = useRef({ layout, onDrag });
  latest.current = { layout, onDrag };
  const press = ({ nativeEvent, currentTarget }: PointerEvent) => {
    if (!onDrag || nativeEvent.button !== 0 || !nativeEvent.isPrimary) return;
    const { left } = currentTarget.getBoundingClientRect();
    const drag = ({ clientX }: { clientX: number }) => {
      const { layout, onDrag } = latest.current;
      if (layout) onDrag?.(layout.xAt(clientX - left));
    };
    followPress(nativeEvent, currentTarget, { drag, release: (dragged) => dragged || drag(nativeEvent) });
  };
  const save = (format: "svg" | "csv") =>
    attempt(async () => (await import("./share/chart-export")).exportChart(chart, format));
  return (
    <figure className="chart" aria-label={chart.title}>
      <figcaption>
        <h2>{chart.title}</h2>
        <span className="words">
          {children}
          <Menu label="Save">
            <Item label="Chart as SVG" run={() => save("svg")} />
            <Item label="Numbers as CSV" run={() => save("csv")} />
          </Menu>
        </span>
      </figcaption>
      <div className={onDrag ? "plot draggable" : "plot"} ref={ref} onPointerDown={press}>
        {gpu && <Viewport label={`${chart.y.label} against ${chart.x.label}`}>{mesh}</Viewport>}
        {layout && (
          <svg className="overlay" width={pixels[0]} height={pixels[1]} aria-hidden="true">
            {!gpu && <SvgStrokes strokes={layout.strokes} />}
            <SvgLabels labels={layout.labels} em={em} />
            {extra?.(layout)}
          </svg>
        )}
      </div>
      <ul className="legend">
        {chart.series
          .filter(({ points }) => points.length)
          .map((series) => (
            <li key={series.label + series.colour}>
              <svg width={2 * em} height={em} aria-hidden="true">
                <Swatch series={series} em={em} />
              </svg>
              {series.label}
            </li>
          ))}
      </ul>
    </figure>
  );
}

// Charts belong under the pictures, but move to the right column where the window is too low for both.

const useSlot = create<{ element: HTMLElement | null }>(() => ({ element: null }));
const keepSlot = (element: HTMLElement | null) => useSlot.setState({ element });

/** The place in the right column. */
export const ChartSlot = () => <div className="chart-slot" ref={keepSlot} />;

export function ChartPlace({ children }: { children: ReactNode }) {
  const [beside, { element }] = [useChartsBeside(), useSlot()];
  return beside ? element && createPortal(children, element) : children;
}
