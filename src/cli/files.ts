// Reads files, and puts the failures of file operations into words.
import { closeSync, existsSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { companionNamedIn, withData } from "../core/io/companion";
import { BYTES_TO_READ, readDocument } from "../core/io/open";
import { checkFileSize, LARGEST_FILE } from "../core/io/read/data";
import { loadWork } from "../core/io/work";
import { valueAt } from "../core/scene/paths";
import { Refusal } from "../core/scene/refusal";
import { loadScene, type Scene } from "../core/study/scene/load";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENAMETOOLONG: "the name is too long",
};

/** These are no fault of the input, so they are failures and not refusals. */
const FAILURES: Record<string, string> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would pass the limit on its size",
  EIO: "the device reports an error",
};

/** The error of a file operation, in words that name the file and the cause. */
export function explained(error: unknown, path: string, verb: string): Error {
  const { code = "" } = error as NodeJS.ErrnoException;
  if (REASONS[code]) return new Refusal(`Cannot ${verb} ${path}: ${REASONS[code]}.`);
  return FAILURES[code] ? new Error(`Cannot ${verb} ${path}: ${FAILURES[code]}.`) : (error as Error);
}

/** Runs a file operation, turning the failures that a person can mend into refusals. */
export function onFile<T>(path: string, verb: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw explained(error, path, verb);
  }
}

const CHUNK = 1 << 20;

/** Reads at most a little past the limit, since a pipe has no size to ask for. Readers refuse what is too long. */
export function readBytes(path: string, limit: number): Uint8Array {
  return onFile(path, "read", () => {
    const file = path === "-" ? 0 : openSync(path, "r");
    try {
      const parts: Buffer[] = [];
      for (let length = 0, read = -1; read !== 0 && length <= limit; length += read) {
        const part = Buffer.allocUnsafe(CHUNK);
        read = readSync(file, part);
        parts.push(read < CHUNK ? Buffer.from(part.subarray(0, read)) : part);
      }
      return Buffer.concat(parts);
    } finally {
      if (file) closeSync(file);
    }
  });
}

function isBelow(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** The regular file that a path names in a folder or below it, also once links are followed. */
function fileBelow(folder: string, path: string): string | undefined {
  const wanted = resolve(folder, path);
  if (!isBelow(folder, wanted)) return undefined;
  let found = folder;
  for (const part of relative(folder, wanted).split(sep)) {
    if (!statSync(found).isDirectory()) return undefined;
    // Decks that were written on Windows do not keep to their files' capitals.
    const names = existsSync(join(found, part))
      ? [part]
      : readdirSync(found).filter((name) => name.toLowerCase() === part.toLowerCase());
    if (names.length !== 1 || !existsSync(join(found, names[0]))) return undefined;
    found = realpathSync(join(found, names[0]));
    if (!isBelow(folder, found)) return undefined;
  }
  return statSync(found).isFile() ? found : undefined;
}

/** The file that another one names. Standard input has no folder, and so can name none. */
export const fileBeside = (path: string, named: string): string | undefined =>
  path === "-" ? undefined : onFile(named, "read", () => fileBelow(realpathSync(dirname(path)), named));

export function readDataBytes(path: string): Uint8Array {
  if (path !== "-")
    checkFileSize(
      onFile(path, "read", () => statSync(path).size),
      `${path}: the file`,
    );
  return readBytes(path, LARGEST_FILE);
}

function withCompanion(document: unknown, path: string): unknown {
  const name = companionNamedIn(document);
  if (!name) return document;
  const found = fileBeside(path, name);
  if (!found)
    throw new Refusal(`This scene keeps its data in ${name}, which must lie in the same folder, and is missing.`);
  return withData(document, readDataBytes(found));
}

/** Names the file in any refusal that `work` throws. */
export async function inFile<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(`${path}: ${error.message}`) : error;
  }
}

/** The scene in a file. It is returned as it was written, with its version, so that settings can change it before it is judged. */
export function readWrittenScene(path: string): Promise<unknown> {
  const bytes = readBytes(path, BYTES_TO_READ);
  return inFile(path, async () => {
    const document = withCompanion(await readDocument(bytes), path);
    if (valueAt(document, ["mesoscope"]) === undefined) return document;
    const { step } = loadWork(document);
    return valueAt(document, ["scene"]) ?? valueAt(document, ["lesson", "steps", step, "scene"]);
  });
}

export async function readScene(path: string): Promise<Scene> {
  const written = await readWrittenScene(path);
  return inFile(path, () => loadScene(written));
}
