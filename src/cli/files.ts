import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import { BYTES_TO_READ, readWork } from "../core/io/open";
import { Refusal } from "../core/scene/refusal";
import type { Scene } from "../core/study/scene";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** Runs a file operation, turning the failures that a person can mend into refusals. */
export function onFile<T>(path: string, verb: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const reason = REASONS[(error as NodeJS.ErrnoException).code ?? ""];
    throw reason ? new Refusal(`Cannot ${verb} ${path}: ${reason}.`) : error;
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

export function readScene(path: string): Promise<Scene> {
  const bytes = readBytes(path, BYTES_TO_READ);
  return inFile(path, async () => (await readWork(bytes)).scene);
}

export function refuseOverwriting(out: string, inputs: string[]): void {
  if (!existsSync(out)) return;
  const { dev, ino } = statSync(out);
  const same = inputs.filter(existsSync).find((input) => statSync(input).dev === dev && statSync(input).ino === ino);
  if (same) throw new Refusal(`--out would overwrite ${same}, which is being read.`);
}
