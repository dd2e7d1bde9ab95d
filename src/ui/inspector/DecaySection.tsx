import { useMemo, useState } from "react";
import type { Decay } from "../../core/methods/inspection";
import type { Point } from "../../core/scene/figures";
import { useSession } from "../../store/session";
import type { Chart, Series } from "../../view/chart";
import { percent, typeset } from "../../view/numbers";
import { INK, SERIES } from "../../view/palettes";
import { ChartView } from "../ChartView";
import { Button, Segments } from "../controls/inputs";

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

const MOST_PINNED = 4;
const PIN_MARKERS = ["ring", "cross", "plus", "bar"] as const;

interface Props {
  decay?: Decay;
  /** Of another program's functions. */
  theirs?: Decay;
  layers?: number;
  /** Names our curve if it is pinned. */
  label: string;
}

export function DecaySection({ decay, theirs, layers, label }: Props) {
  const [measure, setMeasure] = useState<keyof typeof MEASURES>("amplitude");
  const pinned = useSession((session) => session.pinned);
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
      ...(decay ? [curve(decay, label, { colour: INK.accent, line: "solid", marker: "dot" })] : []),
      ...(theirs ? [curve(theirs, "yours, as they are", { colour: SERIES[6], line: "solid", marker: "ring" })] : []),
      ...pinned.map((pin, k) =>
        curve(pin.decay, `pinned ${pin.label}`, { colour: SERIES[k + 1], line: "dashed", marker: PIN_MARKERS[k] }),
      ),
    ];
    const values = series.flatMap(({ points }) => points.map(([, value]) => value)).filter((value) => value > 0);
    const last = Math.max(layers ?? 1, ...series.map(({ points }) => points.length - 1));
    return {
      title: "Decay",
      // At least three decades, so that a tail that does not fall looks flat.
      y: { label: name, logarithmic: true, domain: [Math.min(1e-3, ...values) / 2, 2] },
      x: {
        label: "layers",
        domain: [-0.3, last + 0.3],
        ticks: Array.from({ length: last + 1 }, (_, k) => k).filter((k) => k % Math.ceil((last + 1) / 10) === 0),
      },
      series,
      rules:
        layers === undefined
          ? []
          : [
              {
                axis: "x",
                at: layers,
                label: layers < (decay?.[tail].length ?? Infinity) ? "patch" : "whole domain",
                colour: INK.quiet,
              },
            ],
    };
  }, [decay, theirs, pinned, layers, measure, tail, floor, name, label]);
  const beyond = (values: number[]) => percent(values[layers ?? 0] ?? 0);
  const pin = () =>
    decay &&
    useSession.setState({
      pinned: [...pinned.filter((other) => other.label !== label), { label, decay }].slice(-MOST_PINNED),
    });
  return (
    <section aria-label="Decay of the basis">
      <ChartView gpu chart={chart}>
        <Button className="quiet" title="Keep this curve, to compare it after a change" run={pin}>
          Pin
        </Button>
        {pinned.length > 0 && (
          <Button className="quiet" run={() => useSession.setState({ pinned: [] })}>
            Unpin
          </Button>
        )}
      </ChartView>
      <Segments
        label="Measure of the tail"
        value={measure}
        choices={{ amplitude: "Amplitude", energy: "Energy" }}
        commit={setMeasure}
      />
      <p className="help">
        The {name} is {meaning}
        {decay
          ? `, for these functions computed without patches. Outside the patch lie ${beyond(decay.tailAmplitude)} of the height and ${beyond(decay.tailEnergy)} of the energy.`
          : "."}
      </p>
    </section>
  );
}
