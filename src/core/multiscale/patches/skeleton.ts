// A patch of condensed cells. Only their skeletons are left, so each coarse cell acts as one large element.
import { type ElementMatrix, type Pattern, patternOf } from "../../linalg/elements";
import { addToRows, type Matrix, rowRange, zeros } from "../../linalg/matrix";
import { analyse, type Plan } from "../../linalg/plan";
import { digest } from "../../runtime/digest";
import { Recent } from "../../runtime/recent";
import { type Gluing, glue, type Numbering } from "./gluing";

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
export interface SkeletonPatch<Cell = SkeletonCell> {
  cells: Cell[];
  gluing: Gluing;
  /** The coordinates of each cell on the coarse grid, relative to the first cell's, for nested dissection. */
  places: Float64Array;
  loads: CellLoad[];
}

export interface Skeleton extends Numbering {
  matrix: ElementMatrix;
  plan(roles: Uint8Array): Plan;
}

const numberings = new Recent<Numbering & { pattern: Pattern }>(5e5);
const plans = new Recent<Plan>(5e5);

export function skeletonOf({ cells, gluing, places }: SkeletonPatch): Skeleton {
  const counts = cells.map(({ matrix }) => matrix.rows);
  const shape = digest([gluing, places]);
  const { pattern, ...numbering } = numberings.get(shape, (cells.length * counts[0]) / 2, () => {
    const glued = glue(gluing, counts);
    return { ...glued, pattern: patternOf(glued.size, glued.maps) };
  });
  return {
    ...numbering,
    matrix: { pattern, write: (k, out, offset) => out.set(cells[k].matrix.data, offset) },
    plan: (roles) => plans.get(shape + digest(roles), pattern.size, () => analyse(pattern, places, roles)),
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
