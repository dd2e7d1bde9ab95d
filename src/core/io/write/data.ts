// What the writers take, and how they encode text.

import { joined } from "../read/components";

/** Triangles, quadrilaterals or hexahedra. Cell c has the nodes `corners[starts[c]]` up to `corners[starts[c + 1]]`. */
export interface PlainMesh {
  dimension: number;
  /** The coordinates of each node in turn. */
  points: Float64Array;
  starts: Int32Array;
  corners: Int32Array;
}

export type Named = Record<string, Float64Array | Int32Array>;

/** A wrong length would give a file that opens and misleads. */
export function checkLengths(arrays: Named, length: number): void {
  for (const [name, values] of Object.entries(arrays))
    if (values.length !== length) throw new Error(`"${name}" has ${values.length} values, not ${length}.`);
}

const CHUNK = 2 ** 16;

/** The shortest text that reads back as the same double. */
export const exact = (value: number): string => (Object.is(value, -0) ? "-0" : String(value));

/** UTF-8 of the pieces, encoded a chunk at a time because a file may be longer than the longest string. */
export function encodePieces(pieces: Iterable<string>): Uint8Array<ArrayBuffer> {
  const encoder = new TextEncoder();
  const parts: Uint8Array<ArrayBuffer>[] = [];
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK) continue;
    parts.push(encoder.encode(chunk));
    chunk = "";
  }
  return joined([...parts, encoder.encode(chunk)]);
}
