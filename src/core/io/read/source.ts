// What a reader is given: a file's bytes, a way to the files that it names, and what a person has said about it.
import { Refusal } from "../../scene/refusal";
import { bytesOf, type NumberType } from "./bytes";
import { checkFileSize, LARGEST_UNPACKED } from "./data";

export const RAW_TYPES: Record<string, NumberType> = {
  uint8: "u1",
  int8: "i1",
  uint16: "u2",
  int16: "i2",
  uint32: "u4",
  int32: "i4",
  uint64: "u8",
  int64: "i8",
  float16: "f2",
  float32: "f4",
  float64: "f8",
};

/** How the values lie in a file that has no header. */
export interface RawLayout {
  /** With x running fastest. */
  shape?: number[];
  type?: NumberType;
  bigEndian?: boolean;
  /** Bytes to pass over at the start. */
  offset?: number;
}

/**
 * Gives the bytes of a file that the first one names, or undefined if it is not there. The path has "/" between its parts.
 * A file from elsewhere must not make us read the rest of the disk, so only files beside or below the first may be given.
 */
type Folder = (path: string) => Promise<Uint8Array | undefined>;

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

const leadsAway = (path: string) => /^([a-z]:|[\\/~])|(^|[\\/])\.\.[\\/]/i.test(path);

/** Files are named that were not given. The app asks for them. */
export class MissingFile extends Refusal {
  constructor(readonly files: string[]) {
    const names = files.slice(0, 8).map((file) => `"${file.slice(0, 200)}"`);
    const listed = names.join(", ") + (files.length > names.length ? ` and ${files.length - names.length} more` : "");
    super(
      (files.length > 1 ? `It needs the files ${listed}, which were` : `It needs the file ${listed}, which was`) +
        ` not found beside it or in a folder below.${files.some(leadsAway) ? " Files outside its own folder are not read." : ""}`,
    );
  }
}

/** The values cannot be read until a person says how they lie. The app asks for those `fields`. */
export class MissingLayout extends Refusal {
  constructor(
    reason: string,
    readonly fields: (keyof RawLayout)[] = ["shape", "type", "bigEndian", "offset"],
  ) {
    super(reason);
  }
}

const MOST_COMPANIONS = 5000;

/** The bytes are given as plain views, because slicing one of Node's Buffers does not copy. */
export function sourceOf(bytes: Uint8Array, { name = "", folder, layout = {} }: Surroundings): Source {
  let [count, total] = [0, bytes.length];
  async function companion(written: string): Promise<Uint8Array> {
    if (++count > MOST_COMPANIONS) throw new Refusal(`It names more than the limit of ${MOST_COMPANIONS} other files.`);

    const path = written.replaceAll("\\", "/");
    const found = /(^|\/)\.{0,2}$|\0/.test(path) ? undefined : await folder?.(path);
    if (!found) throw new MissingFile([written]);
    checkFileSize(found.length, `"${written.slice(0, 200)}"`);
    total += found.length;
    if (total > LARGEST_UNPACKED)
      throw new Refusal(`With the files that it names, it is larger than the limit of ${LARGEST_UNPACKED / 1e6} MB.`);
    return bytesOf(found);
  }
  return { bytes: bytesOf(bytes), name, layout, companion };
}
