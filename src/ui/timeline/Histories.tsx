import type { Scene } from "../../core/study/scene/load";
import { outletCharts } from "./outlet-charts";
import "./timeline.css";
import { useMemo } from "react";
import { isAbsolute } from "../../core/study/summary-wording";
import { mergedSummary } from "../../store/solving/results";
import { useComparison } from "../../store/studies/comparing";
import { useConcealed } from "../../store/teaching/lesson";
import { ChartPlace } from "../ChartPlace";
import { ChartView } from "../ChartView";
import { comparedCharts, type Labelled } from "./history-chart";

/** The histories of several solves in one chart, or nothing if they have none. */
export function Histories({ entries, scene, stale }: { entries: Labelled[]; scene?: Scene; stale?: boolean }) {
  const concealed = useConcealed();
  const charts = useMemo(() => {
    const runs = entries.map(({ label, summary }) => ({ label, history: summary?.history }));
    const outlet = scene ? outletCharts(scene, runs, concealed) : [];
    const absolute = entries.some(({ summary }) => summary && isAbsolute(summary, "energy"));
    return outlet.length ? outlet : comparedCharts(entries, concealed, absolute);
  }, [entries, scene, concealed]);
  if (!charts.length) return null;
  return (
    <ChartPlace>
      <section className="histories" aria-label="Histories">
        {charts.map((chart) => (
          <ChartView key={chart.title} chart={chart} />
        ))}
        {stale && <span className="stale">Out of date</span>}
      </section>
    </ChartPlace>
  );
}

export function ComparedHistories({ names }: { names: string[] }) {
  const compared = useComparison(({ entries }) => entries);
  const entries = useMemo(
    () =>
      names.map((label, k) => {
        const { solved, measured } = compared[k] ?? {};
        return { label, summary: solved && mergedSummary(solved.summary, measured?.summary) };
      }),
    [names, compared],
  );
  return (
    <Histories
      entries={entries}
      scene={compared.find(({ scene }) => scene)?.scene}
      stale={compared.some(({ stale }) => stale)}
    />
  );
}
