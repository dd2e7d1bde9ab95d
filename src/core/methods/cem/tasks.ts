// The condensed form of CEM-GMsFEM. On a patch, Aψ + Qμ = b and Qᵀψ − θμ = e (Cheung et al. 2018,
// equations 14 and 16, with the constraints held in every cell), where θ is 0 for the constrained form
// and 1 for the relaxed one. Eliminating interiors and multipliers per cell leaves a definite skeleton.
import { solveSystem } from "../../linalg/cholesky";
import { multiply, multiplyTransposed, orthogonalise, solveTriangular } from "../../linalg/dense";
import { apply } from "../../linalg/elements";
import { gatherAndSolve, someRowsOfProduct } from "../../linalg/gathered";
import {
  addScaled,
  addTransposedProduct,
  gather,
  identity,
  type Matrix,
  pickRows,
  positionsOf,
  rowRange,
  scaled,
  sliceColumns,
  stacked,
  transpose,
} from "../../linalg/matrix";
import { type CondensedCell, condense } from "../../multiscale/patches/condensed-cell";
import type { Member } from "../../multiscale/patches/patch";
import type { PatchTask } from "../../multiscale/patches/patch-solver";
import {
  type PatchInput,
  type SkeletonMember,
  type SkeletonSystem,
  skeletonLoads,
  skeletonSystem,
} from "../../multiscale/patches/skeleton";
import { type Weight, weightedMass } from "../../multiscale/spectral/spectrum";
import type { Operator } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import { condenseJoined, type Joint } from "./joined";
import { abreast, byTurns, conjugate, solveWaves, waveCell } from "./waves";

interface CellInput {
  member: Member;
  roles: Uint8Array;
  weight: Weight;
  modes: Matrix;
  relaxed: boolean;
  /** Where a penalty joins the cells. */
  joint?: Pick<Joint, "matrix" | "traces">;
  /** For waves, whose `member` is diffusion in the same medium. */
  wave?: Operator;
}

export interface CemCell {
  condensed: CondensedCell;
  /** Triangular, with DᵀD = G = G₀ + θI. G⁻¹ is only ever applied by solves with D. */
  d: Matrix;
  /** W = RD⁻¹ */
  w: Matrix;
  /** T = Σ + WWᵀ */
  t: Matrix;
  /** Qᵀ1: the constant function in the cell's modes. */
  constant: Float64Array;
  damped?: SkeletonMember["damped"];
}

/** Without the penalty G₀ must be definite, so only the modes before the first dependent one can be met. */
function leadingIndependent(cell: CondensedCell): CondensedCell {
  const { columns, data } = cell.d0;
  let count = 0;
  while (count < columns && data[count * (columns + 1)] > 0) count++;
  return {
    ...cell,
    z: sliceColumns(cell.z, 0, count),
    q: sliceColumns(cell.q, 0, count),
    r: sliceColumns(cell.r, 0, count),
    d0: sliceColumns(rowRange(cell.d0, 0, count), 0, count),
  };
}

export const cemCellTask: Task<CellInput, CemCell> = {
  name: "cem-cell",
  label: "Condensing cells",
  run({ member, roles, weight, modes, relaxed, joint, wave }) {
    const q = apply(weightedMass(member.operator, weight), modes);
    const real = wave && waveCell(member, wave, roles);
    const all = joint
      ? condenseJoined(member.operator, joint, q)
      : condense(real?.member ?? member, real?.roles ?? roles, q);
    const condensed = relaxed ? all : leadingIndependent(all);
    const { d0, r, sigma } = condensed;
    const d = relaxed ? orthogonalise(stacked(d0, identity(d0.rows)), 0).r : d0;
    const wt = solveTriangular(d, transpose(r), true);
    const t = multiplyTransposed(wt, wt);
    addScaled(t.data, 1, sigma.data);
    const constant = new Float64Array(d.rows);
    addTransposedProduct(constant, sliceColumns(q, 0, d.rows), new Float64Array(q.rows).fill(1));
    return { condensed, d, w: transpose(wt), t, constant, damped: real?.damped };
  },
};

export type CemMember = SkeletonMember & Pick<CemCell, "d" | "w">;

