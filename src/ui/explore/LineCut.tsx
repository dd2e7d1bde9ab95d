import { useMemo, useState } from "react";
import type { Point } from "../../core/scene/figures";
import { sampleRaster } from "../../core/study/raster";
import type { Picture } from "../../store/pictures";
import { useGesture } from "../../store/scene";
import { useView } from "../../store/view";
import type { Chart, Series } from "../../view/chart";
import { placeLabel } from "../../view/numbers";
import { SERIES } from "../../view/palettes";
import { ChartView } from "../ChartView";
import { Button, Toggle } from "../controls/inputs";
import { CheckItem, Menu } from "../Menu";

export interface Curve {
  id: string;
  label: string;
  picture?: Pick<Picture, "raster" | "medium" | "grid" | "unit">;
}

const SAMPLES = 600;
const LINES = ["solid", "dashed", "dotted"] as const;

function chartAlong([from, to]: [Point, Point], curves: Curve[], logarithmic: boolean): Chart {
  const first = curves.find(({ picture }) => picture)?.picture;
  const size = first?.grid.size ?? [1, 1];
  const length = Math.hypot((to[0] - from[0]) * size[0], (to[1] - from[1]) * size[1]) || size[0];
  const series = curves.flatMap(({ label, picture }, n): Series[] => {
    if (!picture) return [];
    const points = Array.from({ length: SAMPLES + 1 }, (_, k): Point => {
      const place = from.map((share, d) => share + ((to[d] - share) * k) / SAMPLES) as Point;
      const value = sampleRaster(picture.raster, picture.medium, place);
      return [(length * k) / SAMPLES, logarithmic ? Math.abs(value) || Number.NaN : value];
    });
    return [{ label, points, colour: SERIES[n % SERIES.length], line: LINES[n % LINES.length] }];
  });
  return {
    title: "Line cut",
    series,
    x: {
      label: first ? `distance from ${placeLabel(first, from)} towards ${placeLabel(first, to)}` : "distance",
      domain: [0, length],
    },
    y: { label: logarithmic ? "absolute value" : "value", logarithmic },
  };
}

/** Plots some of `curves` along the cut: at first those named in `usual`, then those that the person ticks. */
export function LineCut({ curves, usual }: { curves: Curve[]; usual: string[] }) {
  const cut = useView((view) => view.cut);
  const [logarithmic, setLogarithmic] = useState(false);
  const [ticked, setTicked] = useState<string[]>();
  const names = (ticked ?? usual).join("\n");
  const chart = useMemo(
    () =>
      cut &&
      chartAlong(
        cut,
        curves.filter(({ id }) => names.split("\n").includes(id)),
        logarithmic,
      ),
    [cut, curves, names, logarithmic],
  );
  // The chart's arrival shrinks the pictures, which must not happen under the pointer that is drawing the cut.
  const dragging = useGesture((gesture) => gesture.dragging);
  const [open, setOpen] = useState(cut !== undefined);
  if (!dragging && open !== (cut !== undefined)) setOpen(cut !== undefined);
  if (!chart || !open) return null;
  const chosen = ticked ?? usual;
  return (
    <section className="line-cut" aria-label="Line cut">
      <ChartView chart={chart}>
        <Menu label="Fields">
          {curves.map(({ id, label }) => (
            <CheckItem
              key={id}
              label={label}
              checked={chosen.includes(id)}
              set={(on) => setTicked(on ? [...chosen, id] : chosen.filter((other) => other !== id))}
            />
          ))}
        </Menu>
        <Toggle pressed={logarithmic} set={setLogarithmic}>
          Log
        </Toggle>
        <Button className="quiet" run={() => useView.setState({ cut: undefined })}>
          Remove
        </Button>
      </ChartView>
    </section>
  );
}
