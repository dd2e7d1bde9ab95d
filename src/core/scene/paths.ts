// Reads and replaces a field of a scene by its path.
import { type Path, Refusal } from "./refusal";

type Container = Record<string | number, unknown>;

const isContainer = (value: unknown): value is Container => typeof value === "object" && value !== null;

/** Reads `medium.features[0].value` or `medium.features.0.value`. */
export function parsePath(text: string): Path {
  if (!/^[A-Za-z]\w*(\.\w+|\[\d+\])*$/.test(text))
    throw new Refusal(`"${text}" is not a field of a scene, such as method.modes.`);
  return (text.match(/\w+/g) as string[]).map((key) => (/^\d+$/.test(key) ? Number(key) : key));
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (isContainer(value) && Object.hasOwn(value, key) ? value[key] : undefined), root);
}

/** A copy of `root` with one value replaced. Untouched parts are shared. */
export function withValue<T>(root: T, path: Path, value: unknown, depth = 0): T {
  if (depth === path.length) return value as T;
  const key = path[depth];
  const inner = withValue(valueAt(root, [key]), path, value, depth + 1);
  if (!Array.isArray(root)) return { ...(isContainer(root) ? root : {}), [key]: inner } as T;
  if (typeof key !== "number" || key >= root.length) {
    throw new Refusal(`has ${root.length} entries, counted from 0, so there is no entry ${key}.`, path.slice(0, depth));
  }
  return root.map((item, k) => (k === key ? inner : item)) as T;
}
