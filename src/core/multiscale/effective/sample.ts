// Samples: the pieces of a medium on which upscaling and homogenization solve their cell problems.
import { gather } from "../../linalg/matrix";
import type { Mesh } from "../../mesh/mesh";
import { DIFFUSION } from "../../physics/diffusion-forms";
import type { Operator } from "../../physics/operator";

/**
 * A piece of a medium on a mesh of its own, near the origin. Its boundaries are the sides of its own box,
 * and holes. A node may belong to no cell.
 */
export interface Sample extends Pick<Operator, "mesh" | "kappa" | "tensor"> {
  /** 1 at the cells to average over. Left out, it is all of them. */
  block?: Uint8Array;
}

export type Medium = Pick<Sample, "kappa" | "tensor">;

/** The medium of the listed cells, which may repeat. */
export function mediumAt({ kappa, tensor }: Medium, cells: Int32Array): Medium {
  return { kappa: gather(kappa, cells), tensor: tensor?.map((entries) => gather(entries, cells)) };
}

/** Diffusion in a medium, with natural conditions everywhere. */
export const operatorOf = (mesh: Mesh, { kappa, tensor }: Medium): Operator => ({
  forms: DIFFUSION.name,
  mesh,
  kappa,
  tensor,
  robin: new Float64Array(0),
  fixed: new Uint8Array(mesh.cells.size),
});
