// Cholesky for symmetric operators and LU for the others, behind one set of calls.

import { backward, factorise, forward, solveExtension, solveSystem } from "../linalg/cholesky";
import type { ElementMatrix } from "../linalg/elements";
import { apply } from "../linalg/elements";
import { backwardLu, factoriseLu, forwardLu, solveGeneral } from "../linalg/lu";
import type { Matrix } from "../linalg/matrix";
import { difference } from "../linalg/matrix";
import type { Plan } from "../linalg/plan";

export const solveDirect = (plan: Plan, matrix: ElementMatrix, b: Matrix, advected: boolean): Matrix =>
  advected ? solveGeneral(plan, matrix, b) : solveSystem(plan, matrix, b);

/** The Schur complement on the plan's kept unknowns, and the sweeps down to them and back. */
export function eliminate(plan: Plan, matrix: ElementMatrix, advected: boolean) {
  if (advected) {
    const { factor, schur } = factoriseLu(plan, matrix);
    return {
      schur,
      dropped: factor.dropped,
      smallestPivot: factor.smallestPivot,
      forward: (b: Matrix) => forwardLu(factor, b),
      backward: (b: Matrix) => backwardLu(factor, b),
    };
  }
  const { factor, schur } = factorise(plan, matrix);
  return {
    schur,
    dropped: factor.dropped,
    smallestPivot: factor.smallestPivot,
    forward: (b: Matrix) => forward(factor, b),
    backward: (b: Matrix) => backward(factor, b),
  };
}

/** The functions that equal `values` at the plan's Dirichlet unknowns, and that the matrix takes to zero at the others. */
export const extension = (plan: Plan, matrix: ElementMatrix, values: Matrix, nonsymmetric = false): Matrix =>
  nonsymmetric
    ? difference(values, solveGeneral(plan, matrix, apply(matrix, values)))
    : solveExtension(plan, matrix, values);
