import type { Noise } from "../../core/scene/noise";
import type { Scene } from "../../core/study/scene/load";
import { revived } from "../../store/editing/returning";
import { setValue } from "../../store/editing/scene";
import { notifyIfRefused } from "../../store/session";
import { Check, Labelled, logarithmicStops, NumberControl, Segments, Select, wholeStops } from "./inputs";
import { PairControl } from "./MeshControls";

const PATH = ["medium", "noise"];
const FILTERS = { ellipse: "Ellipse average", band: "Waves up to a cut", power: "Power law" };

const set = (key: string) => (value: unknown) => setValue([...PATH, key], value);

function startingFilter(type: Noise["type"], [width, height]: number[]) {
  const radii = [0.3 * width, 0.02 * height].map((radius) => Number(radius.toPrecision(2)));
  return { type, ...{ ellipse: { radii }, band: { cut: 16 }, power: {} }[type] };
}

function FilterControl({ noise }: { noise: Noise }) {
  switch (noise.type) {
    case "ellipse":
      return (
        <PairControl
          label="Radii"
          help="The ellipse's, along x and y."
          path={[...PATH, "radii"]}
          values={noise.radii}
        />
      );
    case "band":
      return (
        <NumberControl
          label="Cut"
          help="The most waves along the domain's longer side."
          stops={wholeStops(1, 64)}
          value={noise.cut}
          commit={set("cut")}
        />
      );
    case "power":
      return (
        <NumberControl
          label="Exponent"
          help="Amplitudes fall as the wave number to this power. 1.2 gives the fractal dimension 2.8."
          stops={wholeStops(0, 30).map((k) => k / 10)}
          value={noise.exponent}
          commit={set("exponent")}
        />
      );
  }
}

export function NoiseControl({ scene: { medium, domain } }: { scene: Scene }) {
  const { noise } = medium;
  const toggle = (
    <Check
      label="Times filtered noise"
      checked={noise !== undefined}
      set={(on) =>
        notifyIfRefused(
          setValue(PATH, on ? revived(PATH, { ...startingFilter("band", domain.size), contrast: 400 }) : undefined),
        )
      }
    />
  );
  const { sigma, contrast, seed, ...filter } = noise ?? {};
  const replace = (next: object) => notifyIfRefused(setValue(PATH, { ...next, seed }));
  return (
    <>
      {toggle}
      {noise && (
        <>
          <Labelled label="Filter" help="How white noise is smoothed.">
            <Select
              label="Noise filter"
              value={noise.type}
              choices={FILTERS}
              commit={(type) => replace({ ...startingFilter(type, domain.size), sigma, contrast })}
            />
          </Labelled>
          <FilterControl noise={noise} />
          <Labelled label="Scale to">
            <Segments
              label="What the noise is scaled to"
              value={contrast === undefined ? ("sigma" as const) : ("contrast" as const)}
              choices={{ contrast: "Contrast", sigma: "Spread" }}
              commit={(kind) => replace({ ...filter, [kind]: noise[kind] ?? (kind === "sigma" ? 2 : 400) })}
            />
          </Labelled>
          <NumberControl
            label={contrast === undefined ? "Noise spread" : "Noise contrast"}
            help={
              contrast === undefined ? "The standard deviation of its logarithm." : "The field runs from 1 to this."
            }
            stops={contrast === undefined ? wholeStops(0, 12).map((k) => k / 4) : logarithmicStops(1, 1e8, [1, 2, 4])}
            value={contrast ?? sigma ?? 0}
            commit={set(contrast === undefined ? "sigma" : "contrast")}
          />
          <PairControl
            label="Noise cells"
            help="Its own grid, so that the mesh does not change it."
            path={[...PATH, "cells"]}
            values={noise.cells}
          />
          <NumberControl label="Noise seed" stops={wholeStops(1, 50)} value={noise.seed} commit={set("seed")} />
        </>
      )}
    </>
  );
}
