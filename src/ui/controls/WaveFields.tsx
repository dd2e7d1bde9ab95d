import type { Wall } from "../../core/scene/boundary";
import type { Value } from "../../core/scene/expression";
import type { Control } from "../../core/scene/options";
import { sourcePlace } from "../../store/editing/posing";
import { revived } from "../../store/editing/returning";
import { currentScene } from "../../store/editing/scene";
import { notifyIfRefused } from "../../store/session";
import { Check, type Commit, Labelled, Select, TextInput } from "./inputs";
import { PairControl } from "./MeshControls";

const KINDS = { absorbing: "Absorbing", dirichlet: "Soft: u = g", neumann: "Hard: κ ∂u/∂n = g" };

interface WallProps {
  label: string;
  help?: string;
  condition?: Wall;
  set: Commit<Wall | undefined>;
  /** Changes to another kind of condition, with the data that it last had or else with these. */
  switchTo: Commit<object | undefined>;
  /** Offers to have no condition, under this name. */
  none?: string;
}

export function WallFields({ label, help, condition, set, switchTo, none }: WallProps) {
  const [kind = "none", given = 0] = Object.entries(condition ?? {}).find(([, data]) => data !== undefined) ?? [];
  const values: Value[] = Array.isArray(given) ? given : [given, 0];
  const setPart = (d: number, value: Value) => {
    const parts = values.with(d, value);
    return set({ [kind]: parts[1] === 0 ? parts[0] : parts });
  };
  return (
    <div className="control support">
      <Labelled label={label} help={help}>
        <Select
          label={`${label} condition`}
          value={kind}
          choices={none ? { none, ...KINDS } : KINDS}
          commit={(chosen) => notifyIfRefused(switchTo(chosen === "none" ? undefined : { [chosen]: 0 }))}
        />
      </Labelled>
      {condition && (
        <div className="line data" title={kind === "absorbing" ? "κ ∂u/∂n − ik√κ u = g sends a wave in." : undefined}>
          <span className="name">Re g, Im g</span>
          {["real", "imaginary"].map((name, d) => (
            <TextInput
              key={name}
              label={`${label} ${name} part`}
              value={values[d]}
              commit={(value) => setPart(d, value)}
            />
          ))}
        </div>
      )}
    </div>
  );
}

export function PointControl({
  control,
  value,
  commit,
}: {
  control: Control;
  value?: Value[];
  commit: Commit<unknown>;
}) {
  return (
    <div className="control">
      <Check
        label={control.label}
        checked={value !== undefined}
        set={(on) =>
          notifyIfRefused(commit(on ? revived(["problem", "point"], sourcePlace(currentScene())) : undefined))
        }
      />
      {value && (
        <PairControl
          label="Source at"
          help="Or drag its mark on a picture."
          path={[]}
          values={value}
          commit={([d], typed) => commit(value.with(d as number, typed as Value))}
        />
      )}
    </div>
  );
}
