// The part of a row's key that names the sweep, and that stays the same from one release to the next.
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { hashOf } from "../core/linalg/hash";
import type { Point } from "../core/scene/figures";
import { withParameters } from "../core/scene/values";
import { sceneSchema } from "../core/study/catalogue/registry";
import type { Scene } from "../core/study/scene/load";
import version1 from "./sweep-key-v1.json";

/**
 * The fields that version 0.1.0 hashed even at their defaults, for each part of a scene that had defaults. It took
 * the first list that held every changed field. This is a record of that version, so nothing is ever added to it.
 */
const HASHED: Partial<Record<string, string[]>> = version1;

/** The fields of an object that enter the key: those that version 0.1.0 hashed, and then any other that was changed. */
function hashedFields(given: Record<string, unknown>, { shape }: z.ZodObject, name: string): string[] {
  const changed = Object.keys(given).filter(
    (key) => !isDeepStrictEqual(given[key], shape[key].safeParse(undefined).data),
  );
  const lists = HASHED[given.type ? `${name} ${given.type}` : name]?.map((list) => ["type", ...list.split(" ")]) ?? [];
  const known = changed.filter((key) => lists.at(-1)?.includes(key));
  const hashed = lists.find((list) => known.every((key) => list.includes(key))) ?? [];
  return [...new Set([...hashed, ...changed])].filter((key) => key in given);
}

/** A part of a scene, held by the field `name`, with only the fields that enter the key. */
function hashedPart(part: unknown, schema: unknown, name: string): unknown {
  if (typeof part !== "object" || part === null) return part;
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return hashedPart(part, schema.unwrap(), name);
  if (schema instanceof z.ZodUnion) {
    const matching = schema.options.find((option) => z.safeParse(option, part).success);
    return hashedPart(part, matching, name);
  }
  if (schema instanceof z.ZodArray) return (part as unknown[]).map((item) => hashedPart(item, schema.element, name));
  const given = part as Record<string, unknown>;
  if (schema instanceof z.ZodRecord)
    return Object.fromEntries(Object.keys(given).map((key) => [key, hashedPart(given[key], schema.valueType, name)]));
  if (!(schema instanceof z.ZodObject)) return part;
  const fields = hashedFields(given, schema, name);
  return Object.fromEntries(fields.map((key) => [key, hashedPart(given[key], schema.shape[key], key)]));
}

/** The hash of what all rows of a sweep share. A new option, at any depth, leaves it alone while it has its default. */
export function sweepKey(scene: Scene, reference: boolean, place?: Point, schema: z.ZodType = sceneSchema): string {
  const hashed = withParameters(scene.parameters, () => hashedPart(scene, schema, "scene"));
  return hashOf(JSON.stringify([hashed, reference, place]));
}
