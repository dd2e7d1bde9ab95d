import { decodeText } from "../../text";
import type { DataFile } from "../data";
import { isFreeFem, readFreeFem } from "./freefem";
import { isGmsh, readGmsh } from "./gmsh";
import { isMedit, readMedit } from "./medit";

export { type MeshFacts, meshFacts } from "./facts";

/** The mesh in a Gmsh, Medit or FreeFEM file, or undefined if the content is none of these. */
export function readMesh(bytes: Uint8Array): DataFile | undefined {
  const plain = narrowed(bytes);
  if (isGmsh(plain)) return readGmsh(plain);
  if (isMedit(plain)) return readMedit(plain);
  if (isFreeFem(plain)) return readFreeFem(plain);
  return undefined;
}

/** The bytes without a byte-order mark, and as UTF-8 if they are UTF-16 that starts as a mesh does. */
function narrowed(bytes: Uint8Array): Uint8Array {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  if (!bytes.subarray(0, 4).includes(0)) return bytes;
  const text = decodeText(bytes.subarray(0, 4096));
  const head = new TextEncoder().encode(text);
  const wide = isGmsh(head) || isMedit(head) || /^\s*\d+\s+\d+\s+\d/.test(text);
  return wide ? new TextEncoder().encode(decodeText(bytes)) : bytes;
}
