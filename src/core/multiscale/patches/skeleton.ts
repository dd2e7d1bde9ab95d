import { type ElementMatrix, type Pattern, patternOf } from "../../linalg/elements";
import { addToRows, type Matrix, positionsOf, rowRange, zeros } from "../../linalg/matrix";
import { analyse, KEPT, type Plan } from "../../linalg/plan";
import { type Gluable, type Glued, glue } from "../../mesh/patches";
import { Recent } from "../../runtime/recent";
import type { Point } from "../../scene/figures";

/** A condensed cell in a patch: its skeleton nodes, and the dense matrix that couples them. */
export interface SkeletonMember extends Gluable {
  square: Point;
  matrix: Matrix;
  /** For waves: the skeleton nodes on an absorbing boundary, and D among them. The matrix is then `matrix` − iD. */
  damped?: { nodes: Int32Array; matrix: Matrix };
}

/** Right-hand sides on one member, in its coordinates: skeleton loads above constraint values. */
export interface PatchLoad {
  member: number;
  values: Matrix;
}

export interface PatchInput<Member> {
  /** Names the patch's numbering: equal for patches of one shape, whatever their medium. */
  shapeKey: string;
  members: Member[];
  loads: PatchLoad[];
}

export interface SkeletonSystem extends Glued {
  /** The damped nodes, which the plan keeps. */
  kept: Int32Array;
  plan: Plan;
  matrix: ElementMatrix;
}

const shapes = new Recent<Glued & { pattern: Pattern; plan: Plan; kept: Int32Array }>(5e5);

/** Assembles the members like elements, holding the nodes that cells outside the patch share. */
export function skeletonSystem({ shapeKey, members }: PatchInput<SkeletonMember>): SkeletonSystem {
  const { pattern, ...shape } = shapes.get(shapeKey, (members.length * members[0].nodes.length) / 2, () => {
    const glued = glue(members);
    const pattern = patternOf(glued.size, glued.maps);
    const [i0, j0] = members[0].square;
    const roles = glued.outer.slice();
    for (const [k, { damped }] of members.entries())
      for (const node of damped?.nodes ?? []) roles[glued.maps[k][node]] ||= KEPT;
    return {
      ...glued,
      kept: positionsOf(roles, KEPT),
      pattern,
      plan: analyse(pattern, Float64Array.from(members.flatMap(({ square: [i, j] }) => [i - i0, j - j0])), roles),
    };
  });
  return { ...shape, matrix: { pattern, write: (k, out, offset) => out.set(members[k].matrix.data, offset) } };
}

/** The first column of each load when all stand side by side, and then their total. */
export function loadColumns(loads: PatchLoad[]): number[] {
  const firsts = [0];
  for (const { values } of loads) firsts.push(firsts[firsts.length - 1] + values.columns);
  return firsts;
}

/** The skeleton parts of the loads, side by side in the patch's numbering. */
export function skeletonLoads({ size, maps }: Glued, loads: PatchLoad[]): Matrix {
  const firsts = loadColumns(loads);
  const all = zeros(size, firsts[loads.length]);
  for (const [k, { member, values }] of loads.entries())
    addToRows(all, maps[member], rowRange(values, 0, maps[member].length), firsts[k]);
  return all;
}
