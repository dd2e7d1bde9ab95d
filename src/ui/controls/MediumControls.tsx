import { useMemo, useState } from "react";
import { withValue } from "../../core/scene/paths";
import type { RefusalData } from "../../core/scene/refusal";
import { short } from "../../core/scene/wording";
import { backgroundLevel, contrastOfKappa, withContrast } from "../../core/study/contrast";
import type { Scene } from "../../core/study/scene";
import { edit, setValue } from "../../store/scene";
import { notify } from "../../store/session";
import { extentOf } from "../../store/shapes";
import { Button, Check, Labelled, logarithmicStops, NumberControl, TextInput, valueFrom, wholeStops } from "./inputs";
import { PairControl } from "./MeshControls";

const CONTRASTS = logarithmicStops(1e-6, 1e8, [1, 3]);

export function ContrastControl({ scene }: { scene: Scene }) {
  const values = new Set(scene.medium.features.map(({ value }) => value));
  const [value] = values.size === 1 ? values : ["mixed"];
  const level = useMemo(() => (scene.medium.features.length ? backgroundLevel(scene) : 1), [scene]);
  // Features that follow a parameter are set by its own slider.
  if (!values.size || Object.hasOwn(scene.parameters, value)) return null;
  const help = `κ in every channel and inclusion${level === 1 ? "" : `, over the background's ${short(level)}`}. Below 1 they are barriers.`;
  return (
    <NumberControl
      label="Contrast"
      help={help}
      stops={CONTRASTS}
      value={values.size === 1 ? contrastOfKappa(value, level) : value}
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
        set={(on) => setValue(path, on ? { sigma: 1.5, correlation: [length, length] } : undefined)}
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
      help={`κ as an expression in each of the ${medium.grid.shape.join(" × ")} imported values v.`}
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
        set={(on) => setValue(path, on ? { yy: 0.1 } : undefined)}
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

/** Steps around a value: over decades if it looks like a contrast, and finely otherwise. */
function stopsAround(value: number): number[] {
  if (value >= 100) return logarithmicStops(1, Math.max(1e8, value), [1, 3]);
  if (value > 0) return logarithmicStops(value / 5, value * 5, [1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9]);
  return wholeStops(-20, 20).map((k) => Number(((k * (-value || 0.5)) / 10).toPrecision(3)));
}

export function ParameterControl({ name, value }: { name: string; value: number }) {
  // The stops stay put while the slider moves, and follow a typed value that leaves them.
  const [stops, setStops] = useState(() => stopsAround(value));
  const around = stopsAround(value);
  if ((value < stops[0] || value > stops[stops.length - 1]) && String(around) !== String(stops)) setStops(around);
  const remove = () => {
    const refusal = edit((scene) => ({
      ...scene,
      parameters: Object.fromEntries(Object.entries(scene.parameters).filter(([other]) => other !== name)),
    }));
    if (refusal) notify(`${name} is still in use. ${refusal.message}`);
  };
  return (
    <NumberControl label={name} stops={stops} value={value} commit={(next) => setValue(["parameters", name], next)}>
      <Button className="quiet remove" aria-label={`Remove ${name}`} run={remove}>
        ×
      </Button>
    </NumberControl>
  );
}

export function NewParameter() {
  const commit = (text: number | string): RefusalData | undefined => {
    const [name, value = "1"] = String(text).split("=");
    return edit((scene) => withValue(scene, ["parameters", name.trim()], valueFrom(value)));
  };
  return (
    <Labelled label="New parameter" help="As eps = 0.05. It can stand in any expression or size.">
      <TextInput label="New parameter" value="" commit={commit} />
    </Labelled>
  );
}
