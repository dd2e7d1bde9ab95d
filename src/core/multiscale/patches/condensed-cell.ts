// Static condensation of a coarse cell, together with linear constraints on its functions.

import { backward, type Factor, factorise, forward } from "../../linalg/cholesky";
import { writeCongruence } from "../../linalg/congruence";
import { multiply, multiplyTransposed, orthogonalise } from "../../linalg/dense";
import {
  addScaled,
  addToRows,
  asColumn,
  dot,
  equal,
  type Matrix,
  pickRows,
  positionsOf,
  product,
  rowRange,
  scaled,
  stacked,
  transposedProduct,
} from "../../linalg/matrix";
import { FIXED, FREE, KEPT } from "../../linalg/plan";
import type { Model, ModelCell } from "../../physics/model";
import { type Operator, stiffness } from "../../physics/operator";
import type { LocalBasis } from "../space";
import { zeroedAt } from "./extension";
import { gluedCell } from "./patch";

/**
 * A cell with its interior I eliminated, leaving the skeleton B that it shares and the multipliers μ
 * of some constraints Qᵀψ. The interior of a function is then −A_II⁻¹(A_IB ψ_B + Q_I μ).
 */
export interface CondensedCell {
  factor: Factor;
  /** The nodes of B, in the cell's own numbering. */
  skeleton: Int32Array;
  /** Σ = A_BB − A_BI A_II⁻¹ A_IB */
  sigma: Matrix;
  /** Z = U⁻ᵀQ_I, where A_II = UᵀU; zero in other rows. */
  z: Matrix;
  /** R = Q_B − A_BI A_II⁻¹ Q_I */
  r: Matrix;
  /** Triangular, with D₀ᵀD₀ = G₀ = Q_Iᵀ A_II⁻¹ Q_I. Forming G₀ itself would square the contrast's effect. */
  d0: Matrix;
  /** Orthonormal, with Z = QD₀. */
  q: Matrix;
}

/** The role of each of a cell's unknowns: FREE in the interior, FIXED by a Dirichlet constraint, or KEPT in the skeleton. */
export function skeletonRoles({ operator, sharers }: ModelCell, { pureNeumann }: Model): Uint8Array {
  const roles = new Uint8Array(sharers.length);
  for (let i = 0; i < roles.length; i++) roles[i] = operator.fixed[i] ? FIXED : sharers[i] > 1 ? KEPT : FREE;
  // A pure Neumann problem inside one cell has no skeleton, and would have a singular interior.
  if (pureNeumann && roles.length && !roles.includes(KEPT)) roles[0] = KEPT;
  return roles;
}

/** A constraint whose interior part is this near the span of the others depends on them. */
const DEPENDENT = 1e-9;

/** Condenses an operator's own matrix, unless another is given with its plan. */
export function condense(
  operator: Operator,
  roles: Uint8Array,
  constraints: Matrix,
  matrix = stiffness(operator),
  plan = gluedCell(operator).plan(roles),
): CondensedCell {
  const { factor, schur } = factorise(plan, matrix);
  const skeleton = positionsOf(roles, KEPT);
  const swept = forward(factor, constraints);
  const z = zeroedAt(swept, roles);
  const { q, r: d0 } = orthogonalise(z, DEPENDENT);
  return { factor, skeleton, sigma: schur, z, q, d0, r: pickRows(swept, skeleton) };
}

/** A local basis that leaves out part of a cell's interior, and can tell what a load does there. */
export interface InteriorBasis extends LocalBasis {
  interiorSolution(load: Matrix): Matrix;
  bubbleEnergy(load: Matrix): number;
}

/** The local basis of a condensed cell, whose coordinates are (ψ_B, μ). */
export class CondensedBasis implements InteriorBasis {
  readonly size: number;
  private last?: { load: Float64Array; swept: Float64Array };

  constructor(readonly cell: CondensedCell) {
    this.size = cell.skeleton.length + cell.z.columns;
  }

  expand(coordinates: Matrix): Matrix {
    const { factor, skeleton, z } = this.cell;
    const swept = multiply(z, scaled(rowRange(coordinates, skeleton.length, this.size), -1));
    addToRows(swept, skeleton, rowRange(coordinates, 0, skeleton.length));
    return backward(factor, swept);
  }

  /** The diagnosis usually sweeps the load that the solve has just swept, so the last is remembered. */
  private swept(loads: Matrix): Matrix {
    const { factor } = this.cell;
    if (loads.columns > 1) return forward(factor, loads);
    if (!this.last || !equal(this.last.load, loads.data))
      this.last = { load: loads.data.slice(), swept: forward(factor, loads).data };
    return asColumn(this.last.swept.slice());
  }

  reduce(loads: Matrix): Matrix {
    const { skeleton, z } = this.cell;
    const swept = this.swept(loads);
    return stacked([pickRows(swept, skeleton), scaled(multiplyTransposed(z, swept), -1)]);
  }

  /** ψ_BᵀΣψ_B + (D₀μ)ᵀ(D₀μ), with D₀μ formed first to avoid cancellation. */
  writeEnergy(functions: Matrix[], out: Float64Array, offset: number): void {
    writeCongruence({ a: this.cell.sigma, r: this.cell.d0 }, functions, out, offset);
  }

  /** U⁻ᵀb_I, whose squared length is the energy of A_II⁻¹b_I. */
  private interiorSweep(load: Matrix): Matrix {
    const swept = this.swept(load);
    for (const node of this.cell.skeleton) swept.data.fill(0, node * load.columns, (node + 1) * load.columns);
    return swept;
  }

  /** A_II⁻¹b_I: the part of a load's solution that the coordinates cannot express. */
  interiorSolution(load: Matrix): Matrix {
    return backward(this.cell.factor, this.interiorSweep(load));
  }

  /** b_IᵀA_II⁻¹b_I − tᵀG₀⁺t with t = Q_IᵀA_II⁻¹b_I: the energy of the bubble that no function of the local basis can reach. */
  bubbleEnergy(load: Matrix): number {
    const swept = this.interiorSweep(load);
    const { q } = this.cell;
    addScaled(swept.data, -1, product(q, transposedProduct(q, swept.data)));
    return dot(swept.data, swept.data);
  }
}
