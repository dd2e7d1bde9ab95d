import { assembleLoad } from "../../fem/assembly";
import { hashOf } from "../../linalg/hash";
import { gather } from "../../linalg/matrix";
import type { Mesh } from "../../mesh/mesh";
import type { Operator } from "../../physics/operator";
import { compile } from "../../scene/expression";

/**
 * A piece of a medium on a mesh of its own, near the origin. Its facets name its own four sides, or holes.
 * Nodes that belong to no cell are allowed.
 */
export interface Sample extends Pick<Operator, "mesh" | "kappa" | "tensor"> {
  /** 1 at the cells to average over. Left out, it is all of them. */
  block?: Uint8Array;
}

export type Medium = Pick<Sample, "kappa" | "tensor">;

export const sampleKey = ({ mesh, kappa, tensor = [], block }: Sample): string =>
  hashOf(
    mesh.points,
    mesh.cells.starts,
    mesh.cells.unknowns,
    mesh.facets,
    `${mesh.spacing}`,
    kappa,
    block ?? "",
    ...tensor,
  );

/** The medium of the listed cells, which may repeat. */
export function mediumAt({ kappa, tensor }: Medium, cells: Int32Array): Medium {
  const own = (values: Float64Array) => gather(values, cells, new Float64Array(cells.length));
  return { kappa: own(kappa), tensor: tensor?.map(own) };
}

/** With natural conditions everywhere. */
export const operatorOf = (mesh: Mesh, { kappa, tensor }: Medium): Operator => ({
  mesh,
  kappa,
  tensor,
  robin: new Float64Array(0),
  fixed: new Uint8Array(mesh.cells.size),
});

/** ∫v for each nodal function. */
export function nodeAreas(mesh: Mesh): Float64Array {
  const areas = new Float64Array(mesh.cells.size);
  assembleLoad(areas, mesh, [0, 0], compile(1));
  return areas;
}
