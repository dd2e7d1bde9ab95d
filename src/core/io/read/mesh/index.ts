// Chooses the reader of a mesh file by its content.
import { withoutMark } from "../bytes";
import type { DataFile } from "../data";
import { Scanner } from "../scanner";
import { isFreeFem, readFreeFem } from "./freefem";
import { readGmsh } from "./gmsh";
import { readMedit } from "./medit";

export { meshFacts } from "./facts";

/** The mesh in a Gmsh, Medit or FreeFEM file, or undefined if the content is none of these. */
export function readMesh(bytes: Uint8Array): DataFile | undefined {
  const plain = withoutMark(bytes);
  const scanner = new Scanner(plain, true);
  const word = scanner.more() ? scanner.word() : "";
  if (["$MeshFormat", "$Comments", "$NOD"].includes(word)) return readGmsh(plain);
  if (word.toLowerCase() === "meshversionformatted") return readMedit(plain);
  return isFreeFem(plain) ? readFreeFem(plain) : undefined;
}
