// What leaves the domain in transport, against time: for one run beside its reference, or for several.

import type { OutletCurve } from "../../core/equations/description";
import { timeOf } from "../../core/physics/posed";
import type { Point } from "../../core/scene/figures";
import type { HistorySummary } from "../../core/study/history";
import type { Scene } from "../../core/study/scene/load";
import { outletCurvesOf } from "../../store/declared";
import type { Chart, Series } from "../../view/chart";
import { INK, SERIES } from "../../view/palettes";

export interface Run {
  label: string;
  history?: HistorySummary;
}

const pointsOf = (
  history: HistorySummary | undefined,
  pick: (step: HistorySummary["steps"][number]) => number | undefined,
) =>
  (history?.steps ?? []).flatMap((step): Point[] => {
    const value = pick(step);
    return value === undefined ? [] : [[step.time ?? 0, value]];
  });

const LINES = ["solid", "dashed", "solid", "dashed"] as const;

export function outletCharts(scene: Scene, runs: Run[], concealed: boolean): Chart[] {
  const [outlet, time] = [outletCurvesOf(scene), timeOf(scene.problem)];
  if (!outlet || !time) return [];
  const x = { label: outlet.poreVolumes ? "pore volumes injected" : "time", covers: [0, time.endTime] };
  const curves = (pick: Parameters<typeof pointsOf>[1]): Series[] =>
    runs.map(({ label, history }, k) => ({
      label,
      points: pointsOf(history, pick),
      colour: SERIES[k],
      line: LINES[k],
    }));
  const chartOf = ({ title, label, key, covers }: OutletCurve): Chart => {
    // Methods may be measured against different schemes, and the first stands for all.
    const fines = runs.map(({ history }) => pointsOf(history, ({ fineOutlet }) => fineOutlet?.[key]));
    const points = (!concealed && fines.find(({ length }) => length)) || [];
    const fine: Series = { label: "fine", points, colour: INK.quiet, line: "solid" };
    return { title, x, y: { label, covers }, series: [fine, ...curves(({ outlet }) => outlet?.[key])] };
  };

  const errors: Chart = {
    title: "Error",
    x,
    y: { label: "L² error (%)", covers: [0] },
    series: curves(({ errors, index }) => (errors && index && !concealed ? 100 * errors.l2 : undefined)),
  };
  return [...outlet.curves.map(chartOf), errors].filter(({ series }) => series.some(({ points }) => points.length));
}
