import { choiceNamed, methodOf } from "../../core/study/catalogue/choices";
import type { SceneInput } from "../../core/study/scene/load";
import { choiceInVersion1 } from "../../core/study/scene/versions";

export type Method = NonNullable<SceneInput["method"]>;

/** A named variant of a method as format version 1 has it, with some options changed. */
export function variant(id: string, changes: object = {}): Method {
  const choice = choiceNamed(id);
  if (!choice) throw new Error(`There is no method "${id}".`);
  return { ...methodOf(choiceInVersion1(choice)), ...changes };
}

export const cem = (modes: number | "auto", layers: number | "all" | "auto", changes: object = {}): Method => ({
  type: "cem",
  modes,
  layers,
  ...changes,
});

/** A scene with a named variant as its method. */
export function solvedBy(scene: SceneInput, id: string, changes?: object): SceneInput {
  return { ...scene, method: variant(id, changes) };
}

export const msfem = (edges = "linear", changes: object = {}) => ({ type: "msfem", edges, ...changes }) as Method;
