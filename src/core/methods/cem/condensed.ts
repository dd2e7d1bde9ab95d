// The condensed form of CEM-GMsFEM. On a patch, Aψ + Qμ = b and Qᵀψ − θμ = e (Cheung et al. 2018,
// equations 14 and 16, with the constraints imposed in every cell), where θ is 0 for the constrained form
// and 1 for the relaxed one. Eliminating interiors and multipliers per cell leaves a definite skeleton.

import { solveSystem } from "../../linalg/cholesky";
import { multiply, multiplyTransposed, orthogonalise, solveTriangular } from "../../linalg/dense";
import { apply } from "../../linalg/elements";
import { gatherAndSolve, someRowsOfProduct } from "../../linalg/gathered";
import {
  addScaled,
  gather,
  identity,
  type Matrix,
  ones,
  pickRows,
  positionsOf,
  rowRange,
  scaled,
  sliceColumns,
  stacked,
  transpose,
  transposedProduct,
} from "../../linalg/matrix";
import { type CondensedCell, condense } from "../../multiscale/patches/condensed-cell";
import {
  loadColumns,
  type Skeleton,
  type SkeletonCell,
  type SkeletonPatch,
  skeletonLoads,
  skeletonOf,
} from "../../multiscale/patches/patch-solver";
import { type Weight, weightedMass } from "../../multiscale/spectral/spectrum";
import type { Operator } from "../../physics/operator";
import type { Task } from "../../runtime/runner";

export interface CellInput {
  operator: Operator;
  roles: Uint8Array;
  weight: Weight;
  /** The cell's modes, of which the first `kept` are constraints. */
  modes: Matrix;
  kept: number;
  relaxed: boolean;
}

/** A cell without its interior and its multipliers. Its `matrix` is T = Σ + WWᵀ. */
export interface ReducedCell extends SkeletonCell {
  /** Triangular, with DᵀD = G = G₀ + θI. G⁻¹ is only ever applied by solves with D. */
  d: Matrix;
  /** W = RD⁻¹ */
  w: Matrix;
  /** Qᵀ1: the constant function in the cell's modes. */
  constant: Float64Array;
}

export interface CemCell<Reduced = ReducedCell> {
  condensed: CondensedCell;
  reduced: Reduced;
}

/** Without the penalty G₀ must be definite, so only the modes before the first dependent one can be met. */
function leadingIndependent(cell: CondensedCell): CondensedCell {
  const { columns, data } = cell.d0;
  let count = 0;
  while (count < columns && data[count * (columns + 1)] > 0) count++;
  const [z, q, r, d0] = [cell.z, cell.q, cell.r, cell.d0].map((matrix) => sliceColumns(matrix, 0, count));
  return { ...cell, z, q, r, d0: rowRange(d0, 0, count) };
}

/** Eliminates a cell's multipliers, after `eliminate` has done so with its interior. The constraints are Q = Mφ. */
export function reduceCell(
  { operator, roles, weight, modes, kept, relaxed }: CellInput,
  eliminate = (q: Matrix) => condense(operator, roles, q),
): CemCell {
  const q = apply(weightedMass(operator, weight), sliceColumns(modes, 0, kept));
  const condensed = relaxed ? eliminate(q) : leadingIndependent(eliminate(q));
  const { d0, r, sigma } = condensed;
  const d = relaxed ? orthogonalise(stacked([d0, identity(d0.rows)]), 0).r : d0;
  const wt = solveTriangular(d, transpose(r), true);
  const matrix = multiplyTransposed(wt, wt);
  addScaled(matrix.data, 1, sigma.data);
  const constant = transposedProduct(sliceColumns(q, 0, d.rows), ones(q.rows));
  return { condensed, reduced: { matrix, d, w: transpose(wt), constant } };
}

export interface PatchSolution {
  /** (ψ_B, μ) for one cell after another. */
  values: Matrix;
  /** The force ρ that keeps each node of the patch's edge at zero, a row per node. */
  force: Matrix;
  /** For each of those nodes, a cell of the patch that has it, and then its index in that cell's skeleton. */
  edge: Int32Array;
  /** The patch's matrix was singular or not definite. */
  singular: boolean;
}

/** Solves Tψ_B = b + RG⁻¹e on the skeleton, with ψ_B = 0 on the patch's edge, and recovers the multipliers. */
export function solvePatch(
  patch: SkeletonPatch<ReducedCell>,
  skeleton = skeletonOf(patch),
  solve = (right: Matrix) => solveSystem(skeleton.plan(skeleton.outer), skeleton.matrix, right),
): PatchSolution[] {
  const { cells, loads } = patch;
  // D⁻ᵀe for each load, so that RG⁻¹e = W D⁻ᵀe.
  const pulls = loads.map(({ cell, values }) =>
    solveTriangular(cells[cell].d, rowRange(values, cells[cell].w.rows, values.rows), true),
  );
  const reduced = loads.map(({ cell, values }, k) => {
    const right = multiply(cells[cell].w, pulls[k]);
    addScaled(right.data, 1, values.data.subarray(0, right.data.length));
    return { cell, values: right };
  });
  const right = skeletonLoads(skeleton, reduced);
  const solved = solve(right);
  const { force, edge } = edgeForces(skeleton, cells, solved, right);
  const firsts = loadColumns(loads);
  return loads.map(({ cell }, k) => ({
    // In each cell μ = D⁻¹(Wᵀψ_B − D⁻ᵀe), and only the loaded cell has an e.
    values: gatherAndSolve(
      loads.length === 1 ? solved : sliceColumns(solved, firsts[k], firsts[k + 1]),
      cells.map(({ w, d }, n) => ({ rows: skeleton.maps[n], w, r: d, less: n === cell ? pulls[k] : undefined })),
    ),
    force: sliceColumns(force, firsts[k], firsts[k + 1]),
    edge,
    singular: solved.dropped > 0,
  }));
}

/** ρ = Tψ − b on the patch's edge. */
function edgeForces({ maps, outer }: Skeleton, cells: ReducedCell[], solved: Matrix, right: Matrix) {
  const onEdge = positionsOf(outer, 1);
  const rows = new Int32Array(outer.length).fill(-1);
  for (let k = 0; k < onEdge.length; k++) rows[onEdge[k]] = k;
  const edge = new Int32Array(2 * onEdge.length);
  const parts = maps.flatMap((map, k) => {
    const targets = gather(rows, map);
    let touches = false;
    for (let i = 0; i < targets.length; i++) {
      if (targets[i] < 0) continue;
      touches = true;
      edge[2 * targets[i]] = k;
      edge[2 * targets[i] + 1] = i;
    }
    return touches ? [{ matrix: cells[k].matrix, sources: map, targets }] : [];
  });
  return { force: someRowsOfProduct(parts, solved, scaled(pickRows(right, onEdge), -1)), edge };
}

export const cemCellTask: Task<CellInput, CemCell> = { name: "cem-cell", label: "Condensing cells", run: reduceCell };

export const cemPatchTask: Task<SkeletonPatch<ReducedCell>, PatchSolution[]> = {
  name: "cem-patch",
  label: "Basis functions",
  run: solvePatch,
};
