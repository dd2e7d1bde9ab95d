import { useMemo } from "react";
import { mentions } from "../../core/scene/expression";
import { methodEntry } from "../../core/study/catalogue/registry";
import { contrastOfKappa, featureLevels, withContrast } from "../../core/study/scene/contrast";
import type { Scene } from "../../core/study/scene/load";
import { hasMedium, unknownOf } from "../../store/declared";
import { revived } from "../../store/editing/returning";
import { edit, setValue } from "../../store/editing/scene";
import { extentOf } from "../../store/editing/shapes";
import { useResults } from "../../store/solving/results";
import { typeset } from "../../view/numbers";
import { Button, Check, Labelled, logarithmicStops, NumberControl, TextInput, wholeStops } from "./inputs";
import { PairControl } from "./MeshControls";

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

export function LogNormalControl({ scene }: { scene: Scene }) {
  const path = ["medium", "logNormal"];
  const field = scene.medium.logNormal;
  const length = Number((extentOf(scene) / 20).toPrecision(2));
  return (
    <>
      <Check
        label="Times a log-normal random field"
        checked={field !== undefined}
        set={(on) => setValue(path, on ? revived(path, { sigma: 1.5, correlation: [length, length] }) : undefined)}
      />
      {field && (
        <>
          <NumberControl
            label="Spread σ"
            help="The standard deviation of log κ."
            stops={wholeStops(0, 16).map((k) => k / 4)}
            value={field.sigma}
            commit={(sigma) => setValue([...path, "sigma"], sigma)}
          />
          <PairControl
            label="Correlation"
            help="Its lengths along x and y."
            path={[...path, "correlation"]}
            values={field.correlation}
          />
          <NumberControl
            label="Seed"
            stops={wholeStops(1, 50)}
            value={field.seed}
            commit={(seed) => setValue([...path, "seed"], seed)}
          />
        </>
      )}
    </>
  );
}

export function DataControl({ scene: { medium } }: { scene: Scene }) {
  if (!medium.grid) return null;
  return (
    <Labelled
      label="κ from data"
      help={`κ as an expression in each of the ${medium.grid.shape.join(" × ")} imported values v.${medium.grid.valuesY ? " They differ along x and y." : ""}`}
    >
      <TextInput
        label="Transform"
        value={medium.grid.transform}
        commit={(value) => setValue(["medium", "grid", "transform"], value)}
      />
      <Button
        className="quiet remove"
        aria-label="Remove the imported values"
        run={() => setValue(["medium", "grid"], undefined)}
      >
        ×
      </Button>
    </Labelled>
  );
}

export function AnisotropyControl({ scene: { medium } }: { scene: Scene }) {
  const path = ["medium", "anisotropy"];
  return (
    <>
      <Check
        label="Anisotropic"
        checked={medium.anisotropy !== undefined}
        set={(on) => setValue(path, on ? revived(path, { yy: 0.1 }) : undefined)}
      />
      {Object.entries(medium.anisotropy ?? {}).map(([entry, value]) => (
        <Labelled
          key={entry}
          label={entry}
          help={entry === "xy" ? "This symmetric tensor multiplies κ everywhere." : undefined}
        >
          <TextInput
            label={`Anisotropy ${entry}`}
            value={value}
            commit={(typed) => setValue([...path, entry], typed)}
          />
        </Labelled>
      ))}
    </>
  );
}

/** Only harmonic coordinates tell this factor from the rest of κ. */
export function MobilityControl({ scene: { medium, method } }: { scene: Scene }) {
  if (medium.mobility === undefined && !methodEntry(method.type).readsMobility?.(method)) return null;
  return (
    <Labelled label="Mobility λ" help="A smooth factor of κ, which the harmonic coordinates leave out.">
      <TextInput
        label="Mobility"
        value={medium.mobility ?? ""}
        commit={(typed) => setValue(["medium", "mobility"], typed === "" ? undefined : typed)}
      />
    </Labelled>
  );
}
