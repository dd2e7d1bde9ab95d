import { useState } from "react";
import type { Support } from "../../core/scene/boundary";
import type { Value } from "../../core/scene/expression";
import { notifyIfRefused } from "../../store/session";
import { type Commit, Labelled, Select, TextInput } from "./inputs";

interface Kind {
  label: string;
  /** What choosing it sets. */
  support: Support;
  /** The names of its numbers. */
  numbers: string[];
}

/** The first two are the next two with zeros, under the names by which they are known. */
const KINDS: Record<string, Kind> = {
  clamped: { label: "Clamped", support: { dirichlet: [0, 0] }, numbers: [] },
  free: { label: "Free", support: { traction: [0, 0] }, numbers: [] },
  dirichlet: { label: "Displacement", support: { dirichlet: [0, 0] }, numbers: ["u₁", "u₂"] },
  traction: { label: "Traction", support: { traction: [0, 0] }, numbers: ["t₁", "t₂"] },
  normalTraction: { label: "Normal traction", support: { normalTraction: 0 }, numbers: ["n·σn"] },
  roller: { label: "Roller", support: { roller: 0 }, numbers: ["u·n"] },
};

interface Props {
  label: string;
  help?: string;
  condition?: Support;
  set: Commit<Support | undefined>;
  /** Offers to have no condition, under this name. */
  none?: string;
  /** The boundary is the holes' edges, which cannot have rollers. */
  rims?: boolean;
}

export function SupportFields({ label, help, condition, set, none, rims }: Props) {
  // Fields that are being filled in must not vanish when both happen to be zero.
  const [opened, setOpened] = useState<string>();
  const [key = "none", given] = Object.entries(condition ?? {}).find(([, data]) => data !== undefined) ?? [];
  const values: Value[] = [given ?? []].flat();
  const plain = values.length === 2 && values.every((value) => value === 0) && opened !== key;
  const kind = plain ? (key === "dirichlet" ? "clamped" : "free") : key;
  const choices = Object.entries(KINDS).flatMap(([id, each]) => (rims && id === "roller" ? [] : [[id, each.label]]));
  const choose = (chosen: string) => {
    if (!notifyIfRefused(set(KINDS[chosen]?.support))) setOpened(chosen);
  };
  const names = KINDS[kind]?.numbers ?? [];
  return (
    <div className="control support">
      <Labelled label={label}>
        <Select
          label={`${label} support`}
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
      {help && <p className="help">{help}</p>}
    </div>
  );
}
