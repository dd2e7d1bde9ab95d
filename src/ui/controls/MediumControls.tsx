import { type ReactNode, useMemo } from "react";
import { mentions } from "../../core/scene/expression";
import type { Point } from "../../core/scene/figures";
import { dimensionOf } from "../../core/scene/geometry";
import type { Noise } from "../../core/scene/noise";
import { valueAt } from "../../core/scene/paths";
import { methodEntry } from "../../core/study/catalogue/registry";
import { contrastOfKappa, featureLevels, withContrast } from "../../core/study/scene/contrast";
import type { Scene } from "../../core/study/scene/load";
import { hasMedium, unknownOf } from "../../store/declared";
import { revived } from "../../store/editing/returning";
import { edit, setValue, useScene } from "../../store/editing/scene";
import { extentOf } from "../../store/editing/shapes";
import { notifyIfRefused } from "../../store/session";
import { useResults } from "../../store/solving/results";
import { typeset } from "../../view/numbers";
import {
  bound,
  Check,
  Cross,
  Labelled,
  logarithmicStops,
  NumberControl,
  optional,
  PairControl,
  SegmentsControl,
  SelectControl,
  TextControl,
  TextInput,
  wholeStops,
} from "./inputs";

const CONTRASTS = logarithmicStops(1e-6, 1e8, [1, 3]);

/** The contrast that the medium has, where no one number sets it. */
function MeasuredContrast({ help }: { help: string }) {
  const ratio = useResults(({ drawn }) => drawn && drawn.medium.max / drawn.medium.min);
  return (
    <Labelled label="Contrast" help={`The greatest κ over the least. ${help}`}>
      <span className="given">
        {ratio === 1 ? "1, a uniform medium" : `${typeset(ratio ?? Number.NaN)}, as measured`}
      </span>
    </Labelled>
  );
}

const WITHOUT_MEDIUM = (
  <Labelled label="Contrast" help="Stokes flow has one viscosity. The medium is kept for the other problems.">
    <span className="given">none in a fluid</span>
  </Labelled>
);

export function ContrastControl({ scene }: { scene: Scene }) {
  const { features } = scene.medium;
  const levels = useMemo(() => (features.length ? features.map(featureLevels(scene)) : []), [scene, features]);
  const values = new Set(features.map(({ value }, k) => contrastOfKappa(value, levels[k])));
  const [value] = values.size === 1 ? values : ["mixed"];
  const over = [...new Set(levels)].map((level) => typeset(level)).join(" or ");
  // Features that follow a parameter are set by its own slider, and one number would wipe out a dependence on u.
  const follows = (name: string) => mentions([...values], name);
  if (!hasMedium(scene)) return WITHOUT_MEDIUM;
  if (!values.size) return <MeasuredContrast help="Draw a channel or an inclusion, and a slider here will set it." />;
  const followed = ["u", ...Object.keys(scene.parameters)].find(follows);
  if (followed) return <MeasuredContrast help={`The features' κ follows ${followed}.`} />;
  const help = `κ in every channel and inclusion${over === "1" ? "" : `, over the background's ${over}`}. Below 1 they are ${unknownOf(scene) === "vector" ? "the softer" : "barriers"}.`;
  return (
    <NumberControl
      label="Contrast"
      help={help}
      stops={CONTRASTS}
      value={value}
      commit={(contrast) => edit((before) => withContrast(before, contrast))}
    />
  );
}

/** A switch for a part of the medium, and the part's controls while it is on. It comes back as it was left, or else `fresh`. */
function Switched({
  label,
  part,
  fresh,
  children,
}: {
  label: string;
  part: string;
  fresh: object;
  children: ReactNode;
}) {
  const path = ["medium", part];
  const on = useScene(({ scene }) => valueAt(scene, path) !== undefined);
  const set = (wanted: boolean) => notifyIfRefused(setValue(path, wanted ? revived(path, fresh) : undefined));
  return (
    <>
      <Check label={label} checked={on} set={set} />
      {on && children}
    </>
  );
}

export function LogNormalControl({ scene }: { scene: Scene }) {
  const at = <T,>(key: string) => bound<T>(scene, "medium", "logNormal", key);
  const length = Number((extentOf(scene) / (dimensionOf(scene) === 2 ? 20 : 8)).toPrecision(2));
  const spreads = wholeStops(0, 16).map((k) => k / 4);
  return (
    <Switched
      label="Times a log-normal random field"
      part="logNormal"
      fresh={{ sigma: 1.5, correlation: scene.domain.size.map(() => length) }}
    >
      <NumberControl label="Spread σ" help="The standard deviation of log κ." stops={spreads} {...at("sigma")} />
      <PairControl label="Correlation" help="Its length along each axis." {...at<Point>("correlation")} />
      <NumberControl label="Seed" stops={wholeStops(1, 50)} {...at("seed")} />
    </Switched>
  );
}

