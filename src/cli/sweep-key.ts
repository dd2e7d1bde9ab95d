// The part of a row's key that names the sweep, and that stays the same from one release to the next.

import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { hashOf } from "../core/linalg/hash";
import type { Point } from "../core/scene/figures";
import { scopeOf } from "../core/scene/geometry";
import { valueAt } from "../core/scene/paths";
import { withScope } from "../core/scene/values";
import { sceneSchema, VERSION } from "../core/study/catalogue/registry";
import type { Scene } from "../core/study/scene/load";
import type { Setting } from "../core/study/scene/settings";
import { hashed as version1 } from "../core/study/scene/version-1.json";
import { defaultsInVersion1, partName, saysVersion1 } from "../core/study/scene/versions";

/**
 * The fields that version 0.1.0 hashed even at their defaults, for each part of a scene that had defaults. It took
 * the first list that held every changed field. This is a record of that version, so nothing is ever added to it.
 */
const HASHED: Partial<Record<string, string[]>> = version1;

/** The fields of an object that enter the key: those that version 0.1.0 hashed, and then any other that was changed. */
function hashedFields(given: Record<string, unknown>, { shape }: z.ZodObject, name: string, owner: string): string[] {
  // A field counts as changed if it differs from version 1, so a new default cannot hide behind an old key.
  const usual = (key: string) => defaultsInVersion1(name, owner)[key] ?? shape[key].safeParse(undefined).data;
  const changed = Object.keys(given).filter((key) => !isDeepStrictEqual(given[key], usual(key)));
  const lists = HASHED[name]?.map((list) => ["type", ...list.split(" ")]) ?? [];
  const known = changed.filter((key) => lists.at(-1)?.includes(key));
  const hashed = lists.find((list) => known.every((key) => list.includes(key))) ?? [];
  return [...new Set([...hashed, ...changed])].filter((key) => key in given);
}

/** A part of a scene, held by the field `name`, with only the fields that enter the key. */
function hashedPart(part: unknown, schema: unknown, name: string, owner = ""): unknown {
  if (typeof part !== "object" || part === null) return part;
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return hashedPart(part, schema.unwrap(), name, owner);
  if (schema instanceof z.ZodUnion) {
    const matching = schema.options.find((option) => z.safeParse(option, part).success);
    return hashedPart(part, matching, name, owner);
  }
  if (schema instanceof z.ZodArray)
    return (part as unknown[]).map((item) => hashedPart(item, schema.element, name, owner));
  const given = part as Record<string, unknown>;
  if (schema instanceof z.ZodRecord)
    return Object.fromEntries(
      Object.keys(given).map((key) => [key, hashedPart(given[key], schema.valueType, name, owner)]),
    );
  if (!(schema instanceof z.ZodObject)) return part;
  const own = partName(name, given);
  const fields = hashedFields(given, schema, own, owner);
  return Object.fromEntries(fields.map((key) => [key, hashedPart(given[key], schema.shape[key], key, own)]));
}

/**
 * The version in a sweep's key. The key holds every field of the scene, so the version matters only where a row can
 * bring in further defaults: by another type, a whole new part, or a method that is left to the row. Otherwise it is 1,
 * and a sweep survives its scene being saved again in a later version.
 */
export function keyVersion(scene: object, rows: Setting[][]): Scene["version"] {
  const bringsDefaults = ([field, value]: Setting) => field.endsWith(".type") || JSON.stringify(value).includes("{");
  const open = valueAt(scene, ["method"]) === undefined || rows.flat().some(bringsDefaults);
  return open && !saysVersion1(scene) ? VERSION : 1;
}

/** The hash of what all rows of a sweep share. A new option, at any depth, leaves it alone while it has its default. */
export function sweepKey(scene: Scene, reference: boolean, place?: Point, schema: z.ZodType = sceneSchema): string {
  const hashed = withScope(scopeOf(scene), () => hashedPart(scene, schema, "scene"));
  return hashOf(JSON.stringify([hashed, reference, place]));
}
