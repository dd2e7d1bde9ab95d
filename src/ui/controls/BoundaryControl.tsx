import { useState } from "react";
import type { Condition } from "../../core/scene/boundary";
import type { BoundaryName } from "../../core/scene/boundary-names";
import { withValue } from "../../core/scene/paths";
import type { Scene } from "../../core/study/scene";
import { edit } from "../../store/scene";
import { Check, Labelled, Select, TextInput } from "./inputs";

const KINDS = { dirichlet: "u =", neumann: "κ ∂u/∂n =", robin: "Robin" };
const SIDES = ["left", "right", "bottom", "top"] as const;

interface Props {
  scene: Scene;
  label: string;
  names: readonly BoundaryName[];
  help?: string;
}

/** One condition, given to all the named boundaries. */
export function ConditionControl({ scene, label, names, help }: Props) {
  const { dirichlet, neumann, robin } = scene.problem.boundary[names[0]];
  const kind = robin ? "robin" : neumann === undefined ? "dirichlet" : "neumann";
  const set = (condition: Condition) =>
    edit((before) =>
      names.reduce((changed, name) => withValue(changed, ["problem", "boundary", name], condition), before),
    );
  const of = (chosen: keyof typeof KINDS, value: number | string) =>
    chosen === "robin" ? { robin: { alpha: robin?.alpha ?? 1, value } } : { [chosen]: value };
  return (
    <>
      <Labelled label={label} help={robin ? undefined : help}>
        <Select label={`${label} condition`} value={kind} choices={KINDS} commit={(chosen) => set(of(chosen, 0))} />
        <TextInput
          label={`${label} value`}
          value={dirichlet ?? neumann ?? robin?.value}
          commit={(value) => set(of(kind, value))}
        />
      </Labelled>
      {robin && (
        <Labelled label="α" help="κ ∂u/∂n + αu is the value above.">
          <TextInput label={`${label} α`} value={robin.alpha} commit={(alpha) => set({ robin: { ...robin, alpha } })} />
        </Labelled>
      )}
    </>
  );
}

export function BoundaryControl({ scene, help }: { scene: Scene; help: string }) {
  const [wanted, setWanted] = useState(false);
  const { boundary } = scene.problem;
  const apart = wanted || SIDES.some((side) => JSON.stringify(boundary[side]) !== JSON.stringify(boundary.left));
  const separate = (on: boolean) => {
    setWanted(on);
    if (!on)
      edit((before) =>
        SIDES.reduce((changed, side) => withValue(changed, ["problem", "boundary", side], boundary.left), before),
      );
  };
  return (
    <>
      {apart ? (
        SIDES.map((side) => (
          <ConditionControl
            key={side}
            scene={scene}
            label={side[0].toUpperCase() + side.slice(1)}
            names={[side]}
            help={side === "top" ? help : undefined}
          />
        ))
      ) : (
        <ConditionControl scene={scene} label="Sides" names={SIDES} help={help} />
      )}
      <Check label="Set each side apart" checked={apart} set={separate} />
    </>
  );
}
