// The local problems of the error bound, one on each coarse cell. A task solves those of a batch of cells.

import { withPins } from "../../fem/nodal";
import { solveSystem } from "../../linalg/cholesky";
import { apply, diagonalOf, type ElementMatrix } from "../../linalg/elements";
import { asColumn, type Matrix, ones, sideBySide, zeros } from "../../linalg/matrix";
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
  /** The first node of each cell of the batch, and lastly the number of nodes. */
  starts: Int32Array;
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
  /** a(·,·) between all pairs of the known columns and the errors. Each cell has a row, which holds its matrix of them. */
  products: Matrix;
  /** The same for ∫κ∇u·∇v alone, where some cell absorbs. */
  energies?: Matrix;
}

/**
 * A form between all pairs of columns, with a row for each cell. Constants have no energy, and a large one would only
 * cost digits. So each cell's is taken off, unless the cell loses flux.
 */
function productsByCell(matrix: ElementMatrix, functions: Matrix, starts: Int32Array, lost?: Float64Array): Matrix {
  const { columns } = functions;
  const data = functions.data.slice();
  const products = zeros(starts.length - 1, columns ** 2);
  for (let cell = 0; cell < products.rows; cell++) {
    if (lost && !isZero(lost.subarray(starts[cell], starts[cell + 1]))) continue;
    for (let i = starts[cell]; i < starts[cell + 1]; i++)
      for (let j = 0; j < columns; j++) data[i * columns + j] -= functions.data[starts[cell] * columns + j];
  }
  const images = apply(matrix, { ...functions, data }).data;
  for (let cell = 0, next = 0; cell < products.rows; cell++) {
    const end = starts[cell + 1] * columns;
    for (let a = 0; a < columns; a++) {
      for (let b = 0; b < columns; b++) {
        let total = 0;
        for (let k = starts[cell] * columns; k < end; k += columns) total += data[k + a] * images[k + b];
        products.data[next++] = total;
      }
    }
  }
  return products;
}

/** The Neumann problem of Chamoin and Legoll (2018, equation 38). It is solved on the fine grid, or it would be no bound (remark 4.9). */
export const localErrorTask: Task<LocalErrorInput, LocalErrors> = {
  name: "equilibrated-flux",
  label: "Error bound",
  run({ operator, starts, fixed, known, loads }) {
    const matrix = stiffness(operator);
    const lost = absorbs(operator) ? absorption(operator) : undefined;
    const roles = withPins(operator.mesh.cells, fixed, lost, diagonalOf(matrix));
    const errors = solveSystem(gluedCell(operator).plan(roles), matrix, loads);
    const all = sideBySide([known, errors]);
    const energies = productsByCell(naturalStiffness(operator), all, starts);
    return lost
      ? { errors, products: productsByCell(matrix, all, starts, lost), energies }
      : { errors, products: energies };
  },
};
