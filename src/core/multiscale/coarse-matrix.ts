// A coarse matrix as a sum of dense elements. It knows nothing of the equation, so flow and transport use it too.

import { type ElementMatrix, type ElementWriter, patternOf } from "../linalg/elements";
import { gather, type Matrix, product, rowRange } from "../linalg/matrix";
import { analyse, type Plan } from "../linalg/plan";

/** The coarse unknowns that meet on a cell or an interface, and a point near it for nested dissection. */
export interface CoarseStencil {
  unknowns: number[];
  place: number[];
}

/** One dense term of a coarse matrix, with a column for each of its unknowns. */
export interface CoarseTerm extends CoarseStencil {
  matrix: Matrix;
  /** The test function of each row, where only some of `unknowns` have one here. */
  rows?: number[];
}

export interface CoarseMatrix {
  plan: Plan;
  matrix: ElementMatrix;
}

/** The matrix whose elements are written only when the factorisation reaches them, and so are never all stored. */
export function lazyCoarseMatrix(
  size: number,
  stencils: CoarseStencil[],
  write: ElementWriter,
  roles?: Uint8Array,
): CoarseMatrix {
  const elements = stencils.map(({ unknowns }) => unknowns);
  const pattern = patternOf(size, elements);
  const places = Float64Array.from(stencils.flatMap(({ place }) => place));
  return { plan: analyse(pattern, places, roles), matrix: { pattern, write } };
}

/** The sum of some terms. `roles` may mark unknowns whose values are given. */
export function coarseMatrix(size: number, terms: CoarseTerm[], roles?: Uint8Array): CoarseMatrix {
  const write: ElementWriter = (e, out, offset) => {
    const { unknowns, rows, matrix } = terms[e];
    if (!rows) return out.set(matrix.data, offset);
    const n = unknowns.length;
    out.fill(0, offset, offset + n * n);
    for (const [k, row] of rows.entries()) out.set(rowRange(matrix, k, k + 1).data, offset + unknowns.indexOf(row) * n);
  };
  return lazyCoarseMatrix(size, terms, write, roles);
}

/** b − Ax, for iterative refinement. */
export function coarseResidual(terms: CoarseTerm[], b: Float64Array, x: Float64Array): Float64Array {
  const residual = b.slice();
  for (const { unknowns, rows = unknowns, matrix } of terms) {
    const image = product(matrix, gather(x, unknowns));
    for (const [k, row] of rows.entries()) residual[row] -= image[k];
  }
  return residual;
}
