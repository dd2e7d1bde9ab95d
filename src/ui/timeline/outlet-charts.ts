// What leaves the domain in transport, against time: for one run beside its reference, or for several.
import { isTransport } from "../../core/equations/transport/entries";
import type { Outlet } from "../../core/equations/transport/outlet";
import type { Point } from "../../core/scene/figures";
import type { HistorySummary } from "../../core/study/history";
import type { Scene } from "../../core/study/scene/load";
import type { Chart, Series } from "../../view/chart";
import { INK, SERIES } from "../../view/palettes";

/** Whether time counts the pore volumes injected. */
export const countsVolumes = ({ problem }: Scene): boolean =>
  isTransport(problem) && (problem.type === "two-phase" || problem.flow === "darcy");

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
  const { problem } = scene;
  if (!isTransport(problem)) return [];
  const x = { label: countsVolumes(scene) ? "pore volumes injected" : "time", covers: [0, problem.endTime] };
  const curves = (pick: Parameters<typeof pointsOf>[1]): Series[] =>
    runs.map(({ label, history }, k) => ({
      label,
      points: pointsOf(history, pick),
      colour: SERIES[k],
      line: LINES[k],
    }));
  const chartOf = (title: string, label: string, key: keyof Outlet, covers: number[]): Chart => {
    // Methods may be measured against different schemes, and the first stands for all.
    const fines = runs.map(({ history }) => pointsOf(history, ({ fineOutlet }) => fineOutlet?.[key]));
    const points = (!concealed && fines.find(({ length }) => length)) || [];
    const fine: Series = { label: "fine", points, colour: INK.quiet, line: "solid" };
    return { title, x, y: { label, covers }, series: [fine, ...curves(({ outlet }) => outlet?.[key])] };
  };
  const flooded = problem.type === "two-phase";
  const errors: Chart = {
    title: "Error",
    x,
    y: { label: "L² error (%)", covers: [0] },
    series: curves(({ errors, index }) => (errors && index && !concealed ? 100 * errors.l2 : undefined)),
  };
  return [
    flooded
      ? chartOf("Oil cut", "oil cut", "oilCut", [0, 1])
      : chartOf("Breakthrough", "u at the outlet", "fraction", [0]),
    ...(flooded && problem.mobility === "updated" ? [chartOf("Total rate", "total rate", "rate", [0])] : []),
    errors,
  ].filter(({ series }) => series.some(({ points }) => points.length));
}
