import { useState } from "react";
import type { Opening, Support } from "../../core/scene/boundary";
import type { Value } from "../../core/scene/expression";
import { notifyIfRefused } from "../../store/session";
import { type Commit, Labelled, Select, TextInput } from "./inputs";

interface Kind {
  label: string;
  /** What choosing it sets. */
  support: Support | Opening;
  /** The names of its numbers. */
  numbers: string[];
}

/** The first two are the next two with zeros, under the names by which they are known. */
const SUPPORTS: Record<string, Kind> = {
  clamped: { label: "Clamped", support: { dirichlet: [0, 0] }, numbers: [] },
  free: { label: "Free", support: { traction: [0, 0] }, numbers: [] },
  dirichlet: { label: "Displacement", support: { dirichlet: [0, 0] }, numbers: ["u₁", "u₂"] },
  traction: { label: "Traction", support: { traction: [0, 0] }, numbers: ["t₁", "t₂"] },
  normalTraction: { label: "Normal traction", support: { normalTraction: 0 }, numbers: ["n·σn"] },
  roller: { label: "Roller", support: { roller: 0 }, numbers: ["u·n"] },
};

/** So are these. A wall starts by sliding along itself, which no fluid has to make way for. */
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

interface Props {
  label: string;
  help?: string;
  condition?: object;
  set: Commit<object | undefined>;
  /** Changes to another kind of condition, with the data that it last had or else with these. */
  switchTo: Commit<object | undefined>;
  /** Offers to have no condition, under this name. */
  none?: string;
  /** The boundary is the holes' edges, which cannot have rollers. */
  rims?: boolean;
  /** The conditions are those of Stokes flow. */
  flows?: boolean;
  /** The boundary is the left or the right side. */
  upright?: boolean;
}

export function SupportFields({ label, help, condition, set, switchTo, none, rims, flows, upright }: Props) {
  const kinds = flows ? openingsOf(upright) : SUPPORTS;
  // Fields that are being filled in must not vanish when both happen to be zero.
  const [opened, setOpened] = useState<string>();
  const [key = "none", given] = Object.entries(condition ?? {}).find(([, data]) => data !== undefined) ?? [];
  const values: Value[] = [given ?? []].flat();
  const plain = Object.keys(kinds).find((id) => !kinds[id].numbers.length && key in kinds[id].support);
  const kind = plain && values.every((value) => value === 0) && opened !== key ? plain : key;
  const choices = Object.entries(kinds).flatMap(([id, each]) => (rims && id === "roller" ? [] : [[id, each.label]]));
  const choose = (chosen: string) => {
    const take = kinds[chosen]?.numbers.length ? switchTo : set;
    if (!notifyIfRefused(take(kinds[chosen]?.support))) setOpened(chosen);
  };
  const names = kinds[kind]?.numbers ?? [];
  return (
    <div className="control support">
      <Labelled label={label} help={help}>
        <Select
          label={`${label} ${flows ? "condition" : "support"}`}
          value={kind}
          choices={Object.fromEntries(none ? [["none", none], ...choices] : choices)}
          commit={choose}
        />
      </Labelled>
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
