// The condensed form of CEM-GMsFEM. On a patch, Aψ + Qμ = b and Qᵀψ − θμ = e (Cheung et al. 2018,
// equations 14 and 16, with the constraints imposed in every cell), where θ is 0 for the constrained form
// and 1 for the relaxed one. Eliminating interiors and multipliers per cell leaves a definite skeleton.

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
import { withSharedFactor } from "../../linalg/shared-factor";
import { type CondensedCell, condense } from "../../multiscale/patches/condensed-cell";
import {
  loadColumns,
  type Skeleton,
  type SkeletonCell,
  type SkeletonPatch,
  skeletonLoads,
  skeletonOf,
} from "../../multiscale/patches/skeleton";
import { type Weight, weightedMass } from "../../multiscale/spectral/spectrum";
import type { Operator } from "../../physics/operator";
import { perObject } from "../../runtime/recent";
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

/** Q = Mφ */
export const constraintsOf = ({ operator, weight, modes, kept }: CellInput): Matrix =>
  apply(weightedMass(operator, weight), sliceColumns(modes, 0, kept));

/** Eliminates a cell's multipliers, after `eliminate` has done so with its interior. */
export function reduceCell(
  input: CellInput,
  eliminate = (q: Matrix) => condense(input.operator, input.roles, q),
): CemCell {
  const [{ relaxed }, q] = [input, constraintsOf(input)];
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

export const solveDefinite = ({ plan, outer, matrix }: Skeleton, right: Matrix) =>
  withSharedFactor(plan(outer), matrix, ({ substitute, dropped }) => ({
    ...substitute(right, ["forward", "backward"]),
    dropped,
  }));

/** Solves Tψ_B = b + RG⁻¹e on the skeleton, with ψ_B = 0 on the patch's edge, and recovers the multipliers. */
export function solvePatch(
  patch: SkeletonPatch<ReducedCell>,
  skeleton = skeletonOf(patch),
  solve = (right: Matrix) => solveDefinite(skeleton, right),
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
    force: loads.length === 1 ? force : sliceColumns(force, firsts[k], firsts[k + 1]),
    edge,
    singular: solved.dropped > 0,
  }));
}

/** The nodes of a patch's edge, and for each cell that touches it, the place there of each of its nodes or −1. */
const edgeOf = perObject((outer: Uint8Array) => {
  const nodes = positionsOf(outer, 1);
  const rows = new Int32Array(outer.length).fill(-1);
  for (let k = 0; k < nodes.length; k++) rows[nodes[k]] = k;
  return perObject((maps: Int32Array[]) => {
    const edge = new Int32Array(2 * nodes.length);
    const touching = maps.flatMap((sources, cell) => {
      const targets = gather(rows, sources);
      let touches = false;
      for (let i = 0; i < targets.length; i++) {
        if (targets[i] < 0) continue;
        touches = true;
        edge[2 * targets[i]] = cell;
        edge[2 * targets[i] + 1] = i;
      }
      return touches ? [{ cell, sources, targets }] : [];
    });
    return { nodes, edge, touching };
  });
});

/** ρ = Tψ − b on the patch's edge. */
function edgeForces({ maps, outer }: Skeleton, cells: ReducedCell[], solved: Matrix, right: Matrix) {
  const { nodes, edge, touching } = edgeOf(outer)(maps);
  const parts = touching.map(({ cell, sources, targets }) => ({ matrix: cells[cell].matrix, sources, targets }));
  return { force: someRowsOfProduct(parts, solved, scaled(pickRows(right, nodes), -1)), edge: edge.slice() };
}

export const cemCellTask: Task<CellInput, CemCell> = { name: "cem-cell", label: "Condensing cells", run: reduceCell };

export const cemPatchTask: Task<SkeletonPatch<ReducedCell>, PatchSolution[]> = {
  name: "cem-patch",
  label: "Basis functions",
  run: solvePatch,
};
