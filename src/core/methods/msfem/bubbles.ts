// Bubbles: one more function in each coarse cell, which answers a source inside it.

import { nodeAreas } from "../../fem/nodal";
import { addScaled, asColumn, column, dot, type Matrix, sideBySide, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { type LocalProblem, localOperator, localProblemOf } from "../../multiscale/patches/extension";
import { gluedCell } from "../../multiscale/patches/patch";
import { warningAt } from "../../multiscale/warnings";
import { areasOf, type Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { mapSome } from "../../runtime/map-some";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { solveDirect } from "../../solvers/direct";
import { type Basis, isAdvected } from "./basis";
import type { Recipe } from "./options";

/** a(Ψ, v) = ∫v in the cell, with Ψ = 0 on its outline (Le Bris, Legoll and Lozinski 2014, section 5.1). */
export const bubbleTask: Task<LocalProblem, Matrix> = {
  name: "bubble",
  label: "Bubbles",
  run({ operator, rim, advected }) {
    const cell = gluedCell(operator);
    const plan = cell.plan(cell.dirichletRoles(rim.slice()));
    return solveDirect(plan, localOperator(operator, advected), asColumn(nodeAreas(operator.mesh)), advected);
  },
};

/** The basis with a last function on each cell that has room for one. It is its own test function. */
export async function withBubbles(model: Model, basis: Basis, recipe: Recipe, context: Context): Promise<Basis> {
  const advected = isAdvected(model, recipe);
  const inputs = basis.cells.map(({ fixed, bubble }, id) =>
    fixed.length && !bubble ? localProblemOf(model.cells[id], advected) : undefined,
  );
  const solved = await mapSome(context, bubbleTask, inputs);
  const areas = areasOf(model);
  const unknowns = [...basis.unknowns];
  const negative: number[] = [];
  const cells = basis.cells.map((cell, id) => {
    const bubble = cell.bubble ?? solved[id];
    // a(Ψ, Ψ) = ∫Ψ, which only advection can make negative.
    const integral = bubble ? dot(bubble.data, partOf(areas, model.cells[id])) : 0;
    if (integral < 0 && advected) negative.push(id);
    if (!bubble || integral <= 0) return cell;
    const unknown = unknowns.push({ site: "cell", id, free: recipe.bubbleWeight === "solved" }) - 1;
    return {
      ...cell,
      unknowns: [...cell.unknowns, unknown],
      trial: sideBySide([cell.trial, bubble]),
      plain: cell.plain && sideBySide([cell.plain, bubble]),
      test: cell.test && sideBySide([cell.test, bubble]),
    };
  });
  const what = "the bubble has a negative mean, so the local problem is unstable and the bubble is left out";
  const warnings = warningAt(model, negative, what, "unstable-local-problem");
  return { ...basis, unknowns, cells, warnings: [...(basis.warnings ?? []), ...warnings] };
}

/** Adds the bubbles that are not solved for, each times its cell's mean source (Biezemans et al. 2024, equation 39b). */
export function addMeanBubbles(model: Model, { unknowns, cells }: Basis, { source }: Loads, field: Float64Array): void {
  const given = unknowns.filter(({ site, free }) => site === "cell" && !free);
  const areas = given.length ? areasOf(model) : source;
  for (const { id } of given) {
    const [cell, { trial }] = [model.cells[id], cells[id]];
    const mean = sum(partOf(source, cell)) / sum(partOf(areas, cell));
    addScaled(partOf(field, cell), mean, column(trial, trial.columns - 1));
  }
}
