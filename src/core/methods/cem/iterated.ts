// Relaxed patches by iteration. The skeleton's matrix T is the Schur complement of A + QQᵀ, so the fine system gives the
// same skeleton values. The penalty lifts the small eigenvalues that contrast creates, and a few dozen steps suffice.

import { extremes, type Matrix } from "../../linalg/matrix";
import { type PenalisedPart, penalisedPart, solvePenalised } from "../../linalg/penalised";
import { FIXED, KEPT } from "../../linalg/plan";
import { placed } from "../../multiscale/patches/patch-solver";
import { type Skeleton, type SkeletonPatch, skeletonOf } from "../../multiscale/patches/skeleton";
import type { Model } from "../../physics/model";
import { stiffness } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import { refinementOf } from "../../solvers/cost";
import {
  type CellInput,
  type CemCell,
  cemCellTask,
  cemPatchTask,
  constraintsOf,
  type PatchSolution,
  type ReducedCell,
  reduceCell,
  solveDefinite,
  solvePatch,
} from "./condensed";
import { iterationOn } from "./cost";
import { continuous, type Strategy } from "./strategy";

interface IteratedCell extends ReducedCell {
  part: PenalisedPart;
  roles: Uint8Array;
  /** The fine cells along a coarse one. */
  refine: number;
}

export const iteratedCellTask: Task<CellInput & { refine: number }, CemCell<IteratedCell>> = {
  ...cemCellTask,
  name: "cem-iterated-cell",
  run(input) {
    const { operator, roles, refine } = input;
    const cell = reduceCell(input);
    const part = penalisedPart(stiffness(operator), constraintsOf(input));
    return { ...cell, reduced: { ...cell.reduced, part, roles: roles.slice(), refine } };
  },
};

/** Numbers the patch's fine unknowns cell by cell, in which order the sweeps then run. `shared` has the skeleton's. */
function fineRows(cells: IteratedCell[], { maps, outer }: Skeleton) {
  const shared = new Int32Array(outer.length).fill(-1);
  let size = 0;
  const rows = cells.map(({ roles }, k) => {
    const own = new Int32Array(roles.length);
    for (let i = 0, next = 0; i < roles.length; i++) {
      if (roles[i] === KEPT) {
        const node = maps[k][next++];
        if (shared[node] < 0 && !outer[node]) shared[node] = size++;
        own[i] = shared[node];
      } else own[i] = roles[i] === FIXED ? -1 : size++;
    }
    return own;
  });
  for (const list of [shared, ...rows]) for (let i = 0; i < list.length; i++) if (list[i] < 0) list[i] = size;
  return { size, rows, shared };
}

/** Tψ_B = b by iteration, if that promises to be cheaper than a factorisation and converges before it is dearer. */
function iterated({ cells, shape: { places } }: SkeletonPatch<IteratedCell>, skeleton: Skeleton, right: Matrix) {
  const dimension = places.length / cells.length;
  const spans = Array.from({ length: dimension }, (_, axis) => {
    const [least, greatest] = extremes(places.filter((_, k) => k % dimension === axis));
    return greatest - least + 1;
  });
  const { pays, mostSteps } = iterationOn(spans, cells[0].refine, right.columns);
  if (!pays) return undefined;
  const { size, rows, shared } = fineRows(cells, skeleton);
  const solved = solvePenalised({ size, rows, parts: cells.map(({ part }) => part) }, shared, right, mostSteps);
  return solved && { ...solved, dropped: 0 };
}

export const iteratedPatchTask: Task<SkeletonPatch<IteratedCell>, PatchSolution[]> = {
  ...cemPatchTask,
  name: "cem-iterated-patch",
  run(patch) {
    const skeleton = skeletonOf(patch);
    return solvePatch(patch, skeleton, (right) => iterated(patch, skeleton, right) ?? solveDefinite(skeleton, right));
  },
};

/** The continuous, relaxed form, on cells that keep their fine matrices. */
export const iterating = (model: Model): Strategy => ({
  ...continuous(model),
  async condense(ids, given, context) {
    const inputs = given.map((input) => ({ ...input, refine: refinementOf(model.grid) }));
    const cells = await context.map(iteratedCellTask, inputs);
    return cells.map(({ condensed, reduced }, k) => placed(model.cells[ids[k]], condensed, reduced));
  },
  patchTask: iteratedPatchTask,
});
