import { useMemo } from "react";
import type { EdgeFluxes } from "../../core/multiscale/inspection";
import type { Chart, Series } from "../../view/chart";
import { INK, SERIES } from "../../view/palettes";
import { ChartView } from "../ChartView";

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
    return {
      title: "Flux across the edge",
      x: { label: "share of the way along it", domain: [0, 1] },
      y: { label: "κ∇u·n" },
      series,
    };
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
