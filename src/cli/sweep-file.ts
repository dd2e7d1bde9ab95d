import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import type * as z from "zod";
import { type CsvValue, csvLines, parseCsv } from "../core/io/csv";
import { decodeText } from "../core/io/text";
import { valueAt } from "../core/scene/paths";
import { Refusal } from "../core/scene/refusal";
import { methodEntry, PROBLEMS } from "../core/study/registry";
import type { Scene } from "../core/study/scene";
import { onFile } from "./files";

const LARGEST_RESUMED = 200e6;

/** The options that earlier releases hashed for each problem and method, in their order then, the oldest first. */
const EARLIER_OPTIONS: Record<string, string[][]> = {
  diffusion: [
    ["source", "boundary"],
    ["source", "boundary", "holes"],
  ],
  "advection-diffusion": [["source", "velocity", "boundary"]],
  cem: [["modes", "layers", "form", "weight", "eigenBoundary", "threshold", "weightScale", "overrides"]],
  fine: [[], ["elements", "penalty"]],
  fem: [[]],
  msfem: [
    [],
    [
      "edges",
      "order",
      "margin",
      "normalization",
      "outside",
      "averaged",
      "dirichletEdges",
      "operator",
      "test",
      "bubbles",
      "bubbleWeight",
      "stabilization",
      "supgDiffusion",
    ],
  ],
  gmsfem: [["modes", "snapshots", "partitionOfUnity", "weight", "threshold", "weightScale", "overrides"]],
};

function asAtFirst(given: { type: string }, schema: z.ZodObject): object {
  const defaults = schema.parse({ type: given.type });
  const changed = Object.entries(given).filter(([key, value]) => !isDeepStrictEqual(value, defaults[key]));
  const keys = EARLIER_OPTIONS[given.type]?.find((known) => changed.every(([key]) => known.includes(key)));
  return keys ? Object.fromEntries(["type", ...keys].map((key) => [key, valueAt(given, [key])])) : given;
}

/** Files are resumed by a hash of the scene, which must not change when the format gains a field with a default. */
export const withoutLaterDefaults = (scene: Scene): object => ({
  ...scene,
  problem: asAtFirst(scene.problem, PROBLEMS[scene.problem.type].options),
  method: asAtFirst(scene.method, methodEntry(scene.method.type).options),
});

export interface SweepOutput {
  /** The keys of the rows that are there already. */
  done: Set<string>;
  write(row: CsvValue[]): void;
}

export function standardOutput(header: string[]): SweepOutput {
  const write = (row: CsvValue[]) => void process.stdout.write(csvLines([row]));
  write(header);
  return { done: new Set(), write };
}

/**
 * Opens a sweep's file, keeping the rows that an earlier run finished. A row ends in its key, which names
 * its scene and settings; the part before the colon is `base`, and tells this study's rows from another's.
 */
export function resumedFile(path: string, header: string[], base: string): SweepOutput {
  const refuse = (reason: string) =>
    new Refusal(`${path} ${reason}, so it cannot be resumed. Choose another --out, or remove it.`);
  const stats = existsSync(path) ? statSync(path) : undefined;
  if (stats && stats.size > LARGEST_RESUMED) throw refuse(`is larger than ${LARGEST_RESUMED / 1e6} MB`);
  const bytes = stats?.isFile() ? onFile(path, "read", () => readFileSync(path)) : Buffer.alloc(0);
  const text = decodeText(bytes).replace(/\r\n?/g, "\n");
  const fresh = csvLines([header]).startsWith(text);
  const {
    rows: [found, ...rows],
    delimiter,
  } = parseCsv(fresh ? csvLines([header]) : text);
  // A spreadsheet may have changed the delimiter or moved columns, so new rows follow the file's own layout.
  const plain = (name: string) => name.trim().toLowerCase();
  const sources = (found ?? []).map((name) => header.map(plain).indexOf(plain(name)));
  const absent = header.find((_, k) => !sources.includes(k));
  if (absent) throw refuse(`has no column "${absent}"`);

  const keys = rows.map((row) => row[sources.indexOf(header.length - 1)]?.trim() ?? "");
  // An interruption can tear the last row, and no other.
  const torn = !text.endsWith("\n") && keys.length > 0 && !keys[keys.length - 1].endsWith(";");
  if (torn) keys.pop();
  if (!keys.every((key) => key.endsWith(";"))) throw refuse("has a row without a key");
  if (keys.some((key) => !key.startsWith(`${base}:`))) throw refuse("holds results for another scene or other options");

  const kept = fresh
    ? csvLines([header])
    : torn
      ? text.slice(0, text.lastIndexOf("\n") + 1)
      : text.replace(/\n?$/, "\n");
  if (!bytes.equals(Buffer.from(kept))) onFile(path, "write", () => writeFileSync(path, kept));
  return {
    done: new Set(keys),
    write: (row) => appendFileSync(path, csvLines([sources.map((k) => row[k])], delimiter)),
  };
}
