// What a reader is given: a file's bytes, a way to the files that it names, and what a person has said about it.
import { Refusal } from "../../scene/refusal";
import type { NumberType } from "./bytes";
import { LARGEST_FILE, LARGEST_UNPACKED } from "./data";

/** How the values lie in a file that has no header. */
export interface RawLayout {
  /** With x running fastest. */
  shape?: number[];
  type?: NumberType;
  bigEndian?: boolean;
  /** Bytes to pass over at the start. */
  offset?: number;
}

/** Gives a file's bytes, or undefined if it is not there. The path leads down from the first file, with "/" between its parts. */
export type Folder = (path: string) => Promise<Uint8Array | undefined>;

export interface Surroundings {
  /** The file's name, without folders. */
  name?: string;
  folder?: Folder;
  layout?: RawLayout;
}

export interface Source {
  bytes: Uint8Array;
  name: string;
  layout: RawLayout;
  /** The bytes of a file that this one names. Throws `MissingFile` if it is not there. */
  companion(path: string): Promise<Uint8Array>;
}

/** A file is named that was not given. The app asks for it. */
export class MissingFile extends Refusal {
  constructor(
    readonly file: string,
    outside = false,
  ) {
    super(
      outside
        ? `It names the file "${file}", and files outside its own folder are not read. Put a copy of that beside it.`
        : `It needs the file "${file}", which was not found. Put that beside it.`,
    );
  }
}

/** Raw values cannot be read until a person says how they lie. The app asks for that. */
export class MissingLayout extends Refusal {}

const MOST_COMPANIONS = 5000;

/** A path as a file writes it, in its plain form. One that leaves the first file's folder is undefined. */
export function pathBelow(written: string): string | undefined {
  if (/^([a-z]:|[\\/~])|\0/i.test(written)) return undefined;
  const parts: string[] = [];
  for (const part of written.split(/[\\/]/)) {
    if (part === "..") {
      if (parts.pop() === undefined) return undefined;
    } else if (part && part !== ".") parts.push(part);
  }
  return parts.join("/");
}

// A plain view, because slicing one of Node's Buffers does not copy.
const plain = (bytes: Uint8Array) => new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);

export function sourceOf(bytes: Uint8Array, { name = "", folder, layout = {} }: Surroundings): Source {
  let [count, total] = [0, bytes.length];
  async function companion(written: string): Promise<Uint8Array> {
    if (++count > MOST_COMPANIONS) throw new Refusal(`It names more than the limit of ${MOST_COMPANIONS} other files.`);
    const shown = written.slice(0, 200);
    // A file from elsewhere must not make us read the rest of the disk, so a path that leads away counts by its name alone.
    const below = pathBelow(written);
    const path = below ?? pathBelow(written.replace(/^.*[\\/:]/s, ""));
    const found = path ? await folder?.(path) : undefined;
    if (!found) throw new MissingFile(shown, below === undefined);
    if (found.length > LARGEST_FILE)
      throw new Refusal(`"${shown}" is larger than the limit of ${LARGEST_FILE / 1e6} MB.`);
    total += found.length;
    if (total > LARGEST_UNPACKED)
      throw new Refusal(`With the files that it names, it is larger than the limit of ${LARGEST_UNPACKED / 1e6} MB.`);
    return plain(found);
  }
  return { bytes: plain(bytes), name, layout, companion };
}
