import { useMemo, useState } from "react";
import type { Part, View } from "../../core/io/view";
import type { Point } from "../../core/scene/figures";
import { useGesture } from "../../store/editing/scene";
import { toggled } from "../../store/helpers";
import {
  continuumOf,
  PART_LABELS,
  partLabel,
  partOf,
  partShown,
  partsIn,
  samplePart,
} from "../../store/pictures/parts";
import type { Picture } from "../../store/pictures/pictures";
import { useView } from "../../store/view";
import { type Chart, LINES, type Series } from "../../view/chart";
import { placeLabel } from "../../view/numbers";
import { SERIES } from "../../view/palettes";
import { ChartPlace, ChartView } from "../ChartView";
import { Button, Select, Toggle } from "../controls/inputs";
import { CheckItem, Menu } from "../Menu";

export interface Curve {
  id: string;
  label: string;
  picture?: Pick<Picture, "raster" | "medium" | "grid" | "unit" | "vector">;
  /** The axis spans the field's whole range, and so stays still while a history plays. */
  steady?: boolean;
}

const SAMPLES = 600;

function chartAlong(
  [from, to]: [Point, Point],
  curves: Curve[],
  logarithmic: boolean,
  wanted: Part | undefined,
  phase?: number,
): Chart {
  const first = curves.find(({ picture }) => picture)?.picture;
  const size = first?.grid.size ?? [1, 1];
  const length = Math.hypot(...size.map((side, d) => ((to[d] ?? 0) - (from[d] ?? 0)) * side)) || size[0];
  const covers: number[] = [];
  const lines = curves.flatMap((curve) => {
    const vector = curve.picture?.vector;
    const part = vector && partShown(vector, wanted);
    // Until one is asked for, two continua are plotted together.
    return (!wanted && part === "first" ? (["first", "second"] as const) : [part]).map((each) => ({
      ...curve,
      part: each,
    }));
  });
  const series = lines.flatMap(({ label, picture, steady, part }, n): Series[] => {
    if (!picture) return [];
    const { vector } = picture;
    const raster = (vector && partOf(vector, part)) ?? picture.raster;
    if (steady) covers.push(raster.min, raster.max);
    const points = Array.from({ length: SAMPLES + 1 }, (_, k): Point => {
      const place = from.map((share, d) => share + ((to[d] - share) * k) / SAMPLES) as Point;
      // The axis spans a wave's amplitude, and so stays still as its phase turns.
      const amplitude = part === "real" && samplePart(vector ?? raster, "modulus", picture.medium, place);
      if (amplitude) covers.push(-amplitude, amplitude);
      const value = samplePart(vector ?? raster, part, picture.medium, place, phase);
      return [(length * k) / SAMPLES, logarithmic ? Math.abs(value) || Number.NaN : value];
    });
    const name = part ? `${label}, ${partLabel(part, phase, vector)}` : label;
    return [{ label: name, points, colour: SERIES[n % SERIES.length], line: LINES[n % LINES.length] }];
  });
  return {
    title: "Line cut",
    series,
    x: {
      label: first ? `distance from ${placeLabel(first, from)} towards ${placeLabel(first, to)}` : "distance",
      domain: [0, length],
    },
    y: { label: logarithmic ? "absolute value" : "value", logarithmic, covers: logarithmic ? [] : covers },
  };
}

const partInView = ({ mode, compare, panels, layout }: View) =>
  (mode === "compare"
    ? compare
    : panels.slice(0, layout).find(({ part }) => part && part !== "phase" && !continuumOf(part))
  )?.part;

export function LineCut({ curves, usual }: { curves: Curve[]; usual: string[] }) {
  const cut = useView((view) => view.cut);
  const [logarithmic, setLogarithmic] = useState(false);
  const [ticked, setTicked] = useState<string[]>();
  const [asked, setAsked] = useState<Part | "both">();
  const inView = useView(partInView);
  const phase = useView((view) => view.phase);
  const part = asked === "both" ? undefined : (asked ?? inView);
  const names = (ticked ?? usual).join("\n");
  const chart = useMemo(() => {
    const plotted = curves.filter(({ id }) => names.split("\n").includes(id));
    return cut && chartAlong(cut, plotted, logarithmic, part, phase);
  }, [cut, curves, names, logarithmic, part, phase]);
  // The chart's arrival shrinks the pictures, which must not happen under the pointer that is drawing the cut.
  const dragging = useGesture((gesture) => gesture.dragging);
  const [open, setOpen] = useState(cut !== undefined);
  if (!dragging && open !== (cut !== undefined)) setOpen(cut !== undefined);
  if (!chart || !open) return null;
  const chosen = ticked ?? usual;
  const parts = curves.flatMap(({ id, picture }) =>
    chosen.includes(id) && picture?.vector ? partsIn(picture.vector) : [],
  );
  return (
    <ChartPlace>
      <section className="line-cut" aria-label="Line cut">
        <ChartView chart={chart}>
          <Menu label="Fields">
            {curves.map(({ id, label }) => (
              <CheckItem
                key={id}
                label={label}
                checked={chosen.includes(id)}
                set={(on) => setTicked(toggled(chosen, id, on))}
              />
            ))}
          </Menu>
          {parts.length > 0 && (
            <Select
              label="Part along the cut"
              value={part && parts.includes(part) ? part : parts[0] === "first" ? "both" : parts[0]}
              choices={{
                ...(parts[0] === "first" && { both: "both continua" }),
                ...Object.fromEntries(parts.map((each) => [each, PART_LABELS[each]])),
              }}
              commit={setAsked}
            />
          )}
          <Toggle pressed={logarithmic} set={setLogarithmic}>
            Log
          </Toggle>
          <Button className="quiet" run={() => useView.setState({ cut: undefined })}>
            Remove
          </Button>
        </ChartView>
      </section>
    </ChartPlace>
  );
}
