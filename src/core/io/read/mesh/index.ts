// Chooses the reader of a mesh file by its content.
import { withoutMark } from "../bytes";
import type { DataFile } from "../data";
import { isFreeFem, readFreeFem } from "./freefem";
import { isGmsh, readGmsh } from "./gmsh";
import { isMedit, readMedit } from "./medit";

export { type MeshFacts, meshFacts } from "./facts";

/** The mesh in a Gmsh, Medit or FreeFEM file, or undefined if the content is none of these. */
export function readMesh(bytes: Uint8Array): DataFile | undefined {
  const plain = withoutMark(bytes);
  if (isGmsh(plain)) return readGmsh(plain);
  if (isMedit(plain)) return readMedit(plain);
  if (isFreeFem(plain)) return readFreeFem(plain);
  return undefined;
}
