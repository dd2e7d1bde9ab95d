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
  pickRows,
  rowRange,
  sideBySide,
  sliceColumns,
  stacked,
  transpose,
  zeros,
} from "../../linalg/matrix";
import { type CondensedCell, condense } from "../../multiscale/patches/condensed-cell";
import type { Member } from "../../multiscale/patches/patch";
import type { PatchTask } from "../../multiscale/patches/patch-solver";
import {
  loadColumns,
  type PatchInput,
  type SkeletonMember,
  skeletonLoads,
  skeletonSystem,
} from "../../multiscale/patches/skeleton";
import type { Task } from "../../runtime/runner";

interface CellInput {
  member: Member;
  roles: Uint8Array;
  hats: Matrix;
  /** The columns of `hats` whose vertices are free. */
  free: number[];
}

/** Q = MH(HᵀMH)⁻¹, so that Qᵀw holds the corner values of w's L² projection onto the cell's hats H. */
function projectionWeights({ operator }: Member, hats: Matrix): Matrix {
  const weighted = apply(assembleMatrix(operator.mesh, mass), hats);
  return transpose(solveSemidefinite(multiplyTransposed(hats, weighted), transpose(weighted)));
}

export const lodCellTask: Task<CellInput, CondensedCell> = {
  name: "lod-cell",
  label: "Condensing cells",
  run: ({ member, roles, hats, free }) =>
    condense(member, roles, transpose(pickRows(transpose(projectionWeights(member, hats)), free))),
};

export interface LodMember extends SkeletonMember, Pick<CondensedCell, "r" | "d0"> {
  /** Its free coarse vertices, one per constraint. */
  vertices: number[];
  pureNeumann: boolean;
}

/** Σ alone is singular when a floating domain is one patch. The constraints remove what this lets through. */
const NEARLY_FREE = { dropBelow: 0, lift: 1e-10 };

/** Σp + Rμ = f and Rᵀp − G₀μ = e, by the Schur complement RᵀΣ⁻¹R + G₀, whose dependent rows are filtered. */
function solvePatch(patch: PatchInput<LodMember>): { values: Matrix }[] {
  const { members, loads } = patch;
  const system = skeletonSystem(patch);
  const vertices = [...new Set(members.flatMap((member) => member.vertices))];
  const slots = members.map((member) => member.vertices.map((vertex) => vertices.indexOf(vertex)));
  const count = vertices.length;
  const r = zeros(system.size, count);
  const g0 = zeros(count, count);
  members.forEach((member, k) => {
    const own = multiplyTransposed(member.d0, member.d0);
    slots[k].forEach((slot, j) => {
      addToRows(r, system.maps[k], sliceColumns(member.r, j, j + 1), slot);
      addToRows(g0, slots[k], sliceColumns(own, j, j + 1), slot);
    });
  });
  const firsts = loadColumns(loads);
  const e = zeros(count, firsts[loads.length]);
  for (const [k, { member, values }] of loads.entries())
    addToRows(e, slots[member], rowRange(values, system.maps[member].length, values.rows), firsts[k]);

  const singular = members[0].pureNeumann && !system.outer.includes(1);
  const solved = solveSystem(
    system.plan,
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
    stacked(skeleton, multipliers),
    system.maps.flatMap((map, k) => [...map, ...slots[k].map((slot) => system.size + slot)]),
  );
  return loads.map((_, k) => ({ values: sliceColumns(values, firsts[k], firsts[k + 1]) }));
}

export const lodPatchTask: PatchTask<LodMember, { values: Matrix }> = {
  name: "lod-patch",
  label: "Correctors",
  run: solvePatch,
};
export const lodLiftTask: PatchTask<LodMember, { values: Matrix }> = {
  name: "lod-lift",
  label: "Boundary data",
  run: solvePatch,
};
