// Discrete harmonic extension: Δu = 0, with u given on some nodes.

import { solveSystem } from "../linalg/cholesky";
import { apply } from "../linalg/elements";
import type { Matrix } from "../linalg/matrix";
import { difference } from "../linalg/matrix";
import { analyse } from "../linalg/plan";
import { type Mesh, orderingCentres } from "../mesh/mesh";
import { assembleMatrix } from "./assembly";
import { laplace } from "./forms";

/** Keeps each column on the nodes marked in `fixed`, and makes it harmonic on the others. */
export function laplaceExtension(mesh: Mesh, fixed: Uint8Array, values: Matrix): Matrix {
  const matrix = assembleMatrix(mesh, laplace);
  const correction = solveSystem(analyse(mesh.cells, orderingCentres(mesh), fixed), matrix, apply(matrix, values));
  return difference(values, correction);
}
