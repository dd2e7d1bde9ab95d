// Element correctors of Målqvist and Peterseim (2014) on condensed cells. The constraint I_H w = 0 at
// a vertex sums a term from each cell around it, so the multipliers are eliminated per patch.

import { assembleMatrix } from "../../fem/assembly";
import { mass } from "../../fem/forms";
import { solveSemidefinite } from "../../linalg/cholesky";
import { multiply, multiplyTransposed, symmetricProduct } from "../../linalg/dense";
import { apply } from "../../linalg/elements";
import {
  addScaled,
  addToRows,
  type Matrix,
  pickColumns,
  pickRows,
  rowRange,
  scaled,
  sliceColumns,
  stacked,
  transpose,
  zeros,
} from "../../linalg/matrix";
import { type HeldFactor, withSharedFactor } from "../../linalg/shared-factor";
import { CondensedBasis, type CondensedCell, condense } from "../../multiscale/patches/condensed-cell";
import { zeroedAt } from "../../multiscale/patches/extension";
import {
  loadColumns,
  type Skeleton,
  type SkeletonCell,
  type SkeletonPatch,
  skeletonLoads,
  skeletonOf,
} from "../../multiscale/patches/skeleton";
import { type Operator, stiffness } from "../../physics/operator";
import { digest } from "../../runtime/digest";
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

/** With Σ = UᵀU on the patch, Y = U⁻ᵀR and the constraints' Schur complement YᵀY + G₀. */
function constraintsOf({ cells, slots }: LodPatch, { size, maps }: Skeleton, factor: HeldFactor) {
  const count = new Set(slots.flat()).size;
  const [r, schur] = [zeros(size, count), zeros(count, count)];
  cells.forEach((cell, k) => {
    const own = multiplyTransposed(cell.d0, cell.d0);
    slots[k].forEach((slot, j) => {
      addToRows(r, maps[k], sliceColumns(cell.r, j, j + 1), slot);
      addToRows(schur, slots[k], sliceColumns(own, j, j + 1), slot);
    });
  });
  const y = factor.substitute(r, ["forward"]);
  addScaled(schur.data, 1, symmetricProduct(y, y).data);
  return { y, schur };
}

/** The constraints of the last patch, since the data's correctors are solved straight after the basis's. */
let last: { key: string; y: Matrix; schur: Matrix } | undefined;

/** Σp + Rμ = f and Rᵀp − G₀μ = e, by the Schur complement RᵀΣ⁻¹R + G₀, whose dependent rows are filtered. */
function solvePatch(patch: LodPatch): { values: Matrix }[] {
  const { loads, slots } = patch;
  const system = skeletonOf(patch);
  const firsts = loadColumns(loads);
  const solve = (factor: HeldFactor) => {
    const key = digest({ ...patch, loads: undefined });
    if (last?.key !== key) last = { key, ...constraintsOf(patch, system, factor) };
    const { y, schur } = last;
    const swept = factor.substitute(skeletonLoads(system, loads), ["forward"]);
    const mismatch = multiplyTransposed(y, swept);
    for (const [k, { cell, values }] of loads.entries())
      addToRows(mismatch, slots[cell], scaled(rowRange(values, system.maps[cell].length, values.rows), -1), firsts[k]);
    const multipliers = solveSemidefinite(schur, mismatch);
    addScaled(swept.data, -1, multiply(y, multipliers).data);
    return stacked([factor.substitute(swept, ["backward"]), multipliers]);
  };
  const singular = patch.pureNeumann && !system.outer.includes(1);
  const solved = withSharedFactor(system.plan(system.outer), system.matrix, solve, singular ? NEARLY_FREE : undefined);
  const rows = new Int32Array(system.matrix.pattern.unknowns.length + slots.flat().length);
  let next = 0;
  system.maps.forEach((map, k) => {
    rows.set(map, next);
    next += map.length;
    for (const slot of slots[k]) rows[next++] = system.size + slot;
  });
  const values = pickRows(solved, rows);
  return loads.map((_, k) => ({ values: sliceColumns(values, firsts[k], firsts[k + 1]) }));
}

export const lodPatchTask: Task<LodPatch, { values: Matrix }[]> = {
  name: "lod-patch",
  label: "Correctors",
  run: solvePatch,
};
