// Cache keys. A key is a digest of all the arguments of a stage, so that no input can be forgotten.
import { hashOf } from "../linalg/hash";

/**
 * Each object is digested once. A patch of 81 cells therefore costs 81 look-ups, however large the cells are. The
 * price is one rule: whatever has been given to a stage or returned by one is never changed afterwards.
 */
const digests = new WeakMap<object, string>();
let functionCount = 0;

function describe(value: object): string {
  // A closure's captured variables cannot be read, so a function equals only itself.
  if (typeof value === "function") return `function ${functionCount++}`;
  if (value instanceof Map || value instanceof Set) return describe([...value]);
  let text = "";
  if (Array.isArray(value)) {
    for (let k = 0; k < value.length; k++) text += `${digest(value[k])},`;
    return `[${text}]`;
  }
  for (const key in value) {
    const own = value[key as keyof object];
    if (own !== undefined) text += `${key}:${digest(own)},`;
  }
  return `{${text}}`;
}

/** A description up to this length serves as its own digest, which is quicker than hashing and remembering it. */
const SHORT = 100;

/** A short text that is equal for values with equal content, and otherwise different. */
export function digest(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value === null || (typeof value !== "object" && typeof value !== "function")) return String(value);
  let known = digests.get(value);
  if (known !== undefined) return known;
  if (ArrayBuffer.isView(value)) {
    known = value.constructor.name + hashOf(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  } else {
    const text = describe(value);
    if (text.length <= SHORT && typeof value === "object") return text;
    known = hashOf(text);
  }
  digests.set(value, known);
  return known;
}

/** The digest of an object, if one has been worked out and remembered. */
export const knownDigest = (value: object): string | undefined => digests.get(value);

/** The key of a task's output. The digests of the output's parts are paths that start with it. */
export const taskKey = (name: string, input: unknown): string => hashOf(name, digest(input));

/** The key of the output that a digest names a part of, or else the digest itself. */
export const rootOf = (known: string): string => known.split("/", 1)[0];

/** Lets `key` stand for a value's content. The result of a pure function is known by the call that made it. */
export function identify(value: unknown, key: string): void {
  if (typeof value === "object" && value !== null && !digests.has(value)) digests.set(value, key);
}

/** A list that is only a hint to a stage. It must not affect the result, and so is no part of the key. */
export function asHint<Item>(items: Item[]): Item[] {
  const hint = [...items];
  identify(hint, "hint");
  return hint;
}

/** Identifies every part of a task's result, so that passing a large matrix to the next task does not hash it. */
export function identifyParts(value: unknown, key: string): void {
  if (typeof value !== "object" || value === null || digests.has(value)) return;
  digests.set(value, key);
  if (ArrayBuffer.isView(value) || (Array.isArray(value) && typeof value[0] === "number")) return;
  for (const name in value) identifyParts(value[name as keyof object], `${key}/${name}`);
}
