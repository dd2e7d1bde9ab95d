import type { ReactNode } from "react";
import { csvLines } from "../../core/io/csv";
import { taggedSvg } from "../../core/io/figure-tag";
import { sceneWork } from "../../store/saving/work";
import { type Chart, type Layout, layOut } from "../../view/chart";
import { SvgLabels, SvgStrokes, Swatch } from "../../view/chart-svg";
import { figureTag } from "./companions";
import { download, fileName } from "./downloads";
import { downloadCsv } from "./files";
import { svgFile } from "./svg";

const EM = 15;

export function chartSvg(chart: Chart, [width, height] = [520, 340], extra?: (layout: Layout) => ReactNode): string {
  const rules = chart.rules?.map((rule) => ({ ...rule, label: rule.printed ?? rule.label }));
  const layout = layOut({ ...chart, rules }, [width, height], EM);
  const legend = chart.series.filter(({ points }) => points.length);
  return svgFile(
    [width, height + 1.3 * EM * (legend.length + 0.6)],
    width,
    <>
      <SvgStrokes strokes={layout.strokes} />
      <SvgLabels labels={layout.labels} em={EM} />
      {extra?.(layout)}
      {legend.map((series, k) => (
        <g key={series.label + series.colour} transform={`translate(${4.4 * EM} ${height + 1.3 * EM * (k + 0.4)})`}>
          <Swatch series={series} em={EM} />
          <SvgLabels labels={[{ at: [2.4 * EM, 0.8 * EM], text: series.label, anchor: "start" }]} em={EM} />
        </g>
      ))}
    </>,
  );
}

function chartCsv({ x, y, series }: Chart): string {
  const rows = series.flatMap(({ label, points }) =>
    points.map((point) => [label, ...point.map((value) => (Number.isNaN(value) ? undefined : value))]),
  );
  return csvLines([["series", x.label, y.label], ...rows]);
}

export async function exportChart(chart: Chart, format: "svg" | "csv"): Promise<void> {
  if (format === "csv") downloadCsv(chart.title, chartCsv(chart));
  else download(fileName(chart.title, format), taggedSvg(chartSvg(chart), await figureTag(sceneWork())));
}
