import { useMemo, useState } from "react";
import type { Decay } from "../../core/multiscale/inspection";
import type { Point } from "../../core/scene/figures";
import { same } from "../../core/scene/same";
import type { Target } from "../../core/study/inspect";
import type { Scene } from "../../core/study/scene/load";
import { curveNames, pin, traitsOf, unpin } from "../../store/pictures/pins";
import { useView } from "../../store/view";
import { withNumbersTypeset } from "../../store/wording/powers";
import { type Chart, MARKERS, type Series } from "../../view/chart";
import { percent, typeset } from "../../view/numbers";
import { INK, SERIES } from "../../view/palettes";
import { ChartView } from "../ChartView";
import { Button, Explained, Segments, wholeStops } from "../controls/inputs";
import { Item, Menu } from "../Menu";

const MEASURES = {
  amplitude: {
    tail: "tailAmplitude",
    label: "tail amplitude",
    floor: 1e-14,
    meaning: "the greatest height outside so many layers, over the greatest anywhere",
  },
  energy: {
    tail: "tailEnergy",
    label: "tail energy",
    floor: 1e-28,
    meaning: "the share of the energy that lies outside so many layers",
  },
} as const;

const PIN_MARKERS = MARKERS.slice(1);

interface Props {
  decay?: Decay;
  /** The imported functions' decay. */
  imported?: Decay;
  layers?: number;
  /** What our curve was computed from. */
  of: { scene: Scene; target: Target };
}

export function DecaySection({ decay, imported, layers, of }: Props) {
  const [measure, setMeasure] = useState<keyof typeof MEASURES>("amplitude");
  const pins = useView((view) => view.pins);
  const traits = useMemo(() => traitsOf(of.scene, of.target), [of.scene, of.target]);
  const names = useMemo(
    () => curveNames([...(pins ?? []).map((pinned) => pinned.traits), traits]).map(withNumbersTypeset),
    [pins, traits],
  );
  const { tail, floor, meaning, label: name } = MEASURES[measure];
  const chart = useMemo((): Chart => {
    const curve = (of: Decay, text: string, style: Omit<Series, "label" | "points">): Series => {
      const rate = of.rate[measure];
      return {
        label: rate ? `${text}: × ${typeset(rate, 2)} per layer` : text,
        points: of[tail].map((value, k): Point => [k, value > floor ? value : Number.NaN]),
        ...style,
      };
    };
    const series = [
      ...(decay ? [curve(decay, names[names.length - 1], { colour: INK.accent, line: "solid", marker: "dot" })] : []),
      ...(imported
        ? [curve(imported, "yours, as they are", { colour: SERIES[7], line: "solid", marker: "ring" })]
        : []),
      ...(pins ?? []).map((pinned, k) =>
        curve(pinned.decay, `pinned ${names[k]}`, {
          colour: SERIES[k + 1],
          line: "dashed",
          marker: PIN_MARKERS[k % PIN_MARKERS.length],
        }),
      ),
    ];
    const values = series.flatMap(({ points }) => points.map(([, value]) => value)).filter((value) => value > 0);
    const reach = (layers ?? 0) < (decay?.[tail].length ?? Infinity) ? "patch" : "whole domain";
    const last = Math.max(layers ?? 1, ...series.map(({ points }) => points.length - 1));
    return {
      title: "Decay",
      // At least three decades, so that a tail that does not fall looks flat.
      y: { label: name, logarithmic: true, domain: [Math.min(1e-3, ...values) / 2, 2] },
      x: {
        label: "layers",
        domain: [-0.3, last + 0.3],
        ticks: wholeStops(0, last).filter((k) => k % Math.ceil((last + 1) / 10) === 0),
      },
      series,
      rules: layers === undefined ? [] : [{ axis: "x", at: layers, label: reach, colour: INK.quiet }],
    };
  }, [decay, imported, pins, layers, measure, tail, floor, name, names]);
  const beyond = (values: number[]) => percent(values[layers ?? 0] ?? 0);
  const isPinned = pins?.some((pinned) => same(pinned.traits, traits));
  return (
    <section aria-label="Decay of the basis">
      <ChartView gpu chart={chart}>
        <Button
          className="quiet"
          title="Keep this curve, to compare it after a change"
          disabled={!decay || isPinned}
          run={() => decay && pin(traits, decay)}
        >
          Pin
        </Button>
        {pins && (
          <Menu label="Unpin">
            {pins.map((pinned, k) => (
              <Item key={String(pinned.traits)} label={names[k]} run={() => unpin(pinned)} />
            ))}
            {pins.length > 1 && <Item label="All" run={() => pins.forEach(unpin)} />}
          </Menu>
        )}
      </ChartView>
      <Explained help={`The ${name} is ${meaning}${decay ? ", for these functions computed without patches" : ""}.`}>
        <Segments
          label="Measure of the tail"
          value={measure}
          choices={{ amplitude: "Amplitude", energy: "Energy" }}
          commit={setMeasure}
        />
      </Explained>
      {decay && (
        <p className="help">
          Outside the patch lie {beyond(decay.tailAmplitude)} of the height and {beyond(decay.tailEnergy)} of the
          energy.
        </p>
      )}
    </section>
  );
}
