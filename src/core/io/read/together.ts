// Files that a person hands over together, such as a deck and the files that it includes.
import { Refusal } from "../../scene/refusal";
import { decodeText } from "../text";
import { checkFileSize, type DataFile } from "./data";
import { readData } from "./index";
import { MissingFile, MissingLayout, type RawLayout } from "./source";

export interface Handed {
  /** With the folders that it was dropped in, and "/" between. */
  path: string;
  blob: Blob;
}

export interface Reading {
  /** The file that was opened, by its place in the list. */
  first: number;
  file?: DataFile;
  /** Why it cannot be imported yet, and what would help: more files, or these facts about its layout. */
  lack?: { reason: string; files?: boolean; fields?: (keyof RawLayout)[] };
}

/** What shows that a file leads the others, from the surest sign down. */
const LEADS = [
  /^[ \t]*(RUNSPEC|ElementDataFile|data ?file:)/im,
  /^[ \t]*INCLUDE\b/m,
  /^[ \t]*(DIMENS|SPECGRID)\b/m,
  /^[ \t]*PERMX\b/m,
  // A TIFF, beside the file that describes it.
  /^(II[*+]|MM.[*+])/,
];

async function leaderOf(files: Handed[]): Promise<number> {
  const ranks = await Promise.all(
    files.map(async ({ blob }) => {
      const start = decodeText(new Uint8Array(await blob.slice(0, 65536).arrayBuffer()));
      return [...LEADS, /^/].findIndex((pattern) => pattern.test(start));
    }),
  );
  return ranks.indexOf(Math.min(...ranks));
}

const nameOf = (path: string) => path.slice(path.lastIndexOf("/") + 1);

/** A path without its "." and "..", as parts in lower case from the name back. */
function partsOf(path: string): string[] {
  const parts: string[] = [];
  for (const part of path.toLowerCase().split("/")) {
    if (part === "..") parts.shift();
    else if (part && part !== ".") parts.unshift(part);
  }
  return parts;
}

/** The file whose path ends most like the wanted one. Files that are dropped one by one have lost their folders. */
function bestMatch(files: Handed[], wanted: string[]): Handed | undefined {
  const scores = files.map(({ path }) => {
    const parts = partsOf(path);
    const same = parts.findIndex((part, k) => part !== wanted[k]);
    return same < 0 ? parts.length + 0.5 : same;
  });
  const best = Math.max(...scores);
  return best >= 1 && scores.indexOf(best) === scores.lastIndexOf(best) ? files[scores.indexOf(best)] : undefined;
}

async function contentsOf({ path, blob }: Handed): Promise<Uint8Array> {
  checkFileSize(blob.size, path);
  return new Uint8Array(await blob.arrayBuffer());
}

export async function readTogether(files: Handed[], chosen?: number, layout?: RawLayout): Promise<Reading> {
  const first = chosen ?? (files.length > 1 ? await leaderOf(files) : 0);
  const { path } = files[first];
  // One file must not stand for two that have the same name in different folders.
  const used = new Map([[files[first], String(partsOf(path))]]);
  async function folder(named: string) {
    const wanted = partsOf(`${path}/../${named}`);
    const found = bestMatch(files, wanted);
    if (!found || (used.get(found) ?? String(wanted)) !== String(wanted)) return undefined;
    used.set(found, String(wanted));
    return contentsOf(found);
  }
  try {
    const file = await readData(await contentsOf(files[first]), { name: nameOf(path), folder, layout });
    const unused = files.filter((each) => !used.has(each)).map((each) => nameOf(each.path));
    if (unused.length)
      file.notes.push(
        `It makes no use of ${unused.slice(0, 3).join(", ")}${unused.length > 3 ? ` or ${unused.length - 3} more` : ""}.`,
      );
    const missing = file.arrays[0]?.obstacles?.find((obstacle) => obstacle.missing);
    return missing ? { first, lack: { reason: missing.reason, files: true } } : { first, file };
  } catch (error) {
    if (error instanceof MissingFile) return { first, lack: { reason: error.message, files: true } };
    if (error instanceof MissingLayout) return { first, lack: { reason: error.message, fields: error.fields } };
    // Among several files, another may be the one to open.
    if (error instanceof Refusal && (files.length > 1 || layout)) return { first, lack: { reason: error.message } };
    throw error;
  }
}
