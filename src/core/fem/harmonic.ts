import { solveSystem } from "../linalg/cholesky";
import { apply, type ElementMatrix } from "../linalg/elements";
import { addScaled, type Matrix } from "../linalg/matrix";
import { analyse, type Plan } from "../linalg/plan";
import { type Mesh, orderingCentres } from "../mesh/mesh";
import { assembleMatrix } from "./assembly";
import { laplace } from "./forms";

/** Keeps each column on the nodes that the plan holds, and makes it solve Au = 0 on the others. */
export function harmonicExtension(plan: Plan, matrix: ElementMatrix, values: Matrix): Matrix {
  const correction = solveSystem(plan, matrix, apply(matrix, values));
  return { ...values, data: addScaled(values.data.slice(), -1, correction.data) };
}

/** The same for the plain Laplacian, from the nodes marked in `held`. */
export const laplaceExtension = (mesh: Mesh, held: Uint8Array, values: Matrix): Matrix =>
  harmonicExtension(analyse(mesh.cells, orderingCentres(mesh), held), assembleMatrix(mesh, laplace), values);
