import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { type CsvValue, csvLines, parseCsv } from "../core/io/csv";
import { decodeText } from "../core/io/text";
import { Refusal } from "../core/scene/refusal";
import { onFile } from "./files";

const LARGEST_RESUMED = 200e6;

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
  const text = decodeText(bytes);
  const [found, ...rows] = csvLines([header]).startsWith(text) ? [header] : parseCsv(text);
  if (String(found) !== String(header)) throw refuse("has other columns than this sweep");

  const isWhole = (row: string[]) => row.length === header.length && row[row.length - 1].endsWith(";");
  // An interruption can tear the last row, and no other.
  if (rows.length && !isWhole(rows[rows.length - 1])) rows.pop();
  if (!rows.every(isWhole)) throw refuse("has a damaged row");
  const done = new Set(rows.map((row) => row[row.length - 1]));
  if ([...done].some((key) => !key.startsWith(`${base}:`)))
    throw refuse("holds results for another scene or other options");

  const lines = text
    .split(/\r\n|\r|\n/)
    .filter(Boolean)
    .slice(0, rows.length + 1);
  const kept = rows.length ? `${lines.join("\n")}\n` : csvLines([header]);
  if (!bytes.equals(Buffer.from(kept))) onFile(path, "write", () => writeFileSync(path, kept));
  return { done, write: (row) => appendFileSync(path, csvLines([row])) };
}
