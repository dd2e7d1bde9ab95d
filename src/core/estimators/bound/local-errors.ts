// The local problems of the error bound, one on each coarse cell.
import { solveSystem } from "../../linalg/cholesky";
import { multiplyTransposed } from "../../linalg/dense";
import { apply, connectedPieces, diagonalOf } from "../../linalg/elements";
import { asColumn, type Matrix, sideBySide } from "../../linalg/matrix";
import { HELD } from "../../linalg/plan";
import { cellPatch, GluedPatch } from "../../multiscale/patches/patch";
import { isZero } from "../../physics/fields";
import { naturalStiffness, type Operator, stiffness } from "../../physics/operator";
import type { Task } from "../../runtime/runner";

/** Whether Robin boundaries or penalised holes take flux out of a cell. */
export const absorbs = ({ robin, reaction }: Operator): boolean => !isZero(robin) || Boolean(reaction?.some(Boolean));

/** How much each node loses to those where u is 1. */
export function absorption(operator: Operator): Float64Array {
  // Without κ, so that its rounding does not pass for a loss.
  const bare = { ...operator, kappa: operator.kappa.map(() => 0), tensor: undefined, lines: undefined };
  return apply(stiffness(bare), asColumn(new Float64Array(operator.fixed.length).fill(1))).data;
}

/** Fixes the stiffest node of each piece that has no Dirichlet node and loses no flux. */
function pinned(operator: Operator, fixed: Uint8Array): Uint8Array {
  const { count, piece } = connectedPieces(operator.mesh.cells);
  const lost = absorbs(operator) ? absorption(operator) : undefined;
  const diagonal = diagonalOf(stiffness(operator));
  const [pins, tied] = [new Int32Array(count).fill(-1), new Uint8Array(count)];
  for (let i = 0; i < piece.length; i++) {
    if (fixed[i] || lost?.[i]) tied[piece[i]] = 1;
    if (pins[piece[i]] < 0 || diagonal[i] > diagonal[pins[piece[i]]]) pins[piece[i]] = i;
  }
  const roles = fixed.slice();
  for (const [k, pin] of pins.entries()) if (!tied[k]) roles[pin] = HELD;
  return roles;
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
    const errors = solveSystem(new GluedPatch(cellPatch(operator)).plan(pinned(operator, fixed)), matrix, loads);
    const all = sideBySide([known, errors]);
    const lossy = absorbs(operator);
    const products = lossy ? multiplyTransposed(all, apply(matrix, all)) : undefined;
    // Constants have no energy, and a large one would only cost digits.
    const level = all.data.slice(0, all.columns);
    for (let k = 0; k < all.data.length; k++) all.data[k] -= level[k % all.columns];
    const energies = multiplyTransposed(all, apply(naturalStiffness(operator), all));
    return products ? { errors, products, energies } : { errors, products: energies };
  },
};
