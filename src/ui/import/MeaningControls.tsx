import { type Material, type Meaning, parseMaterial, phaseNames, TRANSFORMS } from "../../core/io/import/meaning";
import type { Statistics } from "../../core/io/import/statistics";
import { short } from "../../core/scene/wording";
import { percent } from "../../view/numbers";
import {
  Button,
  Labelled,
  NumberControl,
  Select,
  TextControl,
  TextInput,
  Toggle,
  wholeStops,
} from "../controls/inputs";
import { numberInput, parsing } from "./parts";

type MaterialProps = { label: string; material: Material; set(material: Material): void };

export function MaterialControl({ label, material, set }: MaterialProps) {
  const commit = parsing((text) => set(parseMaterial(text)));
  return (
    <Labelled label={label}>
      {material !== "hole" && <span className="help">κ =</span>}
      <TextInput label={`κ of ${label}`} value={material} commit={commit} />
      <Toggle pressed={material === "hole"} title={`Make ${label} a hole`} set={(on) => set(on ? "hole" : 1)}>
        Hole
      </Toggle>
    </Labelled>
  );
}

interface Props<Kind> {
  meaning: Meaning & { kind: Kind };
  facts: Statistics;
  set(meaning: Meaning): void;
}

export function PhaseControls({ meaning, facts, set }: Props<"phases">) {
  const { threshold, materials } = meaning;
  const { min, max, phases = [] } = facts;
  const total = phases.reduce((sum, { count }) => sum + count, facts.notFinite);
  return (
    <>
      {threshold !== undefined && (
        <NumberControl
          label="Threshold"
          stops={wholeStops(1, 100).map((k) => Number(short(min + (k * (max - min)) / 100)))}
          value={threshold}
          commit={numberInput("a number", Number.isFinite, (at) => set({ ...meaning, threshold: at }))}
        />
      )}
      {phaseNames(meaning, facts).map((name, k) => (
        <MaterialControl
          key={name}
          label={threshold === undefined ? `${name} (${percent(phases[k].count / total)})` : name}
          material={materials[k]}
          set={(material) => set({ ...meaning, materials: materials.with(k, material) })}
        />
      ))}
      {materials.length === 2 && (
        <div className="buttons">
          <Button run={() => set({ ...meaning, materials: materials.toReversed() })}>Swap the phases</Button>
        </div>
      )}
    </>
  );
}

export function ValueControls({ meaning, set }: Props<"values">) {
  const { transform, contrast = "" } = meaning;
  const rescale = (to?: number) => set({ ...meaning, contrast: to });
  const usual = Object.fromEntries([...Object.values(TRANSFORMS), transform].map((each) => [each, each]));
  return (
    <>
      <Labelled label="κ =" help="An expression in the stored value v.">
        <TextInput
          label="Transform"
          value={transform}
          commit={(typed) => void set({ ...meaning, transform: String(typed) })}
        />
        <Select
          label="Usual transforms"
          value={transform}
          choices={usual}
          commit={(chosen) => set({ ...meaning, transform: chosen })}
        />
      </Labelled>
      <TextControl
        label="Contrast"
        help="Rescales κ to run from 1 to this. Leave it empty to keep the values."
        name="Rescaled contrast"
        value={contrast}
        commit={(typed) => (typed === "" ? void rescale() : numberInput("at least 1", (to) => to >= 1, rescale)(typed))}
      />
    </>
  );
}
