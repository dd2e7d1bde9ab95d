// The inputs for one boundary condition: of a scalar, of an elastic body or a flow, and of a wave.

import { useState } from "react";
import type { Condition, Opening, Support } from "../../core/scene/boundary";
import type { Value } from "../../core/scene/expression";
import { notifyIfRefused } from "../../store/session";
import { type Commit, Labelled, Select, SelectControl, TextControl, TextInput } from "./inputs";

export interface FieldsProps {
  label: string;
  help?: string;
  condition?: object;
  set: Commit<object | undefined>;
  /** Changes to another kind of condition, with the data that it last had or else with these. */
  switchTo?: Commit<object | undefined>;
  /** Offers to have no condition, under this name. */
  none?: string;
  /** The symbol of the unknown. */
  unknown?: string;
  /** The boundary is the holes' edges, which cannot have rollers. */
  rims?: boolean;
  /** The conditions are those of a flow. */
  flows?: boolean;
  /** The boundary is the left or the right side. */
  upright?: boolean;
}

/** A condition has one key, which is its kind. */
const entryOf = (condition = {}): [string?, (Value | Value[])?] =>
  Object.entries<Value | Value[]>(condition).find(([, data]) => data !== undefined) ?? [];

export function ConditionFields({ label, help, condition, set, switchTo = set, none, unknown: u = "u" }: FieldsProps) {
  const kinds = { dirichlet: `${u} =`, neumann: `κ ∂${u}/∂n =`, robin: "Robin" };
  const { dirichlet, neumann, robin } = (condition ?? {}) as Condition;
  const kind = !condition ? "none" : robin ? "robin" : neumann === undefined ? "dirichlet" : "neumann";
  const of = (chosen: typeof kind, value: number | string) =>
    chosen === "none"
      ? undefined
      : chosen === "robin"
        ? { robin: { alpha: robin?.alpha ?? 1, value } }
        : { [chosen]: value };
  return (
    <>
      <Labelled label={label} help={robin ? undefined : help}>
        <Select
          label={`${label} condition`}
          value={kind}
          choices={none ? { none, ...kinds } : kinds}
          commit={(chosen) => switchTo(of(chosen, 0))}
        />
        {condition && (
          <TextInput
            label={`${label} value`}
            value={dirichlet ?? neumann ?? robin?.value}
            commit={(value) => set(of(kind, value))}
          />
        )}
      </Labelled>
      {robin && (
        <TextControl
          label="α"
          help={`κ ∂${u}/∂n + α${u} is the value above.`}
          name={`${label} α`}
          value={robin.alpha}
          commit={(alpha) => set({ robin: { ...robin, alpha } })}
        />
      )}
    </>
  );
}

interface Kind {
  label: string;
  /** What choosing it sets. */
  support: Support | Opening;
  /** The names of its numbers. */
  numbers: string[];
}

/** Clamped and free are a displacement and a traction of zero, under their usual names. */
const SUPPORTS: Record<string, Kind> = {
  clamped: { label: "Clamped", support: { dirichlet: [0, 0] }, numbers: [] },
  free: { label: "Free", support: { traction: [0, 0] }, numbers: [] },
  dirichlet: { label: "Displacement", support: { dirichlet: [0, 0] }, numbers: ["u₁", "u₂", "u₃"] },
  traction: { label: "Traction", support: { traction: [0, 0] }, numbers: ["t₁", "t₂", "t₃"] },
  normalTraction: { label: "Normal traction", support: { normalTraction: 0 }, numbers: ["n·σn"] },
  roller: { label: "Roller", support: { roller: 0 }, numbers: ["u·n"] },
};

/** A flow's conditions. A moving wall starts by sliding along itself, so that it displaces no fluid. */
const openingsOf = (upright?: boolean): Record<string, Kind> => ({
  wall: { label: "Wall", support: { dirichlet: [0, 0] }, numbers: [] },
  outflow: { label: "Free outflow", support: { pressure: 0 }, numbers: [] },
  inflow: { label: "Inflow", support: { inflow: 1 }, numbers: ["peak"] },
  pressure: { label: "Open, at a pressure", support: { pressure: 1 }, numbers: ["p"] },
  dirichlet: {
    label: "Moving wall, or velocity",
    support: { dirichlet: upright ? [0, 1] : [1, 0] },
    numbers: ["u₁", "u₂"],
  },
});

export function SupportFields({
  label,
  help,
  condition,
  set,
  switchTo = set,
  none,
  rims,
  flows,
  upright,
}: FieldsProps) {
  const kinds = flows ? openingsOf(upright) : SUPPORTS;
  // Fields that are being filled in must not vanish when both happen to be zero.
  const [opened, setOpened] = useState<string>();
  const [key = "none", given] = entryOf(condition);
  const values: Value[] = [given ?? []].flat();
  const plain = Object.keys(kinds).find((id) => !kinds[id].numbers.length && key in kinds[id].support);
  const kind = plain && values.every((value) => value === 0) && opened !== key ? plain : key;
  const choices = Object.entries(kinds).flatMap(([id, each]) => (rims && id === "roller" ? [] : [[id, each.label]]));
  const choose = (chosen: string) => {
    const take = kinds[chosen]?.numbers.length ? switchTo : set;
    if (!notifyIfRefused(take(kinds[chosen]?.support))) setOpened(chosen);
  };
  const names = kinds[kind]?.numbers.slice(0, values.length) ?? [];
  return (
    <div className="control support">
      <SelectControl
        label={label}
        help={help}
        name={`${label} ${flows ? "condition" : "support"}`}
        value={kind}
        choices={Object.fromEntries(none ? [["none", none], ...choices] : choices)}
        commit={choose}
      />
      {names.length > 0 && (
        <div className="line data">
          <span className="name">{names.join(", ")}</span>
          {names.map((name, d) => (
            <TextInput
              key={name}
              label={`${label} ${name}`}
              value={values[d]}
              commit={(value) => {
                setOpened(key);
                return set({ [key]: names.length > 1 ? values.with(d, value) : value });
              }}
            />
          ))}
        </div>
      )}
    </div>
  );
}

const KINDS = { absorbing: "Absorbing", dirichlet: "Soft: u = g", neumann: "Hard: κ ∂u/∂n = g" };

export function WallFields({ label, help, condition, set, switchTo = set, none }: FieldsProps) {
  const [kind = "none", given = 0] = entryOf(condition);
  const values: Value[] = Array.isArray(given) ? given : [given, 0];
  const setPart = (d: number, value: Value) => {
    const parts = values.with(d, value);
    return set({ [kind]: parts[1] === 0 ? parts[0] : parts });
  };
  return (
    <div className="control support">
      <SelectControl
        label={label}
        help={help}
        name={`${label} condition`}
        value={kind}
        choices={none ? { none, ...KINDS } : KINDS}
        commit={(chosen) => notifyIfRefused(switchTo(chosen === "none" ? undefined : { [chosen]: 0 }))}
      />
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
