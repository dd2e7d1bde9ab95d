import type { BackgroundMesh } from "../mesh/background";
import type { Grid } from "../mesh/grid";
import type { Lattice } from "../mesh/lattice";
import type { Mesh } from "../mesh/mesh";
import { cellCentres } from "../mesh/mesh";
import type { Partition } from "../mesh/partition";
import type { Formula } from "../scene/terms";
import { valueAtPoint } from "./checked";

/** The meshes on which a problem is posed. An equation samples its coefficients and loads on these. */
export interface Domain {
  grid: Grid;
  backgroundMesh: BackgroundMesh;
  lattice: Lattice;
  /** The fine cells that holes leave. */
  mesh: Mesh;
  /** The number of each of those cells in the background mesh. */
  kept: Int32Array;
  /** 1 at the cells in holes, if those are penalised instead of being cut out. */
  penalised?: Uint8Array;
  partition: Partition;
  /** No Dirichlet or Robin condition fixes the solution's level, so a steady solution is taken with zero mean. */
  pureNeumann: boolean;
}

/** A formula's value at the centre of each fine cell. `formulaOn` may give each cell another formula. */
export function atCellCentres({ mesh, kept }: Domain, formulaOn: (cell: number) => Formula): Float64Array {
  const centres = cellCentres(mesh);
  return Float64Array.from(kept, (_, c) =>
    valueAtPoint(formulaOn(c), centres.subarray(c * mesh.dimension, (c + 1) * mesh.dimension)),
  );
}
