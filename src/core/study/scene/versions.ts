// What a scene of format version 1 means. The versions have the same fields, and differ only in their defaults.
import { dimensionIn } from "../../scene/geometry";
import { valueAt } from "../../scene/paths";
import { same } from "../../scene/same";
import { type Choice, defaultMethod } from "../catalogue/choices";
import { type Scene, VERSION } from "../catalogue/registry";
// A record of what version 1 meant, so no value in it is ever changed. A new option gets the value that switches it off.
import version1 from "./version-1.json" with { type: "json" };

const { defaults, methods, variants } = version1;

type Fields = Record<string, unknown>;

export const saysVersion1 = (scene: unknown): boolean => valueAt(scene, ["version"]) === 1;

/** The same fields, to be read as version 1 unless they name a version. A list is no scene, and stays as it is. */
export const orVersion1 = <T extends object>(scene: T): T =>
  Array.isArray(scene) ? scene : { ...scene, version: valueAt(scene, ["version"]) ?? 1 };

/** What the record calls a part of a scene: the field that holds it, and its type if it has one. */
export const partName = (field: string, { type }: Fields): string =>
  typeof type === "string" ? `${field} ${type}` : field;

/** The defaults of a part in version 1. Those of a boundary depend on the problem that owns it. */
export const defaultsInVersion1 = (name: string, owner = ""): Fields =>
  (valueAt(defaults, [`${owner} ${name}`]) ?? valueAt(defaults, [name]) ?? {}) as Fields;

/** No valid scene is nested as deeply as this. */
const DEEPEST = 24;

function filled(part: unknown, field: string, owner = "", depth = 0): unknown {
  if (typeof part !== "object" || part === null || depth > DEEPEST) return part;
  if (Array.isArray(part))
    return typeof part[0] === "object" ? part.map((item) => filled(item, field, owner, depth + 1)) : part;
  const name = partName(field, part as Fields);
  const given = Object.entries(part).filter(([, value]) => value !== undefined);
  const fields = { ...structuredClone(defaultsInVersion1(name, owner)), ...Object.fromEntries(given) };
  // People name the groups of a boundary, and such a name says nothing about what it holds.
  const inner = (key: string) => (field === "groups" ? "group" : key);
  return Object.fromEntries(
    Object.entries(fields).map(([key, own]) => [key, filled(own, inner(key), name, depth + 1)]),
  );
}

/** A scene that says version 1, in the present version: whatever it leaves out is written in, as it was then. */
export function migrated(scene: object): object {
  const given = valueAt(scene, ["method"]);
  // Version 1 had no accuracy to ask for, and its fixed counts would keep a method from reaching one.
  const method = typeof valueAt(given, ["accuracy"]) === "number" ? given : filled(given, "method");
  // The recorded vectors have two components, so a solid scene takes only the defaults of its method.
  const solid = dimensionIn(scene) === 3;
  return { ...(solid ? scene : (filled(scene, "scene") as object)), method, version: VERSION };
}

/** Those options of a loaded method that a scene of version 1 must spell out to get the same method. */
export function beyondVersion1(method: Scene["method"]): Fields {
  const old = defaultsInVersion1(partName("method", method));
  return Object.fromEntries(Object.entries(method).filter(([key, value]) => !same(value, old[key])));
}

/** A named variant, with every option as version 1 had it. */
export function choiceInVersion1(choice: Choice): Choice {
  const own = valueAt(variants, [choice.id]) ?? choice.options;
  return { ...choice, options: { ...structuredClone({ ...defaultsInVersion1(`method ${choice.type}`), ...own }) } };
}

/** The method of a scene of version 1 that names none. */
export const methodInVersion1 = (scene: Scene): Scene["method"] =>
  defaultMethod(scene, valueAt(methods, [scene.problem.type]) as string[] | undefined, choiceInVersion1);
