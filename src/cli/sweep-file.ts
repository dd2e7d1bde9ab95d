// A sweep's output: a stream, or a CSV file that an earlier or a concurrent run may have written to.
import { appendFileSync, closeSync, existsSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import Papa from "papaparse";
import { type CsvValue, csvLines, parseCsv } from "../core/io/csv";
import { decodeText } from "../core/io/text";
import { Refusal } from "../core/scene/refusal";
import { onFile } from "./files";
import { extensionOf, inTurn, isStream, print, replaceFiles } from "./output";

const LARGEST_RESUMED = 200e6;

export interface SweepOutput {
  /** Whether the row with this key is there already. */
  has(key: string): boolean;
  /** Writes a row, whose last value is its key. */
  write(row: CsvValue[]): void;
}

function streamed(header: string[], put: (text: string) => void): SweepOutput {
  put(csvLines([header]));
  return { has: () => false, write: (row) => put(csvLines([row])) };
}

export const standardOutput = (header: string[]): SweepOutput => streamed(header, print);

const notResumable = (path: string, reason: string) =>
  new Refusal(`${path} ${reason}, so it cannot be resumed. Choose another --out, or remove it.`);

/** Refuses the rows of another sweep. A key is `base`, which names the sweep, then a colon, the row's hash and a semicolon. */
function checkKeys(path: string, keys: string[], base: string): void {
  if (!keys.every((key) => key.endsWith(";"))) throw notResumable(path, "has a row without a key");
  if (keys.some((key) => !key.startsWith(`${base}:`)))
    throw notResumable(path, "holds results for another scene or other options");
}

/** Leaves the file with every column of the header and with whole rows only, and finds its layout. */
function tidied(path: string, header: string[], base: string, addable: string[]) {
  const stats = existsSync(path) ? statSync(path) : undefined;
  if (stats && stats.size > LARGEST_RESUMED) throw notResumable(path, `is larger than ${LARGEST_RESUMED / 1e6} MB`);
  const bytes = stats ? onFile(path, "read", () => readFileSync(path)) : Buffer.alloc(0);
  const text = decodeText(bytes).replace(/\r\n?/g, "\n");
  const opening = csvLines([header], extensionOf(path) === "tsv" ? "\t" : ",");
  const fresh = opening.startsWith(text);
  const {
    rows: [found = [], ...rows],
    delimiter,
  } = parseCsv(fresh ? opening : text);
  // A spreadsheet may have changed the delimiter or moved columns, so new rows follow the file's own layout.
  const plain = (name: string) => name.trim().toLowerCase();
  const absent = header.filter((name) => !found.map(plain).includes(plain(name)));
  const needed = absent.find((name) => !addable.includes(name));
  if (needed) throw notResumable(path, `has no column "${needed}"`);
  // New columns go before `failure`, so that a row still ends in its key.
  const at = found.map(plain).indexOf("failure");
  if (absent.length)
    for (const row of [found, ...rows]) row.splice(at, 0, ...absent.map((name) => (row === found ? name : "")));
  const sources = found.map((name) => header.map(plain).indexOf(plain(name)));

  const keyOf = (row: string[]) => row[sources.indexOf(header.length - 1)]?.trim() ?? "";
  const keys = rows.map(keyOf);
  // An interruption can tear the last row, and no other.
  const torn = !text.endsWith("\n") && keys.length > 0 && !keys[keys.length - 1].endsWith(";");
  if (torn) keys.pop();
  checkKeys(path, keys, base);

  const whole = fresh ? opening : torn ? text.slice(0, text.lastIndexOf("\n") + 1) : text.replace(/\n?$/, "\n");
  // The old cells are copied as they stand, since `csvLines` would take a negative number's text for a formula.
  const kept = absent.length
    ? `${Papa.unparse([found, ...rows.slice(0, keys.length)], { delimiter, newline: "\n" })}\n`
    : whole;
  if (!bytes.equals(Buffer.from(kept))) replaceFiles([[path, kept]]);
  return {
    done: new Set(keys),
    size: Buffer.byteLength(kept),
    lineOf: (row: CsvValue[]) => csvLines([sources.map((k) => row[k])], delimiter),
    keysIn: (lines: string) =>
      parseCsv(csvLines([found], delimiter) + lines)
        .rows.slice(1)
        .map(keyOf),
  };
}

/** Whether a file that can be resumed has a row of the sweep that `base` names. */
export const holdsSweep = (path: string, base: string): boolean =>
  onFile(path, "write", () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile() || isStream(path) || stats.size > LARGEST_RESUMED) return false;
    return decodeText(readFileSync(path)).includes(`${base}:`);
  });

function bytesBetween(path: string, from: number, to: number): Buffer {
  const [bytes, file] = [Buffer.alloc(to - from), openSync(path, "r")];
  readSync(file, bytes, 0, bytes.length, from);
  closeSync(file);
  return bytes;
}

/**
 * Opens a sweep's file, keeping the rows that an earlier run finished. Other sweeps may be writing to it too,
 * so each looks at what has been added before it solves a row, and again before it writes one.
 * The file may lack the `addable` columns, as one from an earlier release does. They stay blank in its old rows.
 */
export function resumedFile(path: string, header: string[], base: string, addable: string[]): SweepOutput {
  const onOwn = <T>(work: () => T) => onFile(path, "write", work);
  if (isStream(path)) return streamed(header, (text) => onOwn(() => appendFileSync(path, text)));
  let file = onOwn(() => inTurn(path, () => tidied(path, header, base, addable)));
  const catchUp = () => {
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    if (size === file.size) return;
    const added = size > file.size ? decodeText(bytesBetween(path, file.size, size)) : "";
    const keys = added.endsWith("\n") ? file.keysIn(added) : [];
    if (keys.length && keys.every((key) => key.startsWith(`${base}:`))) {
      for (const key of keys) file.done.add(key);
      file.size = size;
    } else file = tidied(path, header, base, addable);
  };
  const whenCurrent = <T>(work: () => T): T =>
    onOwn(() =>
      inTurn(path, () => {
        catchUp();
        return work();
      }),
    );
  return {
    has: (key) => file.done.has(key) || whenCurrent(() => file.done.has(key)),
    write: (row) =>
      whenCurrent(() => {
        if (!file.done.has(String(row.at(-1)))) appendFileSync(path, file.lineOf(row));
      }),
  };
}
