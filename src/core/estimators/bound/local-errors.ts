// The local problems of the error bound, one on each coarse cell.

import { withPins } from "../../fem/nodal";
import { solveSystem } from "../../linalg/cholesky";
import { apply, diagonalOf } from "../../linalg/elements";
import { asColumn, type Matrix, ones, sideBySide } from "../../linalg/matrix";
import { projected } from "../../linalg/ritz";
import { gluedCell } from "../../multiscale/patches/patch";
import { isZero } from "../../physics/fields";
import { naturalStiffness, type Operator, stiffness } from "../../physics/operator";
import type { Task } from "../../runtime/runner";

/** Whether Robin boundaries or penalised holes take flux out of a cell. */
export const absorbs = ({ robin, reaction }: Operator): boolean => !isZero(robin) || Boolean(reaction?.some(Boolean));

/** How much each node loses to those where u is 1. */
export function absorption(operator: Operator): Float64Array {
  // Without κ, so that its rounding does not pass for a loss.
  const bare = { ...operator, kappa: operator.kappa.map(() => 0), tensor: undefined, lines: undefined };
  return apply(stiffness(bare), asColumn(ones(operator.fixed.length))).data;
}

interface LocalErrorInput {
  operator: Operator;
  /** The Dirichlet nodes that the local problems keep. */
  fixed: Uint8Array;
  /** The solution u, and û − u for a conforming û. */
  known: Matrix;
  /** A column for each equilibration: the cell's residual with its tractions. */
  loads: Matrix;
}

export interface LocalErrors {
  /** w − u for each equilibration, where κ∇w is the balanced flux. */
  errors: Matrix;
  /** a(·,·) between all pairs of the known columns and the errors. */
  products: Matrix;
  /** The same for ∫κ∇u·∇v alone, where the cell absorbs. */
  energies?: Matrix;
}

/** The Neumann problem of Chamoin and Legoll (2018, equation 38). It is solved on the fine grid, or it would be no bound (remark 4.9). */
export const localErrorTask: Task<LocalErrorInput, LocalErrors> = {
  name: "equilibrated-flux",
  label: "Error bound",
  run({ operator, fixed, known, loads }) {
    const matrix = stiffness(operator);
    const lossy = absorbs(operator);
    const roles = withPins(operator.mesh.cells, fixed, lossy ? absorption(operator) : undefined, diagonalOf(matrix));
    const errors = solveSystem(gluedCell(operator).plan(roles), matrix, loads);
    const all = sideBySide([known, errors]);
    const products = lossy ? projected(matrix, all) : undefined;
    // Constants have no energy, and a large one would only cost digits.
    const level = all.data.slice(0, all.columns);
    for (let k = 0; k < all.data.length; k++) all.data[k] -= level[k % all.columns];
    const energies = projected(naturalStiffness(operator), all);
    return products ? { errors, products, energies } : { errors, products: energies };
  },
};
