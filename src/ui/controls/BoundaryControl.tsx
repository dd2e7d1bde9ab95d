import { useState } from "react";
import type { Condition } from "../../core/scene/boundary";
import type { BoundaryName } from "../../core/scene/boundary-names";
import { withValue } from "../../core/scene/paths";
import type { Scene } from "../../core/study/scene";
import { edit } from "../../store/scene";
import { Check, type Commit, Labelled, Select, TextInput } from "./inputs";

const KINDS = { dirichlet: "u =", neumann: "κ ∂u/∂n =", robin: "Robin" };
const SIDES = ["left", "right", "bottom", "top"] as const;

interface FieldsProps {
  label: string;
  help?: string;
  condition?: Condition;
  set: Commit<Condition | undefined>;
  /** Offers to have no condition, under this name. */
  none?: string;
}

export function ConditionFields({ label, help, condition, set, none }: FieldsProps) {
  const { dirichlet, neumann, robin } = condition ?? {};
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
          choices={none ? { none, ...KINDS } : KINDS}
          commit={(chosen) => set(of(chosen, 0))}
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
        <Labelled label="α" help="κ ∂u/∂n + αu is the value above.">
          <TextInput label={`${label} α`} value={robin.alpha} commit={(alpha) => set({ robin: { ...robin, alpha } })} />
        </Labelled>
      )}
    </>
  );
}

interface Props {
  scene: Scene;
  label: string;
  names: readonly BoundaryName[];
  help?: string;
}

/** One condition, given to all the named boundaries. */
export function ConditionControl({ scene, label, names, help }: Props) {
  const set = (condition?: Condition) =>
    edit((before) =>
      names.reduce((changed, name) => withValue(changed, ["problem", "boundary", name], condition), before),
    );
  return <ConditionFields label={label} help={help} condition={scene.problem.boundary[names[0]]} set={set} />;
}

/** Longer lists are edited as JSON. */
const MOST_GROUPS_SHOWN = 30;

function GroupConditions({ scene: { mesh, problem } }: { scene: Scene }) {
  const given = Object.entries(problem.boundary.groups ?? {});
  const offered = (mesh.cells === "imported" && mesh.data?.lineGroups.slice(0, MOST_GROUPS_SHOWN)) || [];
  const names = [...new Set([...offered.map(({ name }) => name), ...given.map(([name]) => name)])];
  return names.map((name, k) => (
    <ConditionFields
      key={name}
      label={`“${name}”`}
      help={
        k === names.length - 1
          ? "The mesh's groups of lines. A condition here replaces that of the sides or rims."
          : undefined
      }
      none="as sides, rims"
      condition={given.find(([other]) => other === name)?.[1]}
      set={(condition) => {
        const groups = [...given.filter(([other]) => other !== name), ...(condition ? [[name, condition]] : [])];
        return edit((before) =>
          withValue(before, ["problem", "boundary", "groups"], groups.length ? Object.fromEntries(groups) : undefined),
        );
      }}
    />
  ));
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
      <GroupConditions scene={scene} />
    </>
  );
}
