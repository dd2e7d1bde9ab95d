// A patch of condensed cells as its task sees it: a sparse system on the skeleton, with each coarse cell as one element.

import { patternOf } from "../../linalg/elements";
import { addToRows, type Matrix, rowRange, zeros } from "../../linalg/matrix";
import { analyse, type Dissection, type Plan } from "../../linalg/plan";
import { type NamedMatrix, type SharedPlan, sharedPlan } from "../../linalg/shared-factor";
import { digest } from "../../runtime/digest";
import { Recent } from "../../runtime/recent";
import { glue, type Numbering } from "./gluing";
import type { PatchShape } from "./layouts";

/** What a patch task knows of a condensed cell: the dense matrix on its skeleton, and whatever its method adds. */
export interface SkeletonCell {
  matrix: Matrix;
}

/** Right-hand sides on one cell, in its local basis: the skeleton's loads above the constraints' values. */
export interface CellLoad {
  cell: number;
  values: Matrix;
}

/** The input of a patch task. Like a `Patch`, it does not say where it lies. Its loads name positions in `cells`. */
export interface SkeletonPatch<Cell> {
  cells: Cell[];
  shape: PatchShape;
  /** The order in which the cells are joined. */
  tree: Dissection;
  loads: CellLoad[];
}

export interface Skeleton extends Numbering {
  matrix: NamedMatrix;
  /** For a factor that shares its fronts with those of other patches. */
  plan(roles: Uint8Array): SharedPlan;
  /** For any other factorisation. */
  ownPlan(roles: Uint8Array): Plan;
}

const numberings = new Recent<Numbering & Pick<NamedMatrix, "pattern">>(5e5);
const plans = new Recent<SharedPlan>(1e6);

export function skeletonOf({ cells, shape, tree }: SkeletonPatch<SkeletonCell>): Skeleton {
  const { pattern, ...numbering } = numberings.get(digest(shape), (cells.length * cells[0].matrix.rows) / 2, () => {
    const counts = cells.map(({ matrix }) => matrix.rows);
    const glued = glue(shape.gluing, counts);
    return { ...glued, pattern: patternOf(glued.size, glued.maps) };
  });
  const names = cells.map(({ matrix }) => digest(matrix));
  return {
    ...numbering,
    matrix: { pattern, names, write: (k, out, offset) => out.set(cells[k].matrix.data, offset) },
    plan: (roles) =>
      plans.get(digest(shape) + digest(tree) + digest(roles), pattern.size, () =>
        sharedPlan(pattern, tree, shape.places, roles),
      ),
    ownPlan: (roles) => analyse(pattern, shape.places, roles),
  };
}

/** The first column of each load when all stand side by side, and then their total. */
export function loadColumns(loads: CellLoad[]): number[] {
  const firsts = [0];
  for (const { values } of loads) firsts.push(firsts[firsts.length - 1] + values.columns);
  return firsts;
}

/** The skeleton parts of the loads, side by side in the patch's numbering. */
export function skeletonLoads({ size, maps }: Numbering, loads: CellLoad[]): Matrix {
  const firsts = loadColumns(loads);
  const all = zeros(size, firsts[loads.length]);
  for (const [k, { cell, values }] of loads.entries())
    addToRows(all, maps[cell], rowRange(values, 0, maps[cell].length), firsts[k]);
  return all;
}
