// The local problems −∇·(κ∇ψ) = 0 (Chu 2010, equation 3.1.1), by the same vertex-centred scheme as the fine pressure.

import { componentsIn } from "../../fem/components";
import { nodesOnBoundary } from "../../fem/nodal";
import { solveLargeSystem } from "../../linalg/cholesky";
import { apply } from "../../linalg/elements";
import { asColumn, difference, extremes, type Matrix, pickRows, sideBySide } from "../../linalg/matrix";
import { patchAround } from "../../mesh/patches";
import { GluedPatch, gluedCell, type Patch, patchOf } from "../../multiscale/patches/patch";
import type { Model } from "../../physics/model";
import { type Operator, planFor } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Context } from "../../solvers/context";
import { extension } from "../../solvers/direct";
import { linkMatrix, linksOf } from "../../solvers/transport/links";

/** The solutions on a patch that equal `values` at the Dirichlet unknowns. */
function extended(patch: GluedPatch, dirichlet: Uint8Array, values: Matrix): Matrix {
  const matrix = patch.join((operator) => linkMatrix(linksOf(operator)));
  return extension(patch.plan(dirichlet), matrix, values);
}

/** The solutions in one coarse cell for some data on its outline. */
export const volumeHatsTask: Task<{ operator: Operator; rim: Uint8Array; values: Matrix }, Matrix> = {
  name: "volume-hats",
  label: "Multiscale hats",
  run: ({ operator, rim, values }) => extended(gluedCell(operator), rim, values),
};

/** The data x, y and xy at some points, in coordinates that run from 0 to 1 over their bounding box. */
function bilinears(points: Float64Array): Matrix {
  const [x, y] = componentsIn(points, 2).map((values) => {
    const [low, high] = extremes(values);
    return values.map((value) => (value - low) / (high - low));
  });
  return sideBySide([x, y, x.map((value, k) => value * y[k])].map(asColumn));
}

/**
 * The three solutions with bilinear data on a patch's outline, which with 1 span the ψ of section 3.2. `wanted` lists
 * the rows to return, each as a cell of the patch and a node of that cell.
 */
export const volumeBoxTask: Task<{ patch: Patch; wanted: Int32Array }, Matrix> = {
  name: "volume-box",
  label: "Oversampled functions",
  run({ patch, wanted }) {
    const glued = new GluedPatch(patch);
    const rows = new Int32Array(wanted.length / 2).map((_, k) => glued.maps[wanted[2 * k]][wanted[2 * k + 1]]);
    return pickRows(extended(glued, glued.outline(), bilinears(glued.points())), rows);
  },
};

/** The same on the whole domain, at the mesh's nodes. */
async function wholeBox(whole: Operator, context: Context): Promise<Matrix> {
  context.announce(volumeBoxTask.label);
  const isSide = (boundary: number) => boundary !== PERFORATIONS;
  const [matrix, values] = [linkMatrix(linksOf(whole)), bilinears(whole.mesh.points)];
  const plan = planFor(whole, matrix, nodesOnBoundary(whole.mesh, isSide));
  const correction = await solveLargeSystem(plan, matrix, apply(matrix, values), context.pause);
  return difference(values, correction);
}

/** For each of some coarse cells, the three solutions on the patch around it, at some nodes of the whole mesh. */
export async function boxSolutions(
  model: Model,
  ids: number[],
  margin: number | "all",
  nodes: number[][],
  context: Context,
) {
  if (margin === "all") {
    const whole = await context.cached(wholeBox, model.whole, context);
    return nodes.map((own) => pickRows(whole, own));
  }
  const inputs = ids.map((id, n) => {
    const around = patchAround(model.partition, [id], margin);
    const places = new Map<number, number[]>(nodes[n].map((node) => [node, []]));
    for (const [k, other] of around.entries())
      for (const [i, node] of model.cells[other].nodes.entries()) if (places.has(node)) places.set(node, [k, i]);
    return {
      patch: patchOf(model, around),
      wanted: Int32Array.from(nodes[n].flatMap((node) => places.get(node) ?? [])),
    };
  });
  return context.map(volumeBoxTask, inputs);
}