export function DataControl({ scene }: { scene: Scene }) {
  const { medium } = scene;
  if (!medium.grid) return null;
  return (
    <Labelled
      label="κ from data"
      help={`κ as an expression in each of the ${medium.grid.shape.join(" × ")} imported values v.${(medium.grid.valuesY ?? medium.grid.valuesZ) ? " They differ from axis to axis." : ""}`}
    >
      <TextInput label="Transform" {...bound(scene, "medium", "grid", "transform")} />
      <Cross
        className="remove"
        label="Remove the imported values"
        run={() => setValue(["medium", "grid"], undefined)}
      />
    </Labelled>
  );
}

export const AnisotropyControl = ({ scene }: { scene: Scene }) => (
  <Switched label="Anisotropic" part="anisotropy" fresh={{ yy: 0.1 }}>
    {Object.keys(scene.medium.anisotropy ?? {}).map((entry) => (
      <TextControl
        key={entry}
        label={entry}
        name={`Anisotropy ${entry}`}
        help={entry === "xy" ? "This symmetric tensor multiplies κ everywhere." : undefined}
        {...bound(scene, "medium", "anisotropy", entry)}
      />
    ))}
  </Switched>
);

/** Only harmonic coordinates tell this factor from the rest of κ. */
export function MobilityControl({ scene }: { scene: Scene }) {
  const { medium, method } = scene;
  if (medium.mobility === undefined && !methodEntry(method.type).readsMobility?.(method)) return null;
  return (
    <TextControl
      label="Mobility λ"
      help="A smooth factor of κ, which the harmonic coordinates leave out."
      name="Mobility"
      {...optional(scene, "medium", "mobility")}
    />
  );
}

const PATH = ["medium", "noise"];
const FILTERS = { ellipse: "Ellipse average", band: "Waves up to a cut", power: "Power law" };

function startingFilter(type: Noise["type"], [width, height]: number[]) {
  const radii = [0.3 * width, 0.02 * height].map((radius) => Number(radius.toPrecision(2)));
  return { type, ...{ ellipse: { radii }, band: { cut: 16 }, power: {} }[type] };
}

export function NoiseControl({ scene }: { scene: Scene }) {
  const {
    medium: { noise },
    domain: { size },
  } = scene;
  const at = <T,>(key: string) => bound<T>(scene, ...PATH, key);
  const { sigma, contrast, seed, ...filter } = noise ?? {};
  const replace = (next: object) => notifyIfRefused(setValue(PATH, { ...next, seed }));
  return (
    <Switched label="Times filtered noise" part="noise" fresh={{ ...startingFilter("band", size), contrast: 400 }}>
      <SelectControl
        label="Filter"
        name="Noise filter"
        help="How white noise is smoothed."
        value={noise?.type ?? "band"}
        choices={FILTERS}
        commit={(type) => replace({ ...startingFilter(type, size), sigma, contrast })}
      />
      {noise?.type === "ellipse" && (
        <PairControl label="Radii" help="The ellipse's, along x and y." {...at<Point>("radii")} />
      )}
      {noise?.type === "band" && (
        <NumberControl
          label="Cut"
          help="The most waves along the domain's longer side."
          stops={wholeStops(1, 64)}
          {...at("cut")}
        />
      )}
      {noise?.type === "power" && (
        <NumberControl
          label="Exponent"
          help="Amplitudes fall as the wave number to this power. 1.2 gives the fractal dimension 2.8."
          stops={wholeStops(0, 30).map((k) => k / 10)}
          {...at("exponent")}
        />
      )}
      <SegmentsControl
        label="Scale to"
        name="What the noise is scaled to"
        value={contrast === undefined ? ("sigma" as const) : ("contrast" as const)}
        choices={{ contrast: "Contrast", sigma: "Spread" }}
        commit={(kind) => replace({ ...filter, [kind]: noise?.[kind] ?? (kind === "sigma" ? 2 : 400) })}
      />
      {contrast === undefined ? (
        <NumberControl
          label="Noise spread"
          help="The standard deviation of its logarithm."
          stops={wholeStops(0, 12).map((k) => k / 4)}
          {...at("sigma")}
          value={sigma ?? 0}
        />
      ) : (
        <NumberControl
          label="Noise contrast"
          help="The field runs from 1 to this."
          stops={logarithmicStops(1, 1e8, [1, 2, 4])}
          {...at("contrast")}
        />
      )}
      <PairControl
        label="Noise cells"
        help="Its own grid, so that the mesh does not change it."
        {...at<Point>("cells")}
      />
      <NumberControl label="Noise seed" stops={wholeStops(1, 50)} {...at("seed")} />
    </Switched>
  );
}
