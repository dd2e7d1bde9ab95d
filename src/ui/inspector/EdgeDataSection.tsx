import { useMemo } from "react";
import type { Section } from "../../core/multiscale/inspection";
import type { Chart } from "../../view/chart";
import { SERIES } from "../../view/palettes";
import { ChartView } from "../ChartView";

const LINES = ["solid", "dashed", "dotted"] as const;

export function EdgeDataSection({ curves }: Pick<Section<"edgeData">, "curves">) {
  const chart = useMemo(
    (): Chart => ({
      title: "Data on the edge",
      x: { label: "share of the way along it", domain: [0, 1] },
      y: { label: "χ" },
      series: curves.map((curve, k) => ({ ...curve, colour: SERIES[k], line: LINES[k] ?? "solid" })),
    }),
    [curves],
  );
  return (
    <section aria-label="Data on the edge">
      <ChartView chart={chart} />
    </section>
  );
}
