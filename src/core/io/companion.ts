// Imported data that are too large for a document or a link are kept in a companion file. A scene in memory always has
// its data, so only the code that writes or opens a document knows of this.
//
// The file holds the document's packed lists end to end, each still compressed. In the document, a list's "zlib" gives
// way to the file's name, the file's checksum and the list's place in it. Nothing here opens a file by that name.

import * as z from "zod";
import { hashOf } from "../linalg/hash";
import { type Path, Refusal } from "../scene/refusal";
import { bytesOfBase64 } from "../scene/stored";
import { validate } from "../scene/validate";
import { latin1 } from "./read/bytes";
import { joined } from "./read/components";
import { checkFileSize } from "./read/data";
import { COMPANION_EXTENSION, fitsDocument } from "./text";

const referenceSchema = z.looseObject({
  file: z
    .string()
    .max(255)
    .regex(/^[^/\\:\p{C}]+\.mesodata$/u, `must be the name of a ${COMPANION_EXTENSION} file, without a folder.`),
  checksum: z.string(),
  bytes: z.tuple([z.int().min(0), z.int().min(0)]),
});

type Reference = z.output<typeof referenceSchema>;

export interface Companion {
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
}

/** Nothing in a valid document lies deeper than this, and what does is left for the loader to refuse. */
const DEEPEST = 12;

/** A document in which each packed list that has a certain field is replaced. */
function withLists(
  part: unknown,
  field: string,
  replace: (list: object, path: Path) => object,
  path: Path = [],
): unknown {
  if (typeof part !== "object" || part === null || path.length > DEEPEST) return part;
  if (Array.isArray(part))
    return typeof part[0] === "number" ? part : part.map((item, k) => withLists(item, field, replace, [...path, k]));
  if (field in part && "length" in part && "type" in part) return replace(part, path);
  return Object.fromEntries(
    Object.entries(part).map(([key, value]) => [key, withLists(value, field, replace, [...path, key])]),
  );
}

/** The packed text of each different list. The steps of a lesson share theirs. */
function textsIn(document: unknown): string[] {
  const texts = new Set<string>();
  withLists(document, "zlib", (list) => texts.add((list as { zlib: string }).zlib));
  return [...texts];
}

export const hasData = (document: object): boolean => textsIn(document).length > 0;

/** Refuses data that could not be read back. Base64 takes four characters for three bytes. */
export const checkDataSize = (document: object): void =>
  checkFileSize(
    0.75 * textsIn(document).reduce((size, { length }) => size + length, 0),
    "The packed copy of these data",
  );

const CHUNK = 1 << 20;

/** It goes piece by piece, so that the kernels' heap stays small. */
const checksumOf = (bytes: Uint8Array): string =>
  hashOf(
    ...Array.from({ length: Math.ceil(bytes.length / CHUNK) }, (_, k) => bytes.subarray(k * CHUNK, (k + 1) * CHUNK)),
  ).replace(".", "-");

/** A document without its data, and the file for them. Its name has the checksum, so other data never replace it. */
export function keptApart(whole: object, stem: string): { document: object; companion: Companion } {
  checkDataSize(whole);
  const texts = textsIn(whole);
  const parts = texts.map(bytesOfBase64);
  const bytes = parts.length ? joined(parts) : new Uint8Array();
  const checksum = checksumOf(bytes);
  const file = `${stem.replace(/[/\\:\p{C}]/gu, "-").slice(0, 60)}.${checksum}${COMPANION_EXTENSION}`;
  const ends = [0];
  for (const { length } of parts) ends.push(ends[ends.length - 1] + length);
  const document = withLists(whole, "zlib", (list) => {
    const { zlib, ...rest } = list as { zlib: string };
    const k = texts.indexOf(zlib);
    return { ...rest, file, checksum, bytes: ends.slice(k, k + 2) };
  });
  return { document: document as object, companion: { name: file, bytes } };
}

/** A document as it can be stored: whole if that is within the limit, and otherwise with a companion. */
export function storable(whole: object, stem: string, indent?: number): { document: object; companion?: Companion } {
  const fits = fitsDocument(JSON.stringify(whole, null, indent));
  return fits || !hasData(whole) ? { document: whole } : keptApart(whole, stem);
}

/** The name of the companion that a document needs, if any. */
export function companionNamedIn(document: unknown): string | undefined {
  const names = new Set<string>();
  withLists(document, "file", (list, path) => names.add(validate(referenceSchema, list, path).file));
  if (names.size > 1)
    throw new Refusal(
      `A scene can keep its data in only one file, and this names ${[...names].slice(0, 2).join(" and ")}.`,
    );
  return [...names][0];
}

/** The document with the data of its companion back in it. Any other file is refused. */
export function withData(document: unknown, bytes: Uint8Array): unknown {
  const actual = checksumOf(bytes);
  const texts = new Map<string, string>();
  let unused = bytes.length;
  const textOf = ({ file, checksum, bytes: [start, end] }: Reference, path: Path): string => {
    if (checksum !== actual)
      throw new Refusal(
        `${file} has changed since this scene was saved, or is another file. Get it again from where the scene came from.`,
      );
    const known = texts.get(`${start} ${end}`);
    if (known !== undefined) return known;
    // Lists do not overlap, so a small document cannot multiply its companion.
    unused -= end - start;
    if (end < start || end > bytes.length || unused < 0)
      throw new Refusal(`these are not the bytes of a list in ${file}.`, [...path, "bytes"]);
    const text = btoa(latin1(bytes.subarray(start, end)));
    texts.set(`${start} ${end}`, text);
    return text;
  };
  return withLists(document, "file", (list, path) => {
    const reference = validate(referenceSchema, list, path);
    const { file, checksum, bytes: place, ...rest } = reference;
    return { ...rest, zlib: textOf(reference, path) };
  });
}
