// Harmonic extension: a function's values on a boundary, continued inwards by solving the local problem.

import { withoutAdvection } from "../../equations/advection-diffusion";
import { repeated } from "../../fem/components";
import type { ElementMatrix } from "../../linalg/elements";
import type { Matrix } from "../../linalg/matrix";
import { boxOfGrid } from "../../mesh/grid";
import { pointOf } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { sidesAt } from "../../mesh/unstructured";
import type { Model, ModelCell } from "../../physics/model";
import { fullOperator, type Operator, stiffness } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import { perforationsOf } from "../../scene/boundary-names";
import { extension } from "../../solvers/direct";
import { type GluedPatch, gluedCell } from "./patch";

/** The matrix of a local problem, which may leave the advection out. */
export const localOperator = (operator: Operator, advected: boolean): ElementMatrix =>
  advected ? fullOperator(operator) : stiffness(operator);

/** The functions that equal `values` at the `fixed` unknowns, and solve the local problem at the others. */
export function extend(patch: GluedPatch, fixed: Uint8Array, values: Matrix, advected: boolean): Matrix {
  const matrix = patch.join((operator) => localOperator(operator, advected));
  return extension(patch.plan(fixed), matrix, values, advected);
}

/** Solves a(ψ, v) = 0 inside a cell, where ψ has the given values on the outline and at Dirichlet unknowns. */
export const extensionTask: Task<LocalProblem & { values: Matrix }, Matrix> = {
  name: "harmonic-hats",
  label: "Multiscale hats",
  run({ operator, rim, values, advected }) {
    const cell = gluedCell(operator);
    return extend(cell, cell.dirichletRoles(repeated(rim, cell.components).slice()), values, advected);
  },
};

/** A copy with zeros in the flagged rows. */
export function zeroedAt(values: Matrix, flags: Uint8Array): Matrix {
  const data = values.data.slice();
  const { columns } = values;
  for (let i = 0; i < flags.length; i++) if (flags[i]) for (let j = 0; j < columns; j++) data[i * columns + j] = 0;
  return { ...values, data };
}

/** A test for the Dirichlet nodes of holes. A group of lines acts as a hole, except along the domain's sides. */
export function holeTest({ fixedBy, mesh, grid }: Model): (node: number) => boolean {
  const holes = perforationsOf(mesh);
  const onSide = (node: number) => sidesAt(pointOf(mesh, node), boxOfGrid(grid));
  return (node) => fixedBy[node] === holes || (fixedBy[node] > holes && !onSide(node));
}

/** For each cell, 1 at the Dirichlet nodes of holes. */
export function holeFlags(model: Model): Uint8Array[] {
  const onHole = holeTest(model);
  return model.cells.map(({ nodes, operator: { fixed } }) => {
    const flags = new Uint8Array(nodes.length);
    for (let i = fixed.indexOf(1); i >= 0; i = fixed.indexOf(1, i + 1)) flags[i] = Number(onHole(nodes[i]));
    return flags;
  });
}

/** For each cell, the Dirichlet data at the nodes of holes, and 0 at the others. */
export const holeData = (model: Model, dirichlet: Float64Array): Float64Array[] =>
  holeFlags(model).map((flags, id) => partOf(dirichlet, model.cells[id]).map((value, i) => value * flags[i]));

/** What a task needs of one coarse cell. */
export const localProblemOf = ({ operator, shape }: ModelCell, advected: boolean) => ({
  operator: advected ? operator : withoutAdvection(operator),
  rim: shape.rim,
  advected,
});

export type LocalProblem = ReturnType<typeof localProblemOf>;
