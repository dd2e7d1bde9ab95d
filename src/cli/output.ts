// Where results go. A file is replaced whole or not at all, and a failure to write is always told.
import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  fstatSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, extname } from "node:path";
import { parseCsv } from "../core/io/csv";
import { COMPANION_EXTENSION, decodeText } from "../core/io/text";
import { Refusal } from "../core/scene/refusal";
import { onFile, readBytes } from "./files";

type Contents = string | Uint8Array;

export const STANDARD_OUTPUT = "the standard output";

/** Node's stream does not notice when a disk fills in the middle of a write, so a file is written to directly. */
export function print(contents: Contents): void {
  if (fstatSync(1).isFile()) onFile(STANDARD_OUTPUT, "write", () => writeFileSync(1, contents));
  else process.stdout.write(contents);
}

export const printLine = (text: string): void => print(`${text}\n`);

/** A device or a pipe, such as /dev/stdout, has no contents to keep and cannot be replaced. */
export const isStream = (path: string): boolean => existsSync(path) && !statSync(path).isFile();

/** Writes each file beside its place first, and moves them in only when all are complete. */
export function replaceFiles(files: [path: string, contents: Contents][]): void {
  const staged: [draft: string, place: string][] = [];
  try {
    for (const [path, contents] of files)
      onFile(path, "write", () => {
        if (isStream(path)) return writeFileSync(path, contents);
        const old = statSync(path, { throwIfNoEntry: false });
        if (old) accessSync(path, constants.W_OK);
        // A symbolic link stays a link, and what it points to is replaced.
        const place = old ? realpathSync(path) : path;
        const draft = `${place}.${process.pid}.part`;
        staged.push([draft, place]);
        writeFileSync(draft, contents, { flush: true });
        if (old) chmodSync(draft, old.mode);
      });
    for (const [draft, place] of staged) onFile(place, "write", () => renameSync(draft, place));
  } finally {
    for (const [draft] of staged) rmSync(draft, { force: true });
  }
}

/** A turn lasts for one small write, so a lock this old was left by a process that was killed. */
const ABANDONED_MS = 10_000;

/** Runs `work` while no other Mesoscope uses the file. Making a folder is atomic, on network disks too. */
export function inTurn<T>(path: string, work: () => T): T {
  const lock = `${existsSync(path) ? realpathSync(path) : path}.lock`;
  const release = () => rmSync(lock, { recursive: true, force: true });
  for (let since = performance.now(), holder = 0; ; ) {
    try {
      mkdirSync(lock);
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
    const made = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (made !== holder) [since, holder] = [performance.now(), made];
    if (performance.now() - since > ABANDONED_MS) release();
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  }
  try {
    return work();
  } finally {
    release();
  }
}

export const extensionOf = (path: string): string => extname(path).slice(1).toLowerCase();

/** Names that promise a format which no command writes, or which only an export has. */
const FORMATS = /^(tex|svg|pdf|png|jpe?g|tiff?|html?|xml|xlsx?|ods|parquet|mat|h5|hdf5|np[yz]|vt[uik]|mtx|msh|zip|gz)$/;

/** Refuses to put text under a name that other programs would open as something else. */
export function refuseOtherFormat(path: string, contents: string, alsoRefused: string[] = []): void {
  const extension = extensionOf(path);
  if (FORMATS.test(extension) || alsoRefused.includes(extension))
    throw new Refusal(
      `--out ${path} would hold ${contents}, and not what .${extension} promises. Choose another name.`,
    );
}

export function refuseOverwritingInput(out: string, inputs: string[]): void {
  if (!existsSync(out)) return;
  if (out.endsWith(COMPANION_EXTENSION)) throw new Refusal(`--out would overwrite ${out}, which holds a scene's data.`);
  const { dev, ino } = statSync(out);
  const same = inputs.filter(existsSync).find((input) => statSync(input).dev === dev && statSync(input).ino === ino);
  if (same) throw new Refusal(`--out would overwrite ${same}, which is being read.`);
}

/** The two columns that end every sweep's header. */
export const SWEEP_MARKS = ["failure", "key"];

function holdsSweep(path: string): boolean {
  if (!existsSync(path) || isStream(path)) return false;
  const [header = []] = parseCsv(decodeText(readBytes(path, 0).subarray(0, 1 << 16))).rows;
  return SWEEP_MARKS.every((mark) => header.some((name) => name.trim().toLowerCase() === mark));
}

/** Finds a wrong path before the work, and not after it. An input or a sweep's results are never replaced. */
export function checkOutput(path: string, inputs: string[]): void {
  refuseOverwritingInput(path, inputs);
  if (onFile(path, "write", () => statSync(path, { throwIfNoEntry: false }))?.isDirectory())
    throw new Refusal(`Cannot write ${path}: it is a folder.`);
  if (holdsSweep(path))
    throw new Refusal(`--out would overwrite ${path}, which holds a sweep. Choose another name, or remove it.`);
  onFile(path, "write", () => accessSync(existsSync(path) ? path : dirname(path), constants.W_OK));
}
