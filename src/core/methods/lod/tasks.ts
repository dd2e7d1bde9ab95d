// Element correctors of Målqvist and Peterseim (2014) on condensed cells. The constraint I_H w = 0 at
// a vertex sums a term from each cell around it, so the multipliers are eliminated per patch.

import { assembleMatrix } from "../../fem/assembly";
import { mass } from "../../fem/forms";
import { solveSemidefinite, solveSystem } from "../../linalg/cholesky";
import { multiply, multiplyTransposed } from "../../linalg/dense";
import { apply } from "../../linalg/elements";
import {
  addScaled,
  addToRows,
  type Matrix,
  pickColumns,
  pickRows,
  rowRange,
  scaled,
  sideBySide,
  sliceColumns,
  stacked,
  transpose,
  zeros,
} from "../../linalg/matrix";
import { CondensedBasis, type CondensedCell, condense } from "../../multiscale/patches/condensed-cell";
import { zeroedAt } from "../../multiscale/patches/extension";
import {
  loadColumns,
  type SkeletonCell,
  type SkeletonPatch,
  skeletonLoads,
  skeletonOf,
} from "../../multiscale/patches/patch-solver";
import { type Operator, stiffness } from "../../physics/operator";
import type { Task } from "../../runtime/runner";

interface CellInput {
  operator: Operator;
  roles: Uint8Array;
  hats: Matrix;
  /** The columns of `hats` whose vertices are free. Each of them gives one constraint. */
  free: number[];
}

export type LodCell = SkeletonCell & Pick<CondensedCell, "r" | "d0">;

/** Q = MH(HᵀMH)⁻¹, so that Qᵀw holds the corner values of w's L² projection onto the cell's hats H. */
function projectionWeights({ mesh }: Operator, hats: Matrix): Matrix {
  const weighted = apply(assembleMatrix(mesh, mass), hats);
  return transpose(solveSemidefinite(multiplyTransposed(hats, weighted), transpose(weighted)));
}

/** Condenses a cell with its terms of I_H. The `load` of its correctors is −a_K(χ⁰, ·) for each hat χ⁰. */
export const lodCellTask: Task<CellInput, { condensed: CondensedCell; input: LodCell; load: Matrix }> = {
  name: "lod-cell",
  label: "Condensing cells",
  run({ operator, roles, hats, free }) {
    const condensed = condense(operator, roles, pickColumns(projectionWeights(operator, hats), free));
    const load = scaled(apply(stiffness(operator), zeroedAt(hats, operator.fixed)), -1);
    const { sigma, r, d0 } = condensed;
    return { condensed, input: { matrix: sigma, r, d0 }, load: new CondensedBasis(condensed).reduce(load) };
  },
};

export interface LodPatch extends SkeletonPatch<LodCell> {
  /** For each cell, the numbers of its free vertices among those of the patch. */
  slots: number[][];
  pureNeumann: boolean;
}

/** Σ alone is singular when one patch covers a pure Neumann problem. The constraints remove what this lets through. */
const NEARLY_FREE = { dropBelow: 0, lift: 1e-10 };

/** Σp + Rμ = f and Rᵀp − G₀μ = e, by the Schur complement RᵀΣ⁻¹R + G₀, whose dependent rows are filtered. */
function solvePatch(patch: LodPatch): { values: Matrix }[] {
  const { cells, loads, slots } = patch;
  const system = skeletonOf(patch);
  const count = new Set(slots.flat()).size;
  const r = zeros(system.size, count);
  const g0 = zeros(count, count);
  cells.forEach((cell, k) => {
    const own = multiplyTransposed(cell.d0, cell.d0);
    slots[k].forEach((slot, j) => {
      addToRows(r, system.maps[k], sliceColumns(cell.r, j, j + 1), slot);
      addToRows(g0, slots[k], sliceColumns(own, j, j + 1), slot);
    });
  });
  const firsts = loadColumns(loads);
  const e = zeros(count, firsts[loads.length]);
  for (const [k, { cell, values }] of loads.entries())
    addToRows(e, slots[cell], rowRange(values, system.maps[cell].length, values.rows), firsts[k]);

  const singular = patch.pureNeumann && !system.outer.includes(1);
  const solved = solveSystem(
    system.plan(system.outer),
    system.matrix,
    sideBySide([r, skeletonLoads(system, loads)]),
    singular ? NEARLY_FREE : undefined,
  );
  const [responses, skeleton] = [sliceColumns(solved, 0, count), sliceColumns(solved, count, solved.columns)];
  const [schur, mismatch] = [multiplyTransposed(r, responses), multiplyTransposed(r, skeleton)];
  addScaled(schur.data, 1, g0.data);
  addScaled(mismatch.data, -1, e.data);
  const multipliers = solveSemidefinite(schur, mismatch);
  addScaled(skeleton.data, -1, multiply(responses, multipliers).data);

  const values = pickRows(
    stacked([skeleton, multipliers]),
    system.maps.flatMap((map, k) => [...map, ...slots[k].map((slot) => system.size + slot)]),
  );
  return loads.map((_, k) => ({ values: sliceColumns(values, firsts[k], firsts[k + 1]) }));
}

export const lodPatchTask: Task<LodPatch, { values: Matrix }[]> = {
  name: "lod-patch",
  label: "Correctors",
  run: solvePatch,
};
