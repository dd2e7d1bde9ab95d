import { useState } from "react";
import type { BoundaryName } from "../../core/scene/boundary-names";
import { sideNames } from "../../core/scene/boundary-names";
import { dimensionOf } from "../../core/scene/geometry";
import type { Control } from "../../core/scene/options";
import { valueAt, withValue } from "../../core/scene/paths";
import { same } from "../../core/scene/same";
import type { Scene } from "../../core/study/scene/load";
import { revivedCondition } from "../../store/editing/returning";
import { edit, setValue } from "../../store/editing/scene";
import { capitalised } from "../../store/wording/complaints";
import type { FieldsProps } from "./ConditionFields";
import { ConditionFields, SupportFields, WallFields } from "./ConditionFields";
import { Check } from "./inputs";

/** One of a problem's sets of boundary conditions. */
export interface Boundary {
  /** The option that holds it. */
  key: string;
  control: Control;
  /** Whether its name shows, because the problem has another. */
  named: boolean;
  /** The letter of what it holds. */
  unknown: string;
}

const conditionsOf = ({ problem }: Scene, { key }: Boundary) =>
  valueAt(problem, [key]) as Record<BoundaryName, object> & { groups?: Record<string, object> };

/** `at` is where the condition lies within the boundary's option. */
type AnyFieldsProps = FieldsProps & { boundary: Boundary; at: string[] };

function AnyFields({ boundary: { key, control, unknown }, at, ...given }: AnyFieldsProps) {
  const switchTo = (fresh?: object) => given.set(revivedCondition(["problem", key, ...at], fresh));
  const props = { ...given, switchTo };
  if (control.kind === "supports") return <SupportFields {...props} />;
  if (control.kind === "flows") return <SupportFields {...props} flows />;
  if (control.kind === "walls") return <WallFields {...props} />;
  return <ConditionFields {...props} unknown={unknown} />;
}

interface Props {
  scene: Scene;
  boundary: Boundary;
}

const withCondition = (scene: Scene, { key }: Boundary, names: readonly BoundaryName[], condition?: object) =>
  names.reduce((changed, name) => withValue(changed, ["problem", key, name], condition), scene);

/** One condition, given to all the named boundaries. */
export function ConditionControl({
  scene,
  boundary,
  names,
  ...texts
}: Props & { label: string; names: readonly BoundaryName[]; help?: string }) {
  return (
    <AnyFields
      {...texts}
      boundary={boundary}
      at={[names[0]]}
      rims={names.includes("perforations")}
      upright={names[0] === "left" || names[0] === "right"}
      condition={conditionsOf(scene, boundary)[names[0]]}
      set={(condition) => edit((before) => withCondition(before, boundary, names, condition))}
    />
  );
}

/** Longer lists are edited as JSON. */
const MOST_GROUPS_SHOWN = 30;

function GroupConditions({ scene, boundary }: Props) {
  const { mesh } = scene;
  const given = Object.entries(conditionsOf(scene, boundary).groups ?? {});
  const offered = (mesh.cells === "imported" && mesh.data?.lineGroups.slice(0, MOST_GROUPS_SHOWN)) || [];
  const names = [...new Set([...offered.map(({ name }) => name), ...given.map(([name]) => name)])];
  return names.map((name) => (
    <AnyFields
      key={name}
      boundary={boundary}
      at={["groups", name]}
      label={`“${name}”`}
      help="One of the mesh's groups of lines. A condition here replaces that of the sides or rims."
      none="as sides, rims"
      condition={given.find(([other]) => other === name)?.[1]}
      set={(condition) => {
        const groups = [...given.filter(([other]) => other !== name), ...(condition ? [[name, condition]] : [])];
        return setValue(["problem", boundary.key, "groups"], groups.length ? Object.fromEntries(groups) : undefined);
      }}
    />
  ));
}

export function BoundaryControl({ scene, boundary }: Props) {
  const sides = sideNames(dimensionOf(scene));
  const [wanted, setWanted] = useState(false);
  const { label, help, kind } = boundary.control;
  const conditions = conditionsOf(scene, boundary);
  // An elastic body or a fluid seldom has the same condition on all sides.
  const unlike = kind === "supports" || kind === "flows";
  const apart = unlike || wanted || sides.some((side) => !same(conditions[side], conditions.left));
  const separate = (on: boolean) => {
    setWanted(on);
    if (!on) edit((before) => withCondition(before, boundary, sides, conditions.left));
  };
  return (
    <>
      {boundary.named && <h3>{label}</h3>}
      {(apart ? sides.map((side) => [side]) : [sides]).map((names) => (
        <ConditionControl
          key={String(names)}
          scene={scene}
          boundary={boundary}
          label={apart ? capitalised(names[0]) : "Sides"}
          names={names}
          help={help}
        />
      ))}
      {!unlike && <Check label="Set each side apart" checked={apart} set={separate} />}
      <GroupConditions scene={scene} boundary={boundary} />
    </>
  );
}