export interface CemSolution {
  /** (ψ_B, μ) for member after member. */
  values: Matrix;
  /** The force ρ that holds each node of the patch's edge at zero, a row per node. */
  force: Matrix;
  /** For each of those nodes, a member that has it and its place in that member's skeleton. */
  edge: Int32Array;
  /** The patch's matrix was singular, or for a penalty not definite. */
  singular?: boolean;
}

function solvePatch(patch: PatchInput<CemMember>): CemSolution[] {
  const { members } = patch;
  const waves = members[0].damped !== undefined;
  const loads = waves
    ? patch.loads.map(({ member, values }) => ({ member, values: abreast(conjugate(values)) }))
    : patch.loads;
  const system = skeletonSystem(patch);
  // D⁻ᵀe for each load. Its skeleton right-hand side is b + RG⁻¹e = b + W D⁻ᵀe.
  const pulls = loads.map(({ member, values }) =>
    solveTriangular(members[member].d, rowRange(values, members[member].w.rows, values.rows), true),
  );
  const condensed = loads.map(({ member, values }, k) => {
    const right = multiply(members[member].w, pulls[k]);
    addScaled(right.data, 1, values.data.subarray(0, right.data.length));
    return { member, values: right };
  });
  const right = skeletonLoads(system, condensed);
  const { skeleton, singular } = solveSkeleton(system, patch, right);
  const { force, edge } = edgeForces(system, members, skeleton, right);

  let first = 0;
  return loads.map(({ member, values: { columns } }, k) => {
    first += columns;
    const own = loads.length === 1 ? skeleton : sliceColumns(skeleton, first - columns, first);
    const [values, held] = [
      coordinates(system, members, own, member, pulls[k]),
      sliceColumns(force, first - columns, first),
    ];
    if (!waves) return { values, force: held, edge, singular };
    const twice = Int32Array.from({ length: 2 * edge.length }, (_, i) => edge[2 * (i >> 2) + (i % 2)]);
    return { values: byTurns(values), force: byTurns(held), edge: twice, singular };
  });
}

function solveSkeleton(system: SkeletonSystem, { members, loads }: PatchInput<CemMember>, right: Matrix) {
  const [{ damped, borrowed }] = members;
  if (damped) {
    const { solution, resonant } = solveWaves(
      system,
      members,
      right,
      loads.map(({ values }) => values.columns),
    );
    return { skeleton: solution, singular: resonant };
  }
  const { dropped, ...skeleton } = solveSystem(system.plan, system.matrix, right);
  return { skeleton, singular: borrowed && dropped > 0 };
}

/** Per member ψ_B, and μ = D⁻¹(Wᵀψ_B − D⁻ᵀe), where only the loaded member has an e. */
function coordinates(
  { maps }: SkeletonSystem,
  members: CemMember[],
  skeleton: Matrix,
  loaded: number,
  pull: Matrix,
): Matrix {
  return gatherAndSolve(
    skeleton,
    members.map(({ w, d }, k) => ({ rows: maps[k], w, r: d, less: k === loaded ? pull : undefined })),
  );
}

/** ρ = Tψ − b at the held nodes. */
function edgeForces({ maps, outer }: SkeletonSystem, members: CemMember[], skeleton: Matrix, right: Matrix) {
  const held = positionsOf(outer, 1);
  const places = new Int32Array(outer.length).fill(-1);
  for (let k = 0; k < held.length; k++) places[held[k]] = k;
  const edge = new Int32Array(2 * held.length);
  const parts = maps.flatMap((map, k) => {
    const targets = gather(places, map, new Int32Array(map.length));
    return noteOwner(edge, targets, k) ? [{ matrix: members[k].matrix, sources: map, targets }] : [];
  });
  return { force: someRowsOfProduct(parts, skeleton, scaled(pickRows(right, held), -1)), edge };
}

/** Records a member as the owner of its held nodes, and says whether it has any. */
function noteOwner(edge: Int32Array, targets: Int32Array, member: number): boolean {
  let touches = false;
  for (let i = 0; i < targets.length; i++) {
    if (targets[i] < 0) continue;
    touches = true;
    edge[2 * targets[i]] = member;
    edge[2 * targets[i] + 1] = i;
  }
  return touches;
}

export const cemPatchTask: PatchTask<CemMember, CemSolution> = {
  name: "cem-patch",
  label: "Basis functions",
  run: solvePatch,
};
export const cemLiftTask: PatchTask<CemMember, CemSolution> = {
  name: "cem-lift",
  label: "Boundary data",
  run: solvePatch,
};
