// Reads files, and puts the failures of file operations into words.
import { closeSync, openSync, readSync } from "node:fs";
import { BYTES_TO_READ, readDocument } from "../core/io/open";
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
    const document = await readDocument(bytes);
    if (valueAt(document, ["mesoscope"]) === undefined) return document;
    const { step } = loadWork(document);
    return valueAt(document, ["scene"]) ?? valueAt(document, ["lesson", "steps", step, "scene"]);
  });
}

export async function readScene(path: string): Promise<Scene> {
  const written = await readWrittenScene(path);
  return inFile(path, () => loadScene(written));
}
